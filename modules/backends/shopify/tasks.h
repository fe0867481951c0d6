/* Background work for a shop in Shopify. Tasks are outbox rows, leased and retried like mail. */
#ifndef SR_BACKENDS_SHOPIFY_TASKS_H
#define SR_BACKENDS_SHOPIFY_TASKS_H

#include "service/call.h"

/* Runs one task, if one is due. Blocks for at most a few deadlines. */
sr_error *sr_shopify_run_task(apr_interval_time_t *pause, const sr_shop *shop, apr_pool_t *pool);

/* Learns the outcome of commits whose senders crashed or gave up. */
sr_error *sr_shopify_recover(const sr_shop *shop, apr_pool_t *pool);

#endif
