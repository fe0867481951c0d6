/* What undo remembers of a removal in Shopify: what it took, and the revision that it left. */
#ifndef SR_BACKENDS_SHOPIFY_UNDO_POINT_H
#define SR_BACKENDS_SHOPIFY_UNDO_POINT_H

#include "backends/shopify/api/contracts.h"
#include "store/tables/contracts.h"

/* Takes the place of an earlier one with the point's id. Sets the point's state. */
sr_error *sr_shopify_point_save(sr_db *db, const char *shop, sr_undo_point point,
                                const json_t *taken, const char *revision, apr_pool_t *pool);

/* UNDO_UNAVAILABLE if there is none. */
sr_error *sr_shopify_point_load(sr_undo_point *point, json_t **taken, const char **revision,
                                sr_db *db, const char *shop, const char *id, apr_pool_t *pool);

/* The delivery price that follows a removal is part of it, so it must not end its undo. */
sr_error *sr_shopify_point_advance(sr_db *db, const char *shop, const char *id, const char *from,
                                   const char *to, apr_pool_t *pool);

#endif
