/* Delivery prices that Shopify quotes. */
#ifndef SR_BACKENDS_SHOPIFY_SHIPPING_H
#define SR_BACKENDS_SHOPIFY_SHIPPING_H

#include "service/call.h"

/* Sets a contract's delivery price to Shopify's rate for it, keeping the old one if it has none.
 * `removal_id` is of the removal that asked for this, or NULL. */
sr_error *sr_shopify_refresh_shipping(const sr_shop *shop, int64_t contract_id,
                                      const char *removal_id, apr_pool_t *pool);

#endif
