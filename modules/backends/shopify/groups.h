/* Removing products from groups that live in Shopify. */
#ifndef SR_BACKENDS_SHOPIFY_GROUPS_H
#define SR_BACKENDS_SHOPIFY_GROUPS_H

#include "service/group_events.h"

sr_error *sr_shopify_remove_group_products(sr_answer *answer, const sr_call *call,
                                           const sr_group_request *request, apr_pool_t *pool);

/* Goes through Shopify's groups one by one, and stops at a failure. */
sr_error *sr_shopify_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                            const sr_group_selector *selector, apr_pool_t *pool);

#endif
