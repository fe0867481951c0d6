#include "store/tables/turns.h"

#include <apr_strings.h>

#include "statements.h"

sr_error *sr_lease_take(const char **intent, sr_db *db, const sr_lease *lease, apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    const sr_value *row = NULL;
    SR_TRY(
        sr_db_select_one(&row, db, SQL_TURN_TAKE,
                         SR_ARGS(SR_TEXT(lease->shop), SR_INT(lease->subject),
                                 SR_TEXT(lease->owner), SR_INT(now), SR_INT(now + lease->length)),
                         pool));
    *intent = row ? row[0].text : NULL;
    return NULL;
}

sr_error *sr_lease_holder(const char **owner, sr_store *store, const sr_lease *lease,
                          apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_store_select(
        &rows, store, SQL_TURN_OWNER,
        SR_ARGS(SR_TEXT(lease->shop), SR_INT(lease->subject), SR_INT(apr_time_now())), pool));
    *owner = rows.count ? rows.cells[0].text : NULL;
    return NULL;
}

sr_error *sr_lease_intent(const char **intent, sr_store *store, const char *shop, int64_t subject,
                          apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_store_select(&rows, store, SQL_TURN_INTENT, SR_ARGS(SR_TEXT(shop), SR_INT(subject)),
                           pool));
    *intent = rows.count ? rows.cells[0].text : "";
    return NULL;
}

sr_error *sr_lease_renew(bool *is_held, sr_db *db, const sr_lease *lease, const char *intent,
                         apr_pool_t *pool)
{
    int changed = 0;
    SR_TRY(sr_db_run(&changed, db, SQL_TURN_UPDATE,
                     SR_ARGS(SR_TEXT(lease->shop), SR_INT(lease->subject), SR_TEXT(lease->owner),
                             SR_INT(apr_time_now() + lease->length), SR_TEXT(intent)),
                     pool));
    *is_held = changed > 0;
    return NULL;
}

sr_error *sr_lease_end(sr_db *db, const sr_lease *lease, apr_pool_t *pool)
{
    sr_arguments arguments = SR_ARGS(SR_TEXT(lease->shop), SR_INT(lease->subject),
                                     SR_TEXT(lease->owner), SR_INT(apr_time_now()));
    SR_TRY(sr_db_run(NULL, db, SQL_TURN_DELETE, arguments, pool));
    return sr_db_run(NULL, db, SQL_TURN_EXPIRE, arguments, pool);
}

sr_error *sr_leases_abandoned(sr_rows *subjects, sr_store *store, const char *shop,
                              apr_pool_t *pool)
{
    return sr_store_select(subjects, store, SQL_TURNS_ABANDONED,
                           SR_ARGS(SR_TEXT(shop), SR_INT(apr_time_now())), pool);
}

sr_error *sr_lease_is_due(bool *is_due, sr_db *db, const sr_lease *lease, int64_t place,
                          int64_t width, apr_pool_t *pool)
{
    sr_rows ahead;
    SR_TRY(sr_db_select(
        &ahead, db, SQL_TURNS_AHEAD,
        SR_ARGS(SR_TEXT(lease->shop), SR_INT(apr_time_now()), SR_INT(place ? place : INT64_MAX)),
        pool));
    *is_due = ahead.count < width;
    for (int i = 0; i < ahead.count; i++)
        *is_due = *is_due && sr_row(&ahead, i)[0].number != lease->subject;
    return NULL;
}

sr_error *sr_lease_wait(int64_t *place, sr_db *db, const sr_lease *lease,
                        apr_interval_time_t duration, apr_pool_t *pool)
{
    apr_time_t until = apr_time_now() + duration;
    int kept = 0;
    if (*place)
        SR_TRY(sr_db_run(&kept, db, SQL_TURN_QUEUE_STAY,
                         SR_ARGS(SR_INT(*place), SR_TEXT(lease->owner), SR_INT(until)), pool));
    if (kept)
        return NULL;
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(
        &row, db, SQL_TURN_QUEUE_JOIN,
        SR_ARGS(SR_TEXT(lease->shop), SR_INT(lease->subject), SR_TEXT(lease->owner), SR_INT(until)),
        pool));
    *place = row[0].number;
    return NULL;
}

/* Also clears away those that have been dead for a whole lease. */
sr_error *sr_lease_stop_waiting(sr_db *db, const sr_lease *lease, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_TURN_QUEUE_LEAVE,
                     SR_ARGS(SR_TEXT(lease->shop), SR_TEXT(lease->owner),
                             SR_INT(apr_time_now() - lease->length)),
                     pool);
}

sr_error *sr_leases_with_intents(sr_rows *subjects, sr_db *db, const char *shop, apr_pool_t *pool)
{
    return sr_db_select(subjects, db, SQL_TURNS_WITH_INTENTS, SR_ARGS(SR_TEXT(shop)), pool);
}

sr_error *sr_lease_abandoned_with(bool *is_found, sr_db *db, const char *shop, const char *word,
                                  apr_pool_t *pool)
{
    const char *pattern = apr_pstrcat(pool, "%", word, "%", NULL);
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_TURN_ABANDONED_WITH,
                            SR_ARGS(SR_TEXT(shop), SR_INT(apr_time_now()), SR_TEXT(pattern)),
                            pool));
    *is_found = row != NULL;
    return NULL;
}

sr_error *sr_leases_forget_abandoned(sr_store *store, const char *shop, apr_pool_t *pool)
{
    return sr_store_run(store, SQL_TURNS_FORGET_ABANDONED,
                        SR_ARGS(SR_TEXT(shop), SR_INT(apr_time_now())), pool);
}
