#include "store/tables/outbox.h"

#include "base/id.h"
#include "statements.h"
#include "store/codec/packing.h"

enum {
    MOST_BYTES_LEASED = 4 << 20
};

sr_error *sr_outbox_insert(sr_db *db, const char *shop, const sr_message *message, apr_pool_t *pool)
{
    return sr_db_run(
        NULL, db, SQL_OUTBOX_INSERT,
        SR_ARGS(SR_TEXT(shop), SR_TEXT(message->destination), SR_INT(message->subject),
                SR_INT(message->created_at), SR_INT(message->created_at + SR_OUTBOX_LIFETIME),
                SR_TEXT(message->event_type), SR_TEXT(message->message_id),
                SR_TEXT(message->removal_id), SR_TEXT(message->payload), SR_TEXT(message->state),
                SR_TEXT(message->document),
                SR_INT(message->held_until ? message->held_until : message->created_at),
                SR_INT(message->customer_id), SR_INT(message->job_id), SR_TEXT(message->change_id)),
        pool);
}

sr_error *sr_outbox_ready(sr_rows *ids, sr_db *db, const char *shop, const char *destination,
                          int limit, apr_pool_t *pool)
{
    return sr_db_select(
        ids, db, SQL_OUTBOX_READY,
        SR_ARGS(SR_TEXT(shop), SR_TEXT(destination), SR_INT(apr_time_now()), SR_INT(limit)), pool);
}

static sr_error *lease_row(apr_array_header_t *leased, sr_db *db, const char *destination,
                           int64_t id, const char *lease, apr_interval_time_t duration,
                           apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    const sr_value *row = NULL;
    const sr_value *document = NULL;
    SR_TRY(sr_db_select_one(
        &row, db, SQL_OUTBOX_LEASE,
        SR_ARGS(SR_INT(id), SR_INT(now), SR_TEXT(lease), SR_INT(now + duration)), pool));
    if (!row)
        return NULL;
    if (*row[7].text)
        SR_TRY(sr_db_select_one(&document, db, SQL_OUTBOX_DOCUMENT, SR_ARGS(SR_INT(id)), pool));
    char *text = document ? (char *)document[0].text : "";
    if (document && !*text)
        SR_TRY(sr_unpack(&text, db, &document[1], pool));
    sr_message message = {.destination = destination,
                          .subject = row[0].number,
                          .created_at = row[2].number,
                          .event_type = row[4].text,
                          .message_id = row[5].text,
                          .change_id = row[8].text,
                          .payload = row[6].text,
                          .state = row[7].text,
                          .document = text};
    APR_ARRAY_PUSH(leased, sr_leased_message) =
        (sr_leased_message){message, id, lease, row[1].number, row[3].number};
    return NULL;
}

sr_error *sr_outbox_lease(apr_array_header_t **leased, sr_db *db, const char *shop,
                          const char *destination, int limit, apr_interval_time_t duration,
                          apr_pool_t *pool)
{
    sr_rows ids;
    SR_TRY(sr_outbox_ready(&ids, db, shop, destination, limit, pool));
    *leased = apr_array_make(pool, ids.count, sizeof(sr_leased_message));
    const char *lease = sr_uuid_make(pool);
    size_t bytes = 0;
    for (int i = 0; i < ids.count && bytes < MOST_BYTES_LEASED; i++) {
        int count = (*leased)->nelts;
        SR_TRY(
            lease_row(*leased, db, destination, sr_row(&ids, i)[0].number, lease, duration, pool));
        if ((*leased)->nelts == count)
            continue;
        const sr_message *message = &APR_ARRAY_IDX(*leased, count, sr_leased_message).message;
        bytes += strlen(message->document) + strlen(message->payload);
    }
    return NULL;
}

sr_error *sr_outbox_move_queue(sr_db *db, const char *shop, const char *destination,
                               int64_t subject, apr_time_t due_at, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SR_DRIVERS_SQL(db, OUTBOX_MOVE_QUEUE),
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(destination), SR_INT(subject), SR_INT(due_at)),
                     pool);
}

sr_error *sr_outbox_renew(sr_db *db, const sr_leased_message *leased, apr_interval_time_t duration,
                          apr_pool_t *pool)
{
    return sr_db_run(
        NULL, db, SQL_OUTBOX_RENEW,
        SR_ARGS(SR_INT(leased->id), SR_TEXT(leased->lease), SR_INT(apr_time_now() + duration)),
        pool);
}

sr_error *sr_outbox_note_possible_arrival(sr_db *db, int64_t id, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_OUTBOX_MAY_HAVE_ARRIVED, SR_ARGS(SR_INT(id)), pool);
}

sr_error *sr_outbox_settle(sr_db *db, const char *shop, const sr_leased_message *leased,
                           const char *failure, apr_time_t retry_at, apr_pool_t *pool)
{
    bool is_retried = failure && retry_at;
    const char *final_sql = failure ? SQL_OUTBOX_FAILED : SQL_OUTBOX_DELIVERED;
    sr_arguments arguments =
        SR_ARGS(SR_INT(leased->id), SR_TEXT(leased->lease),
                SR_INT(is_retried ? retry_at : apr_time_now()), SR_TEXT(failure));
    int changed = 0;
    SR_TRY(sr_db_run(&changed, db, is_retried ? SQL_OUTBOX_POSTPONE : final_sql, arguments, pool));
    if (!is_retried || !changed)
        return NULL;
    return sr_outbox_move_queue(db, shop, leased->message.destination, leased->message.subject,
                                retry_at, pool);
}

sr_error *sr_outbox_withdraw(int *withdrawn, sr_db *db, const char *shop, const char *destination,
                             int64_t contract_id, const char *removal_id, apr_pool_t *pool)
{
    return sr_db_run(
        withdrawn, db, SR_DRIVERS_SQL(db, OUTBOX_WITHDRAW),
        SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_TEXT(removal_id), SR_TEXT(destination)),
        pool);
}

static sr_error *load_undelivered(const sr_value **row, sr_db *db, const char *shop, int64_t id,
                                  apr_pool_t *pool)
{
    SR_TRY(sr_db_select_one(row, db, SQL_OUTBOX_HEAD, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    if (!*row || strcmp((*row)[0].text, "discarded") == 0)
        return sr_fail(pool, SR_OUTBOX_ITEM_NOT_FOUND,
                       "There is no outbox item %" APR_INT64_T_FMT "%s.", id,
                       *row ? " any more: it was discarded" : "");
    if (strcmp((*row)[0].text, "delivered") == 0)
        return sr_fail(pool, SR_OUTBOX_ITEM_DELIVERED,
                       "Outbox item %" APR_INT64_T_FMT " has already been delivered.", id);
    return NULL;
}

sr_error *sr_outbox_retry(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    const sr_value *row = NULL;
    SR_TRY(load_undelivered(&row, db, shop, id, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_OUTBOX_REVIVE,
                     SR_ARGS(SR_INT(id), SR_INT(now + SR_OUTBOX_LIFETIME)), pool));
    return sr_outbox_move_queue(db, shop, row[1].text, row[2].number, now, pool);
}

sr_error *sr_outbox_retry_failed(int *count, sr_db *db, const char *shop, apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    return sr_db_run(count, db, SQL_OUTBOX_REVIVE_ALL,
                     SR_ARGS(SR_TEXT(shop), SR_INT(now), SR_INT(now + SR_OUTBOX_LIFETIME)), pool);
}

sr_error *sr_outbox_redirect(int *count, sr_db *db, const char *shop, const char *from,
                             const char *to, apr_pool_t *pool)
{
    return sr_db_run(count, db, SQL_OUTBOX_REDIRECT,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(from), SR_TEXT(to), SR_INT(apr_time_now())),
                     pool);
}

sr_error *sr_outbox_check_discardable(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(load_undelivered(&row, db, shop, id, pool));
    if (*row[3].text && row[4].number > apr_time_now())
        return sr_fail(pool, SR_OUTBOX_ITEM_IN_FLIGHT,
                       "Outbox item %" APR_INT64_T_FMT
                       " is being sent; try again once that attempt has ended.",
                       id);
    return NULL;
}

sr_error *sr_outbox_discard(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    const sr_value *row = NULL;
    SR_TRY(load_undelivered(&row, db, shop, id, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_OUTBOX_DISCARD, SR_ARGS(SR_INT(id), SR_INT(now)), pool));
    if (strcmp(row[0].text, "pending") != 0)
        return NULL;
    return sr_outbox_move_queue(db, shop, row[1].text, row[2].number, now, pool);
}

sr_error *sr_outbox_discard_many(int *count, sr_db *db, const char *shop, const char *destination,
                                 apr_pool_t *pool)
{
    return sr_db_run(count, db, SQL_OUTBOX_DISCARD_MANY,
                     SR_ARGS(SR_TEXT(shop), SR_INT(apr_time_now()), SR_TEXT(destination)), pool);
}

sr_error *sr_outbox_measure(sr_outbox_depth *depth, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *pending = NULL;
    const sr_value *failed = NULL;
    const sr_value *oldest = NULL;
    SR_TRY(sr_db_select_one(&pending, db, SQL_OUTBOX_PENDING_DEPTH, SR_ARGS(SR_TEXT(shop)), pool));
    SR_TRY(sr_db_select_one(&failed, db, SQL_OUTBOX_FAILED_DEPTH, SR_ARGS(SR_TEXT(shop)), pool));
    SR_TRY(sr_db_select_one(&oldest, db, SQL_OUTBOX_CREATED_AT, SR_ARGS(SR_INT(pending[1].number)),
                            pool));
    *depth = (sr_outbox_depth){pending[0].number, failed[0].number, oldest ? oldest[0].number : 0};
    return NULL;
}

sr_error *sr_outbox_has_due(bool *has_due, sr_store *store, const char *shop,
                            const char *destination, const char *event_type, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_store_select(
        &rows, store, SQL_OUTBOX_DUE_OF_TYPE,
        SR_ARGS(SR_TEXT(shop), SR_TEXT(destination), SR_INT(apr_time_now()), SR_TEXT(event_type)),
        pool));
    *has_due = rows.count > 0;
    return NULL;
}
