#include "service/deliveries.h"

#include "outbox/webhook.h"
#include "service/change.h"
#include "service/lists.h"

typedef struct outbox_task {
    const sr_shop *shop;
    const char *from;
    const char *to;
    int count;
    sr_outbox_depth depth;
} outbox_task;

/* Writes as it decides, since the answer is the row after the write. */
static sr_error *retry_one(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const sr_outbox_filter *filter = decision->request;
    const char *shop = decision->call->shop->domain;
    sr_listing listing;
    SR_TRY(sr_outbox_retry(db, shop, filter->id, pool));
    SR_TRY(sr_outbox_list(&listing, db, shop, filter, &(sr_page){.size = 1}, pool));
    sr_outbox_entry entry = sr_outbox_entry_from_row(sr_row(&listing.rows, 0));
    sr_buffer *body = sr_buffer_make(pool, 511);
    sr_put_outbox_entry(body, &entry);
    decision->answer = sr_answer_ok(body);
    return NULL;
}

sr_error *sr_retry_delivery(sr_answer *answer, const sr_call *call, int64_t id, apr_pool_t *pool)
{
    sr_change change = {.decide = retry_one, .is_exclusive = true};
    return sr_change_run(answer, call, &change, &(sr_outbox_filter){.id = id}, pool);
}

static sr_error *update_many(sr_db *db, void *baton, apr_pool_t *pool)
{
    outbox_task *task = baton;
    if (task->to)
        return sr_outbox_redirect(&task->count, db, task->shop->domain, task->from, task->to, pool);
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
