/* Background work for a shop in Shopify. Tasks are outbox rows, leased and retried like mail. */
#ifndef SR_SERVICE_LIVE_TASKS_H
#define SR_SERVICE_LIVE_TASKS_H

#include "service/call.h"

#define SR_TASK_SHIPPING "shopify.refresh-shipping"
#define SR_TASK_CONTRACT "shopify.refresh-contract"
#define SR_TASK_GROUP "shopify.refresh-group"

/* Runs one task, if one is due. Blocks for at most a few deadlines. */
sr_error *sr_live_run_task(bool *has_run, const sr_shop *shop, apr_pool_t *pool);

/* Learns the outcome of commits whose senders crashed or gave up. */
sr_error *sr_live_recover(const sr_shop *shop, apr_pool_t *pool);

/* Sets a contract's delivery price to Shopify's rate for it, keeping the old one if it has none. */
sr_error *sr_live_refresh_shipping(const sr_shop *shop, int64_t contract_id, apr_pool_t *pool);

#endif
