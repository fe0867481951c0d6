#include "backends/shopify/tasks.h"

#include "backends/remote/intent.h"
#include "backends/shopify/privacy.h"
#include "backends/shopify/settle.h"
#include "backends/shopify/shipping.h"
#include "backends/shopify/sync.h"
#include "backends/shopify/task_types.h"
#include "outbox/queue.h"

static sr_error *perform(const sr_shop *shop, const sr_message *task, apr_pool_t *pool)
{
    sr_error *error = NULL;
    json_t *payload = NULL;
    if (*task->payload)
        SR_TRY(sr_json_parse(&payload, task->payload, strlen(task->payload), pool));
    if (strcmp(task->event_type, SR_TASK_SHIPPING) == 0)
        error = sr_shopify_refresh_shipping(shop, task->subject, sr_json_text(payload, "removalId"),
                                            pool);
    else if (strcmp(task->event_type, SR_TASK_ERASE) == 0)
        error = sr_shopify_run_erasure(shop, payload, pool);
    else if (strcmp(task->event_type, SR_TASK_GROUP) == 0)
        error = sr_mirror_refresh_group(sr_session_make(shop, pool), -task->subject, pool);
    else
        error = sr_mirror_refresh_contract(shop, task->subject, pool);
    bool is_gone =
        error && (error->code == SR_CONTRACT_NOT_FOUND || error->code == SR_GROUP_NOT_FOUND);
    return is_gone ? NULL : error;
}

sr_error *sr_shopify_run_task(apr_interval_time_t *pause, const sr_shop *shop, apr_pool_t *pool)
{
    sr_queue queue = {
        .store = shop->store, .shop = shop->domain, .destination = SR_SHOPIFY_DESTINATION};
    apr_array_header_t *leased = NULL;
    *pause = 0;
    SR_TRY(sr_queue_lease(&leased, &queue, 1,
                          SR_DEADLINES_PER_REQUEST * sr_upstream_of(shop)->deadline, pool));
    if (leased->nelts == 0)
        return sr_shopify_sync_if_due(pause, shop, pool);
    const sr_leased_message *task = &APR_ARRAY_IDX(leased, 0, sr_leased_message);
    sr_error *error = perform(shop, &task->message, pool);
    apr_array_header_t *outcomes = apr_array_make(pool, 1, sizeof(sr_outcome));
    APR_ARRAY_PUSH(outcomes, sr_outcome) =
        (sr_outcome){task, {.failure = error ? error->message : NULL}};
    SR_TRY(sr_queue_settle(&queue, outcomes, pool));
    return error;
}

static sr_error *settle_in_turn(sr_turn *turn, apr_pool_t *pool)
{
    sr_shopify_contract fetched;
    sr_error *error = sr_fetch_and_settle(&fetched, &(sr_mirror_view){0}, turn, pool);
    return error && error->code == SR_CONTRACT_NOT_FOUND ? NULL : error;
}

sr_error *sr_shopify_recover(const sr_shop *shop, apr_pool_t *pool)
{
    return sr_intents_recover(shop, settle_in_turn, pool);
}
