#include <apr_strings.h>
#include <stdio.h>
#include <string.h>

#include "base/id.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "service/import/catch_up.h"
#include "service/privacy/erasure.h"
#include "store/maintenance.h"

enum {
    MAX_IDS_SHOWN = 20
};

static sr_error *read_query(sr_person_query *query, const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    const char *id = invocation->customer;
    *query = (sr_person_query){.email = invocation->email, .is_everyone = invocation->selects_all};
    if (!!id + !!query->email + query->is_everyone != 1)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "erase needs one of --customer, --email and --all");
    if (id && !sr_id_parse(&query->customer_id, sr_text_or(sr_gid_tail(id, "Customer"), id)))
        return sr_fail(pool, SR_INVALID_PARAMETER, "--customer must be " SR_ID_EXPECTATION);
    if (query->email && !strchr(query->email, '@'))
        return sr_fail(pool, SR_INVALID_PARAMETER, "--email must be an e-mail address");
    return NULL;
}

static sr_error *read_max_vacuum_bytes(int64_t *bytes, const char *word, apr_pool_t *pool)
{
    *bytes = SR_DEFAULT_MAX_VACUUM_BYTES;
    if (!word || (sr_id_parse(bytes, word) && *bytes <= SR_MOST_VACUUM_BYTES))
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER,
                   "--max-vacuum-bytes must be a whole number from 1 to %" APR_INT64_T_FMT,
                   (int64_t)SR_MOST_VACUUM_BYTES);
}

static const char *some_of(const apr_array_header_t *ids, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 127);
    for (int i = 0; i < ids->nelts && i < MAX_IDS_SHOWN; i++)
        sr_put_format(text, "%s%" APR_INT64_T_FMT, i ? ", " : "", APR_ARRAY_IDX(ids, i, int64_t));
    if (ids->nelts > MAX_IDS_SHOWN)
        sr_put_format(text, " and %d more", ids->nelts - MAX_IDS_SHOWN);
    return sr_text_or(text->data, "none");
}

#define COUNT_LINE "  %-40s %9" APR_INT64_T_FMT

static void show_counts(const char *heading, const sr_erasure_counts *counts)
{
    if (sr_erasure_is_empty(counts)) {
        sr_say("There is nothing to erase.");
        return;
    }
    sr_say("%s", heading);
    sr_say(COUNT_LINE, "contracts, with their orders", counts->contracts);
    for (int i = 0; i < SR_PERSONAL_TABLE_COUNT; i++) {
        if (counts->traces[i] || !SR_PERSONAL_TABLES[i].hides_zero)
            sr_say(COUNT_LINE, SR_PERSONAL_TABLES[i].label, counts->traces[i]);
    }
}

static bool is_confirmed(apr_pool_t *pool)
{
    char line[16];
    (void)fflush(stdout);
    (void)fputs("This cannot be undone. Erase? [y/N] ", stderr);
    const char *word = sr_text_trim(fgets(line, sizeof line, stdin) ? line : "", pool);
    return strcasecmp(word, "y") == 0 || strcasecmp(word, "yes") == 0;
}

sr_error *sr_command_erase(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    sr_shop shop = {.domain = invocation->shop, .store = invocation->store};
    sr_person_query query;
    sr_person person;
    sr_erasure_counts counts = {0};
    SR_TRY(read_query(&query, invocation));
    SR_TRY(read_max_vacuum_bytes(&shop.max_vacuum_bytes, invocation->max_vacuum_bytes, pool));
    SR_TRY(sr_finish_import(shop.store, pool));
    SR_TRY(sr_recover_imports(shop.store, NULL, pool));
    SR_TRY(sr_person_find(&person, &(sr_call){.shop = &shop}, &query, pool));
    sr_say("Customers: %s", query.is_everyone ? "all" : some_of(person.customer_ids, pool));
    sr_say("Contracts: %s", some_of(person.contract_ids, pool));

    if (!invocation->assumes_yes) {
        SR_TRY(sr_erase(&counts, &(sr_call){.shop = &shop, .is_dry_run = true}, &person, pool));
        show_counts("Personal data would be erased from:", &counts);
        if (!sr_erasure_is_empty(&counts) && !is_confirmed(pool))
            return sr_fail(pool, SR_FORBIDDEN, "nothing was erased; --yes erases without asking");
    }
    if (invocation->assumes_yes || !sr_erasure_is_empty(&counts)) {
        SR_TRY(sr_erase(&counts, &(sr_call){.shop = &shop}, &person, pool));
        show_counts("Erased personal data from:", &counts);
    } else {
        /* An earlier erasure may have been interrupted before it had cleared the files. */
        SR_TRY(sr_store_vacuum(&counts.awaits_vacuum, shop.store, shop.max_vacuum_bytes, pool));
    }
    if (counts.awaits_vacuum)
        sr_say("note: " SR_AWAITS_VACUUM);
    return NULL;
}
