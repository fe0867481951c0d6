/* The mutations that put lines and discounts back. */
#ifndef SR_BACKENDS_SHOPIFY_API_RESTORING_DRAFT_H
#define SR_BACKENDS_SHOPIFY_API_RESTORING_DRAFT_H

#include "backends/shopify/api/draft.h"
#include "domain/restore.h"

/* Why Shopify could not take the restoration, as a sentence; NULL if it can. */
const char *sr_restoration_hindrance(const sr_restoration *restoration, apr_pool_t *pool);

/* `fetched` is the contract that the restoration was planned on. */
sr_error *sr_draft_restore(sr_draft *draft, const sr_restoration *restoration,
                           const sr_shopify_contract *fetched);

#endif
