/* Shopify's webhooks, which keep the mirror current. */
#ifndef SR_BACKENDS_SHOPIFY_WEBHOOK_H
#define SR_BACKENDS_SHOPIFY_WEBHOOK_H

#include "service/backend.h"

/* A payload has no lines, and Shopify waits only five seconds, so this just queues a task to fetch
 * what changed. */
sr_error *sr_shopify_receive_webhook(sr_answer *answer, const sr_shop *shop,
                                     const sr_inbound_webhook *webhook, apr_pool_t *pool);

#endif
