/* Removing products from a group that lives in Shopify. */
#ifndef SR_SERVICE_LIVE_GROUPS_H
#define SR_SERVICE_LIVE_GROUPS_H

#include "service/groups.h"

sr_error *sr_live_remove_group_products(sr_answer *answer, const sr_call *call,
                                        const sr_group_request *request, apr_pool_t *pool);

#endif
