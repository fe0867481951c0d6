/* The changes that a client can ask for, wherever the shop's contracts live. */
#ifndef SR_SERVICE_REMOVALS_H
#define SR_SERVICE_REMOVALS_H

#include "service/backend.h"

sr_error *sr_apply_edit(sr_answer *answer, const sr_call *call, const sr_edit_request *request,
                        apr_pool_t *pool);

sr_error *sr_put_back(sr_answer *answer, const sr_call *call, const sr_put_back_request *request,
                      apr_pool_t *pool);

/* The same, and also says which contract that is. */
sr_error *sr_put_back_on(int64_t *contract_id, sr_answer *answer, const sr_call *call,
                         const sr_put_back_request *request, apr_pool_t *pool);

/* `wanted` names the contract, the attempt and the variant. The answer is the contract's one-offs
 * as they then stand. */
sr_error *sr_remove_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                            apr_pool_t *pool);

/* A quantity of 0 means 1 for a new one-off, and no change for one that is already there. */
sr_error *sr_add_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                         apr_pool_t *pool);

sr_error *sr_remove_group_products(sr_answer *answer, const sr_call *call,
                                   const sr_group_request *request, apr_pool_t *pool);

sr_error *sr_remove_from_all_groups(sr_answer *answer, const sr_call *call, sr_member_ids ids,
                                    apr_pool_t *pool);

#endif
