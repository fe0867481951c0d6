/* Shopify's three privacy webhooks. */
#ifndef SR_BACKENDS_SHOPIFY_PRIVACY_H
#define SR_BACKENDS_SHOPIFY_PRIVACY_H

#include "base/json/json.h"
#include "service/events.h"

bool sr_is_privacy_topic(const char *topic);

/* Adds what the webhook calls for: a task that erases, or a log row for the operator. Neither holds
 * the customer's address. */
sr_error *sr_privacy_webhook_read(sr_events *events, const char *topic, const json_t *body);

sr_error *sr_shopify_run_erasure(const sr_shop *shop, const json_t *task, apr_pool_t *pool);

#endif
