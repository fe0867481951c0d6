#include "service/deliveries.h"

#include "outbox/webhook.h"
#include "service/access.h"
#include "service/change.h"
#include "service/lists.h"
#include "store/tables/message_log.h"

typedef struct outbox_task {
    const sr_shop *shop;
    const char *from;
    const char *to;
    bool discards;
    int count;
    sr_outbox_depth depth;
} outbox_task;

static sr_error *log_deed(const sr_decision *decision, const char *event_type, sr_db *db,
                          apr_pool_t *pool)
{
    const sr_call *call = decision->call;
    const sr_outbox_filter *filter = decision->request;
    sr_activity deed = {.event_type = event_type,
                        .created_at = decision->events.now,
                        .actor = sr_actor_of(&call->principal, pool),
                        .client_ip = call->client_ip};
    return sr_message_log(db, call->shop->domain, filter->id, &deed, pool);
}

static sr_error *answer_with_item(sr_decision *decision, bool is_discarded, sr_db *db,
                                  apr_pool_t *pool)
{
    sr_listing listing;
    SR_TRY(sr_outbox_list(&listing, db, decision->call->shop->domain, decision->request,
                          &(sr_page){.size = 1}, pool));
    if (listing.rows.count == 0)
        return sr_fail(pool, SR_OUTBOX_ITEM_NOT_FOUND, "The outbox item has just been withdrawn.");
    sr_outbox_entry entry = sr_outbox_entry_from_row(sr_row(&listing.rows, 0));
    if (is_discarded) {
        entry.status = "discarded";
        entry.finished_at = apr_time_now();
    }
    sr_buffer *body = sr_buffer_make(pool, 511);
    sr_put_outbox_entry(body, &entry);
    decision->answer = sr_answer_ok(body);
    return NULL;
}

/* Writes as it decides, since the answer is the row after the write. */
static sr_error *retry_one(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const sr_outbox_filter *filter = decision->request;
    SR_TRY(sr_outbox_retry(db, decision->call->shop->domain, filter->id, pool));
    SR_TRY(log_deed(decision, SR_MESSAGE_RETRIED, db, pool));
    return answer_with_item(decision, false, db, pool);
}

sr_error *sr_retry_delivery(sr_answer *answer, const sr_call *call, int64_t id, apr_pool_t *pool)
{
    sr_change change = {.decide = retry_one, .is_exclusive = true};
    SR_TRY(sr_access_shop(call, pool));
    return sr_change_run(answer, call, &change, &(sr_outbox_filter){.id = id}, pool);
}

static sr_error *decide_discard(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const sr_outbox_filter *filter = decision->request;
    SR_TRY(sr_outbox_check_discardable(db, decision->call->shop->domain, filter->id, pool));
    decision->needs_applying = true;
    return answer_with_item(decision, true, db, pool);
}

static sr_error *apply_discard(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const sr_outbox_filter *filter = decision->request;
    SR_TRY(log_deed(decision, SR_MESSAGE_DISCARDED, db, pool));
    return sr_outbox_discard(db, decision->call->shop->domain, filter->id, pool);
}

sr_error *sr_discard_delivery(sr_answer *answer, const sr_call *call, int64_t id, apr_pool_t *pool)
{
    sr_change change = {.decide = decide_discard, .apply = apply_discard, .is_exclusive = true};
    SR_TRY(sr_access_shop(call, pool));
    return sr_change_run(answer, call, &change, &(sr_outbox_filter){.id = id}, pool);
}

static sr_error *update_many(sr_db *db, void *baton, apr_pool_t *pool)
{
    outbox_task *task = baton;
    if (task->to)
        return sr_outbox_redirect(&task->count, db, task->shop->domain, task->from, task->to, pool);
    sr_activity deed = {.event_type = task->discards ? SR_MESSAGE_DISCARDED : SR_MESSAGE_RETRIED,
                        .created_at = apr_time_now()};
    SR_TRY(sr_message_log_many(db, task->shop->domain, task->from, &deed, pool));
    if (task->discards)
        return sr_outbox_discard_many(&task->count, db, task->shop->domain, task->from, pool);
    return sr_outbox_retry_failed(&task->count, db, task->shop->domain, pool);
}

static sr_error *run_update(int *count, outbox_task *task, apr_pool_t *pool)
{
    sr_write write = {.work = update_many, .baton = task, .is_exclusive = true};
    SR_TRY(sr_store_write(task->shop->store, &write, pool));
    *count = task->count;
    return NULL;
}

sr_error *sr_retry_failed_deliveries(int *count, const sr_shop *shop, apr_pool_t *pool)
{
    return run_update(count, &(outbox_task){.shop = shop}, pool);
}

sr_error *sr_discard_deliveries(int *count, const sr_shop *shop, const char *destination,
                                apr_pool_t *pool)
{
    return run_update(count, &(outbox_task){.shop = shop, .from = destination, .discards = true},
                      pool);
}

sr_error *sr_redirect_deliveries(int *count, const sr_shop *shop, const char *destination,
                                 const char *url, apr_pool_t *pool)
{
    outbox_task task = {.shop = shop, .from = destination};
    sr_url parsed;
    if (!strchr(destination, '#'))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "%s is not a webhook's destination as \"outbox list\" shows it",
                       destination);
    SR_TRY(sr_webhook_name(&task.to, &parsed, url, pool));
    return run_update(count, &task, pool);
}

static sr_error *measure(sr_db *db, void *baton, apr_pool_t *pool)
{
    outbox_task *task = baton;
    return sr_outbox_measure(&task->depth, db, task->shop->domain, pool);
}

sr_error *sr_measure_outbox(sr_outbox_depth *depth, const sr_shop *shop, apr_pool_t *pool)
{
    outbox_task task = {.shop = shop};
    SR_TRY(sr_store_read(shop->store, measure, &task, pool));
    *depth = task.depth;
    return NULL;
}
