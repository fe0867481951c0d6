#include "store/migrations/old_changes.h"

#include <apr_strings.h>

#include "statements.h"
#include "store/tables/removed_units.h"

static json_t *json_in(const char *text, apr_pool_t *pool)
{
    json_t *json = NULL;
    return sr_json_parse(&json, text, strlen(text), pool) ? NULL : json;
}

/* For one whose log rows have been pruned. */
static void add_taken(sr_change_details *details, const sr_change_row *change, apr_pool_t *pool)
{
    const json_t *lines = sr_json_get(json_in(change->taken, pool), "lines");
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const char *node = sr_json_dump(sr_json_get(json_array_get(lines, i), "node"), pool);
        sr_details_add_logged(details, change->type,
                              apr_pstrcat(pool, "{\"line\":", node, "}", NULL), false, pool);
    }
}

sr_error *sr_describe_old_change(sr_db *db, const sr_value *row, const void *baton,
                                 apr_pool_t *pool)
{
    (void)baton;
    const char *shop = row[1].text;
    sr_change_row change = {.id = row[2].text,
                            .type = row[3].text,
                            .subject = row[4].number,
                            .created_at = row[5].number,
                            .actor = row[6].text,
                            .currency = row[7].text,
                            .totals_before = row[8].text,
                            .totals_after = row[9].text,
                            .taken = row[10].text};
    sr_change_details details = sr_details_make(pool);
    sr_rows logged;
    SR_TRY(sr_db_select(&logged, db, SQL_CONVERT_LOG_OF_CHANGE,
                        SR_ARGS(SR_TEXT(shop), SR_INT(change.subject), SR_TEXT(change.id)), pool));
    for (int i = 0; i < logged.count; i++) {
        const sr_value *entry = sr_row(&logged, i);
        /* The feed has no change that reverses it, so it must not say that its lines have gone. */
        if (strcmp(entry[0].text, "REMOVAL_UNDONE") == 0)
            return NULL;
        sr_details_add_logged(&details, entry[0].text, entry[1].text, false, pool);
        if (!sr_text_or(change.currency, NULL))
            change.currency = sr_json_text(json_in(entry[1].text, pool), "currencyCode");
    }
    if (logged.count == 0)
        add_taken(&details, &change, pool);
    sr_details_share(&details, change.totals_before, change.totals_after, change.currency, pool);
    SR_TRY(sr_db_run(NULL, db, SQL_CONVERT_CHANGE_DETAILS,
                     SR_ARGS(SR_INT(row[0].number), SR_TEXT(change.currency),
                             SR_TEXT(sr_details_text(&details, change.currency, pool))),
                     pool));
    return sr_removed_units_follow(db, shop, &change, &details, pool);
}
