/* Selling plan groups and collections in Shopify. */
#ifndef SR_BACKENDS_SHOPIFY_API_GROUPS_H
#define SR_BACKENDS_SHOPIFY_API_GROUPS_H

#include "backends/shopify/api/client.h"
#include "domain/shop/group.h"

/* With both membership lists whole, or GROUP_NOT_FOUND. */
sr_error *sr_shopify_group_read(sr_group *group, sr_session *session, int64_t id, apr_pool_t *pool);

/* Of int64_t. */
sr_error *sr_shopify_group_ids(apr_array_header_t **ids, sr_session *session, apr_pool_t *pool);
sr_error *sr_shopify_collection_read(apr_array_header_t **product_ids, sr_session *session,
                                     int64_t id, int64_t limit, apr_pool_t *pool);

/* Removes 250 at a time. Even after an error, *done holds the ids that Shopify has listed as
 * removed. Those in *perhaps it did not list, but an earlier try of the call may have taken them.
 */
sr_error *sr_shopify_group_remove(sr_member_ids *done, sr_member_ids *perhaps, sr_session *session,
                                  int64_t id, sr_member_ids wanted, apr_pool_t *pool);

#endif
