/* The mutations that put lines and discounts back. */
#ifndef SR_BACKENDS_SHOPIFY_API_RESTORING_DRAFT_H
#define SR_BACKENDS_SHOPIFY_API_RESTORING_DRAFT_H

#include "backends/shopify/api/draft.h"
#include "domain/edit/restore.h"

/* Why Shopify could not carry out the plan, as a sentence; NULL if it can. */
const char *sr_restore_hindrance(const sr_restore_plan *plan, apr_pool_t *pool);

/* `fetched` is the contract that the plan was made from. */
sr_error *sr_draft_restore(sr_draft *draft, const sr_restore_plan *plan,
                           const sr_shopify_contract *fetched);

#endif
