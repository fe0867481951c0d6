/* Shopify's webhooks, which keep the mirror current. */
#ifndef SR_SERVICE_LIVE_WEBHOOK_H
#define SR_SERVICE_LIVE_WEBHOOK_H

#include "service/call.h"

/* Headers that are absent are NULL. */
typedef struct sr_shopify_delivery {
    const char *topic;
    const char *webhook_id;
    const char *signature;
    const sr_buffer *body;
} sr_shopify_delivery;

/* `shop` is NULL if the delivery names none of ours. A payload has no lines, and Shopify waits
 * only five seconds, so this just queues a task to fetch what changed. */
sr_error *sr_live_receive_webhook(sr_answer *answer, const sr_shop *shop,
                                  const sr_shopify_delivery *delivery, apr_pool_t *pool);

#endif
