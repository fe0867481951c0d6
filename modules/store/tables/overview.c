#include "store/tables/overview.h"

#include "statements.h"
#include <string.h>

sr_error *sr_shop_has_contracts(bool *has_any, sr_db *db, const char *shop, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_OVERVIEW_ANY_CONTRACT, SR_ARGS(SR_TEXT(shop)), pool));
    *has_any = rows.count > 0;
    return NULL;
}

sr_error *sr_shop_count_contracts(int64_t *count, sr_db *db, const char *shop, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_OVERVIEW_CONTRACT_COUNT, SR_ARGS(SR_TEXT(shop)), pool));
    *count = sr_row(&rows, 0)[0].number;
    return NULL;
}

sr_error *sr_outbox_backlogs(apr_array_header_t **backlogs, sr_db *db, const char *shop,
                             apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_OVERVIEW_BACKLOGS, SR_ARGS(SR_TEXT(shop)), pool));
    *backlogs = apr_array_make(pool, rows.count, sizeof(sr_backlog));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(*backlogs, sr_backlog) =
            (sr_backlog){row[0].text, row[1].number, row[2].number, row[3].number};
    }
    return NULL;
}

sr_error *sr_outbox_blocker(int64_t *id, sr_db *db, const char *shop, const sr_outbox_entry *entry,
                            apr_pool_t *pool)
{
    sr_rows rows = {0};
    if (strcmp(entry->status, "pending") == 0)
        SR_TRY(sr_db_select(&rows, db, SQL_OVERVIEW_FIRST_IN_QUEUE,
                            SR_ARGS(SR_TEXT(shop), SR_TEXT(entry->destination),
                                    SR_INT(entry->subject), SR_INT(entry->id)),
                            pool));
    *id = rows.count > 0 ? sr_row(&rows, 0)[0].number : 0;
    return NULL;
}
