#include "store/tables/activity.h"

#include "statements.h"

sr_error *sr_activity_insert(sr_db *db, const char *shop, const sr_activity *activity,
                             apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ACTIVITY_INSERT,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(activity->entity_type),
                             SR_INT(activity->entity_id), SR_TEXT(activity->event_type),
                             SR_INT(activity->created_at), SR_TEXT(activity->actor),
                             SR_TEXT(activity->client_ip), SR_TEXT(activity->info),
                             SR_INT(activity->customer_id), SR_INT(activity->job_id)),
                     pool);
}

sr_error *sr_activity_was_pruned(bool *was_pruned, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ACTIVITY_WAS_PRUNED, SR_ARGS(SR_TEXT(shop)), pool));
    *was_pruned = row && row[0].number;
    return NULL;
}
