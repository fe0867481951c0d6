/* The store as the mirror of a shop that lives in Shopify. */
#ifndef SR_SERVICE_LIVE_MIRROR_H
#define SR_SERVICE_LIVE_MIRROR_H

#include "service/call.h"
#include "shopify/contracts.h"
#include "store/tables/contracts.h"

/* What the store knows that bears on a live contract. */
typedef struct sr_mirror_view {
    const sr_rules *rules; /* read into the caller's pool if NULL, and otherwise kept */
    int64_t cycle;
    int64_t shipping_basis;
    sr_revision revision; /* ours, once the live contract is mirrored */
} sr_mirror_view;

/* Stores the contract unless the mirror has it, or a later revision. */
sr_error *sr_mirror_put(sr_contract_head *head, sr_db *db, const char *shop,
                        const sr_live_contract *live, apr_pool_t *pool);

/* Notes what a removal has decided, for as long as the contract keeps the live one's price. */
sr_error *sr_mirror_remember_shipping(sr_db *db, const char *shop, const sr_live_contract *live,
                                      int64_t basis, apr_pool_t *pool);

/* sr_mirror_put() as a write of its own; a dry run only works out what the view would be. */
sr_error *sr_mirror_update(sr_mirror_view *view, const sr_shop *shop, const sr_live_contract *live,
                           bool is_dry_run, apr_pool_t *pool);

sr_contract sr_mirror_contract(const sr_mirror_view *view, const sr_live_contract *live,
                               apr_pool_t *pool);

/* Read from Shopify and store. A group that is gone is deleted, and is GROUP_NOT_FOUND. */
sr_error *sr_mirror_refresh_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_mirror_refresh_group(const sr_shop *shop, int64_t id, apr_pool_t *pool);

/* Refresh only what the mirror lacks, and do nothing for a shop that is not in Shopify. */
sr_error *sr_mirror_ensure_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_mirror_ensure_group(const sr_shop *shop, int64_t id, apr_pool_t *pool);

#endif
