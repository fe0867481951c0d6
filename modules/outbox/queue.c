#include "outbox/queue.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/log.h"
#include "domain/contract/contract_json.h"
#include "outbox/change_json.h"
#include "store/codec/codec.h"

/* An allowance may be by the month, and a large job needs several days of a daily one. */
static const apr_interval_time_t ALLOWANCE_GRACE = apr_time_from_sec(31 * 86400);

typedef struct queue_write {
    const sr_queue *queue;
    int limit;
    apr_interval_time_t duration;
    bool has_ready;
    apr_array_header_t *leased;
    const apr_array_header_t *renewed;
    const apr_array_header_t *outcomes;
} queue_write;

static sr_error *decode_contract(sr_contract *contract, const sr_message *message, apr_pool_t *pool)
{
    return sr_contract_decode(contract, apr_pstrdup(pool, message->document),
                              apr_pstrdup(pool, message->state), pool);
}

static sr_error *webhook_body(const char **text, const sr_message *message, apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, strlen(message->document) + 1024);
    sr_put_char(body, '{');
    sr_put_text_member(body, "type", message->event_type);
    sr_put_key(body, "data");
    if (*message->state) {
        sr_contract contract;
        SR_TRY(decode_contract(&contract, message, pool));
        sr_put_contract(body, &contract, strcmp(message->payload, SR_PAYLOAD_WITH_EDGES) == 0);
    } else {
        sr_put(body, message->payload);
    }
    if (message->change)
        sr_put_raw_member(body, "change", message->change);
    sr_put_char(body, '}');
    *text = body->data;
    return NULL;
}

sr_error *sr_queue_write_mail(sr_mail *mail, const sr_queue *queue, const sr_message *message,
                              apr_pool_t *pool)
{
    sr_contract contract;
    *mail = (sr_mail){
        .id = message->message_id, .date = message->created_at, .from = queue->mailer->from};
    SR_TRY(decode_contract(&contract, message, pool));
    return sr_mail_compose(mail, queue->templates, &queue->links, message->event_type,
                           message->payload, &contract, pool);
}

sr_error *sr_queue_prepare_webhook(CURL **handle, const sr_queue *queue, const sr_message *message,
                                   apr_interval_time_t timeout, apr_pool_t *pool)
{
    const char *body = NULL;
    SR_TRY(webhook_body(&body, message, pool));
    *handle = curl_easy_init();
    if (!*handle)
        return sr_fail(pool, SR_INTERNAL_ERROR, "libcurl cannot start a transfer");
    sr_transfer_configure(*handle, &queue->webhook->url, queue->ca_file, timeout);
    sr_webhook_prepare(*handle, queue->webhook, message->message_id, body, pool);
    return NULL;
}

static sr_error *look_for_ready(sr_db *db, void *baton, apr_pool_t *pool)
{
    queue_write *work = baton;
    sr_rows ids;
    SR_TRY(sr_outbox_ready(&ids, db, work->queue->shop, work->queue->destination, 1, pool));
    work->has_ready = ids.count > 0;
    return NULL;
}

static sr_error *lease_ready(sr_db *db, void *baton, apr_pool_t *pool)
{
    queue_write *work = baton;
    return sr_outbox_lease(&work->leased, db, work->queue->shop, work->queue->destination,
                           work->limit, work->duration, pool);
}

/* Not with the lease, whose transaction may be the one that has yet to give a change its position.
 */
static sr_error *find_changes(sr_db *db, void *baton, apr_pool_t *pool)
{
    const queue_write *work = baton;
    for (int i = 0; i < work->leased->nelts; i++) {
        sr_message *message = &APR_ARRAY_IDX(work->leased, i, sr_leased_message).message;
        sr_change_row change = {0};
        if (*message->change_id)
            SR_TRY(sr_feed_find(&change, db, work->queue->shop, message->change_id, pool));
        if (!change.id)
            continue;
        sr_buffer *json = sr_buffer_make(pool, strlen(change.details) + 767);
        sr_put_change(json, work->queue->shop, &change, pool);
        message->change = json->data;
    }
    return NULL;
}

static sr_error *write_queue(sr_db_work *function, queue_write *work, apr_pool_t *pool)
{
    const sr_queue *queue = work->queue;
    sr_write write = {.work = function,
                      .baton = work,
                      .subjects = {sr_subject(queue->shop, queue->destination, 0)}};
    return sr_store_write(queue->store, &write, pool);
}

sr_error *sr_queue_lease(apr_array_header_t **leased, const sr_queue *queue, int limit,
                         apr_interval_time_t duration, apr_pool_t *pool)
{
    queue_write work = {.queue = queue, .limit = limit, .duration = duration};
    SR_TRY(sr_store_read(queue->store, look_for_ready, &work, pool));
    if (work.has_ready)
        SR_TRY(write_queue(lease_ready, &work, pool));
    if (work.has_ready && queue->webhook)
        SR_TRY(sr_store_read(queue->store, find_changes, &work, pool));
    *leased = work.has_ready ? work.leased : apr_array_make(pool, 0, sizeof(sr_leased_message));
    return NULL;
}

static sr_error *renew_all(sr_db *db, void *baton, apr_pool_t *pool)
{
    const queue_write *work = baton;
    for (int i = 0; i < work->renewed->nelts; i++)
        SR_TRY(sr_outbox_renew(db, APR_ARRAY_IDX(work->renewed, i, const sr_leased_message *),
                               work->duration, pool));
    return NULL;
}

sr_error *sr_queue_renew(const sr_queue *queue, const apr_array_header_t *leased,
                         apr_interval_time_t duration, apr_pool_t *pool)
{
    return write_queue(
        renew_all, &(queue_write){.queue = queue, .duration = duration, .renewed = leased}, pool);
}

apr_interval_time_t sr_retry_delay(int64_t attempts)
{
    const apr_interval_time_t longest = apr_time_from_sec(6 * 3600);
    apr_interval_time_t delay = apr_time_from_sec(5);
    for (; attempts > 1 && delay < longest; attempts--)
        delay *= 3;
    delay = delay < longest ? delay : longest;
    /* Up to a fifth either way, so that a receiver is not hit by everything at once. */
    return delay - delay / 5 + sr_random_below(2 * delay / 5);
}

/* 0 if the failure is final. */
static apr_time_t retry_time(const sr_outcome *outcome, apr_time_t now)
{
    const sr_attempt_result *result = &outcome->result;
    if (result->is_interrupted)
        return now;
    apr_interval_time_t grace = result->awaits_allowance ? ALLOWANCE_GRACE : 0;
    if (result->is_permanent || now - grace >= outcome->leased->expires_at)
        return 0;
    apr_interval_time_t delay = sr_retry_delay(outcome->leased->attempts);
    return now + (delay > result->retry_after ? delay : result->retry_after);
}

static sr_error *settle_all(sr_db *db, void *baton, apr_pool_t *pool)
{
    const queue_write *work = baton;
    for (int i = 0; i < work->outcomes->nelts; i++) {
        const sr_outcome *outcome = &APR_ARRAY_IDX(work->outcomes, i, sr_outcome);
        const sr_leased_message *leased = outcome->leased;
        const char *failure = outcome->result.failure;
        apr_time_t retry_at = failure ? retry_time(outcome, apr_time_now()) : 0;
        if (failure && !retry_at)
            sr_log(SR_LOG_ERROR, "outbox item %" APR_INT64_T_FMT " for %s is kept as failed: %s",
                   leased->id, work->queue->destination, failure);
        if (outcome->result.may_have_arrived)
            SR_TRY(sr_outbox_note_possible_arrival(db, leased->id, pool));
        SR_TRY(sr_outbox_settle(db, work->queue->shop, leased, failure, retry_at, pool));
    }
    return NULL;
}

sr_error *sr_queue_settle(const sr_queue *queue, const apr_array_header_t *outcomes,
                          apr_pool_t *pool)
{
    return write_queue(settle_all, &(queue_write){.queue = queue, .outcomes = outcomes}, pool);
}
