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
    int64_t paused_by;    /* a bulk removal, or 0 */
    sr_revision revision; /* ours, once the fetched contract is mirrored */
} sr_mirror_view;

/* Revisions have no order, so a copy is stored only where it is known to be the newer. */

/* Reads the contract from Shopify and stores it, unless it is a dry run. If the mirror was written
 * during the read, either may be the newer, so it reads again. */
sr_error *sr_mirror_fetch(sr_shopify_contract *fetched, sr_mirror_view *view, sr_session *session,
                          int64_t id, bool is_dry_run, apr_pool_t *pool);

/* Stores what our own change of `revision_before` left. If the mirror has moved on from that
 * already, it queues a fetch instead. */
sr_error *sr_mirror_put_outcome(sr_contract_head *head, sr_db *db, const sr_shop *shop,
                                const sr_shopify_contract *after, const char *revision_before,
                                apr_pool_t *pool);

/* For a copy of unknown age: stores it if the mirror has none. *differs if it has another. */
sr_error *sr_mirror_offer(bool *differs, sr_db *db, const char *shop,
                          const sr_shopify_contract *fetched, apr_pool_t *pool);

sr_error *sr_mirror_queue_fetch(sr_db *db, const sr_shop *shop, int64_t id, apr_pool_t *pool);

/* Notes what a removal has decided, for as long as the contract keeps the fetched one's price. */
sr_error *sr_mirror_remember_shipping(sr_db *db, const char *shop,
                                      const sr_shopify_contract *fetched, int64_t basis,
                                      apr_pool_t *pool);

sr_contract sr_mirror_contract(const sr_mirror_view *view, const sr_shopify_contract *fetched,
                               apr_pool_t *pool);

/* Read from Shopify and store. A group that is gone is deleted, and is GROUP_NOT_FOUND. */
sr_error *sr_mirror_refresh_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_mirror_refresh_for(const sr_call *call, apr_pool_t *pool);
sr_error *sr_mirror_refresh_group(sr_session *session, int64_t id, apr_pool_t *pool);

/* Refresh only what the mirror lacks. */
sr_error *sr_mirror_ensure_contract(const sr_shop *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_mirror_ensure_group(const sr_shop *shop, int64_t id, apr_pool_t *pool);

#endif
