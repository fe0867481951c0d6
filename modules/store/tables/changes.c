#include "store/tables/changes.h"

#include "statements.h"
#include "store/tables/owners.h"

sr_error *sr_change_insert(sr_db *db, const char *shop, const sr_change_row *change,
                           apr_pool_t *pool)
{
    bool is_sqlite = sr_db_is_sqlite(db);
    if (!is_sqlite)
        sr_db_run_at_commit(db, SQL_PGSQL_FEED_NUMBER, shop);
    return sr_db_run(
        NULL, db, is_sqlite ? SQL_SQLITE_CHANGE_INSERT : SQL_PGSQL_CHANGE_INSERT,
        SR_ARGS(SR_TEXT(shop), SR_TEXT(change->id), SR_TEXT(change->type), SR_INT(change->subject),
                SR_INT(change->customer_id), SR_INT(change->created_at), SR_TEXT(change->actor),
                SR_TEXT(change->reason), SR_INT(change->job_id), SR_TEXT(change->reverses),
                SR_TEXT(change->currency), SR_TEXT(change->totals_before),
                SR_TEXT(change->totals_after), SR_INT(change->mail_count),
                SR_INT(change->revision_after), SR_INT(change->cycle),
                SR_TEXT(change->source_revision), SR_TEXT(change->state_before),
                SR_TEXT(change->taken), SR_INT(change->step), SR_TEXT(change->details)),
        pool);
}

sr_error *sr_removal_load(sr_undo_point *point, sr_db *db, const char *shop, const char *id,
                          apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(
        sr_db_select_one(&row, db, SQL_UNDO_POINT_LOAD, SR_ARGS(SR_TEXT(shop), SR_TEXT(id)), pool));
    if (!row || row[0].number <= 0)
        return sr_removal_not_found(id, pool);
    *point = (sr_undo_point){.id = id,
                             .contract_id = row[0].number,
                             .removed_at = row[1].number,
                             .mail_count = row[2].number,
                             .revision_after = row[3].number,
                             .cycle = row[4].number,
                             .source_revision = row[5].text,
                             .state_before = row[6].text,
                             .taken = row[7].text,
                             .seq = row[8].number,
                             .customer_id = row[9].number,
                             .is_erased = row[9].number == SR_ERASED_CUSTOMER,
                             .is_pause = strcmp(row[10].text, "CONTRACT_PAUSED") == 0,
                             .is_skip = strcmp(row[10].text, "LINE_ITEM_SKIPPED") == 0 ||
                                        strcmp(row[10].text, "SKIP_CANCELLED") == 0,
                             .actor = row[11].text,
                             .job_id = row[12].number};
    return NULL;
}

sr_error *sr_undo_point_load(sr_undo_point *point, sr_db *db, const char *shop, const char *id,
                             apr_pool_t *pool)
{
    SR_TRY(sr_removal_load(point, db, shop, id, pool));
    return *point->source_revision || *point->state_before ? NULL : sr_removal_not_found(id, pool);
}

sr_error *sr_undo_point_move(sr_db *db, const char *shop, const char *id, const char *from,
                             const char *to, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_UNDO_POINT_MOVE,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(id), SR_TEXT(from), SR_TEXT(to)), pool);
}
