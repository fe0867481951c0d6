/* The store as the mirror of a shop that lives in Shopify. */
#ifndef SR_BACKENDS_SHOPIFY_MIRROR_H
#define SR_BACKENDS_SHOPIFY_MIRROR_H

#include "backends/shopify/api/contracts.h"
#include "service/call.h"
#include "store/tables/contracts.h"

/* What the store knows that bears on a fetched contract. */
typedef struct sr_mirror_view {
    const sr_rules *rules; /* read into the caller's pool if NULL, and otherwise kept */
    int64_t cycle;
    int64_t shipping_basis;
    sr_revision revision; /* ours, once the fetched contract is mirrored */
} sr_mirror_view;

/* Stores the contract unless the mirror has it, or a later revision. */
sr_error *sr_mirror_put(sr_contract_head *head, sr_db *db, const char *shop,
                        const sr_shopify_contract *fetched, apr_pool_t *pool);

/* Notes what a removal has decided, for as long as the contract keeps the fetched one's price. */
sr_error *sr_mirror_remember_shipping(sr_db *db, const char *shop,
                                      const sr_shopify_contract *fetched, int64_t basis,
                                      apr_pool_t *pool);

/* sr_mirror_put() as a write of its own; a dry run only works out what the view would be. */
sr_error *sr_mirror_update(sr_mirror_view *view, const sr_shop *shop,
                           const sr_shopify_contract *fetched, bool is_dry_run, apr_pool_t *pool);

sr_contract sr_mirror_contract(const sr_mirror_view *view, const sr_shopify_contract *fetched,
                               apr_pool_t *pool);

/* Read from Shopify and store. A group that is gone is deleted, and is GROUP_NOT_FOUND. */
sr_error *sr_mirror_refresh_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_mirror_refresh_group(const sr_shop *shop, int64_t id, apr_pool_t *pool);

/* Refresh only what the mirror lacks. */
sr_error *sr_mirror_ensure_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_mirror_ensure_group(const sr_shop *shop, int64_t id, apr_pool_t *pool);

#endif
