#include <apr_encode.h>
#include <apr_general.h>
#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "base/text/text.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "service/check.h"
#include "store/engine/schema.h"
#include "store/maintenance.h"
#include "store/tables/outbox.h"
#include "store/tables/overview.h"
#include "store/tables/shops.h"

sr_error *sr_command_check(const sr_invocation *invocation)
{
    sr_check_report report;
    SR_TRY(sr_check(&report, invocation->store, invocation->pool));
    for (int i = 0; i < report.problems->nelts; i++)
        sr_say("%s", APR_ARRAY_IDX(report.problems, i, const char *));
    if (report.awaits_vacuum)
        sr_say("note: " SR_AWAITS_VACUUM);
    if (report.problems->nelts > 0)
        return sr_fail(invocation->pool, SR_INTERNAL_ERROR, "the check found %s",
                       sr_counted(report.problems->nelts, "problem", invocation->pool));
    if (report.unexplained_count > 0)
        sr_say("note: the shop's rules do not give the imported prices of %s. Those prices stand.",
               sr_counted(report.unexplained_count, "contract", invocation->pool));
    sr_say("ok: schema version %d, %s, %s", SR_SCHEMA_VERSION,
           sr_counted(report.shop_count, "shop", invocation->pool),
           sr_counted(report.contract_count, "contract", invocation->pool));
    return NULL;
}

static void show_migration_progress(int64_t done, int64_t total)
{
    if (sr_progress_is_due())
        sr_show_progress("Migrating: %" APR_INT64_T_FMT " of %" APR_INT64_T_FMT " records, %d%%",
                         done, total, (int)(100 * done / total));
}

sr_error *sr_command_migrate(const sr_invocation *invocation)
{
    sr_migration migration = {.may_upgrade = true,
                              .backup_path = invocation->backup_path,
                              .show_progress = show_migration_progress};
    SR_TRY(sr_store_migrate(&migration, invocation->store, invocation->pool));
    int64_t before = migration.version_before;
    if (before > 0 && before < SR_SCHEMA_VERSION && migration.backup_path)
        sr_say("Wrote %s.", migration.backup_path);
    if (before == SR_SCHEMA_VERSION)
        sr_say("The database is already at schema version %d.", SR_SCHEMA_VERSION);
    else
        sr_say("%s schema version %d.",
               before ? "Migrated the database to" : "Created a database at", SR_SCHEMA_VERSION);
    return NULL;
}

sr_error *sr_command_backup(const sr_invocation *invocation)
{
    SR_TRY(sr_store_backup(invocation->store, invocation->words[0], invocation->pool));
    sr_say("Wrote %s.", invocation->words[0]);
    return NULL;
}

sr_error *sr_command_vacuum(const sr_invocation *invocation)
{
    SR_TRY(sr_store_vacuum_now(invocation->store, invocation->pool));
    sr_say("Vacuumed the database. Its files hold no erased data.");
    return NULL;
}

typedef struct shop_summary {
    const char *domain;
    int64_t contracts;
    sr_outbox_depth outbox;
} shop_summary;

static sr_error *summarise_shops(sr_db *db, void *baton, apr_pool_t *pool)
{
    apr_array_header_t **summaries = baton;
    apr_array_header_t *domains = NULL;
    SR_TRY(sr_shop_list(&domains, db, pool));
    *summaries = apr_array_make(pool, domains->nelts, sizeof(shop_summary));
    for (int i = 0; i < domains->nelts; i++) {
        shop_summary *shop = apr_array_push(*summaries);
        shop->domain = APR_ARRAY_IDX(domains, i, const char *);
        SR_TRY(sr_shop_count_contracts(&shop->contracts, db, shop->domain, pool));
        SR_TRY(sr_outbox_measure(&shop->outbox, db, shop->domain, pool));
    }
    return NULL;
}

sr_error *sr_command_shops(const sr_invocation *invocation)
{
    apr_array_header_t *shops = NULL;
    SR_TRY(sr_store_snapshot(invocation->store, summarise_shops, &shops, invocation->pool));
    sr_say("%-40s  %9s  %7s  %6s", "SHOP", "CONTRACTS", "PENDING", "FAILED");
    for (int i = 0; i < shops->nelts; i++) {
        const shop_summary *shop = &APR_ARRAY_IDX(shops, i, shop_summary);
        sr_say("%-40s  %9" APR_INT64_T_FMT "  %7" APR_INT64_T_FMT "  %6" APR_INT64_T_FMT,
               shop->domain, shop->contracts, shop->outbox.pending, shop->outbox.failed);
    }
    return NULL;
}

/* From the words after NAME and SHOP, which may also be joined by commas. */
static sr_error *read_scopes(const char **scopes, const sr_invocation *invocation)
{
    static const char *const KNOWN[] = {"read", "write", "admin", "metrics"};
    apr_pool_t *pool = invocation->pool;
    apr_array_header_t *chosen = apr_array_make(pool, SR_COUNT(KNOWN), sizeof(const char *));
    for (int i = 2; i < invocation->word_count; i++) {
        for (char *rest = apr_pstrdup(pool, invocation->words[i]); rest;) {
            const char *word = strsep(&rest, ",");
            int known = 0;
            while (known < SR_COUNT(KNOWN) && strcmp(KNOWN[known], word) != 0)
                known++;
            if (known == SR_COUNT(KNOWN))
                return sr_fail(pool, SR_INVALID_PARAMETER,
                               "SCOPE must be read, write, admin or metrics, not \"%s\"", word);
            APR_ARRAY_PUSH(chosen, const char *) = word;
        }
    }
    *scopes = chosen->nelts ? apr_array_pstrcat(pool, chosen, ' ') : "read write";
    return NULL;
}

sr_error *sr_command_keygen(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    const char *name = invocation->words[0];
    const char *shop = sr_text_fold(invocation->words[1], pool);
    const char *scopes = NULL;
    unsigned char random[24];
    if (!sr_key_name_is_valid(name))
        return sr_fail(pool, SR_INVALID_PARAMETER, "NAME must be " SR_KEY_NAME_RULE);
    if (!sr_shop_domain_is_valid(shop))
        return sr_fail(pool, SR_INVALID_PARAMETER, "SHOP must be " SR_SHOP_DOMAIN_RULE);
    SR_TRY(read_scopes(&scopes, invocation));
    if (apr_generate_random_bytes(random, sizeof random) != APR_SUCCESS)
        return sr_fail(pool, SR_INTERNAL_ERROR, "the system gave no random bytes");
    const char *key = apr_pstrcat(
        pool, "srk_",
        apr_pencode_base16_binary(pool, random, sizeof random, APR_ENCODE_LOWER, NULL), NULL);
    sr_digest digest = sr_sha256(key, strlen(key));
    sr_say("Key: %s", key);
    sr_say("Give the key to the client now; it is not stored. Add this to httpd's configuration:");
    sr_say("SubRemoveAPIKey %s %s sha256:%s %s", name, shop, sr_digest_hex(&digest, pool), scopes);
    return NULL;
}
