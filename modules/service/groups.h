/* Removing products from subscription groups. */
#ifndef SR_SERVICE_GROUPS_H
#define SR_SERVICE_GROUPS_H

#include "service/group_events.h"

sr_error *sr_remove_group_products(sr_answer *answer, const sr_call *call,
                                   const sr_group_request *request, apr_pool_t *pool);

sr_error *sr_remove_from_all_groups(sr_answer *answer, const sr_call *call, sr_member_ids ids,
                                    apr_pool_t *pool);

#endif
