#include "store/tables/pushes.h"

#include "statements.h"
#include "store/tables/history.h"

sr_error *sr_has_change_after(bool *has_any, sr_db *db, const char *shop, int64_t subject,
                              int64_t position, apr_pool_t *pool)
{
    return sr_db_finds_row(has_any, db, SQL_PUSH_FINDS_LATER_CHANGE,
                           SR_ARGS(SR_TEXT(shop), SR_INT(subject), SR_INT(position)), pool);
}

sr_error *sr_past_changes_load(apr_array_header_t **changes, sr_db *db, const char *shop,
                               int64_t subject, sr_horizon horizon, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_PUSH_PAST_CHANGES, SR_ARGS(SR_TEXT(shop), SR_INT(subject)),
                        pool));
    *changes = apr_array_make(pool, rows.count, sizeof(sr_past_change));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        json_t *taken = NULL;
        /* A push is how a damaged contract is mended, so a damaged row counts as not kept. */
        if (sr_taken_parse(&taken, row[3].text, pool))
            taken = NULL;
        APR_ARRAY_PUSH(*changes, sr_past_change) =
            (sr_past_change){.id = row[0].text,
                             .type = row[1].text,
                             .reverses = row[2].text,
                             .taken = taken,
                             .details = row[4].text,
                             .job_id = row[5].number,
                             .customer_id = row[6].number,
                             .created_at = row[7].number,
                             .is_later = sr_is_beyond(horizon, row[8].number, row[7].number)};
    }
    sr_link_reversals(*changes, pool);
    return NULL;
}

sr_error *sr_contract_note_push(sr_db *db, int64_t row, apr_time_t pushed_at, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_PUSH_NOTE_CONTRACT, SR_ARGS(SR_INT(row), SR_INT(pushed_at)),
                     pool);
}

sr_error *sr_contract_note_later_push(sr_db *db, const char *shop, int64_t id, apr_time_t pushed_at,
                                      apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_PUSH_NOTE_LATER,
                     SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_INT(pushed_at)), pool);
}

sr_error *sr_group_last_push(apr_time_t *pushed_at, sr_db *db, const char *shop, int64_t id,
                             apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_PUSH_OF_GROUP, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    if (row && row[0].number >= 0)
        *pushed_at = row[0].number;
    return NULL;
}

sr_error *sr_group_note_push(sr_db *db, const char *shop, int64_t id, apr_time_t pushed_at,
                             apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_PUSH_NOTE_GROUP,
                     SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_INT(pushed_at)), pool);
}
