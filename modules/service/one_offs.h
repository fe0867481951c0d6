/* One-time add-ons. Every answer is the contract's one-offs as they then stand. */
#ifndef SR_SERVICE_ONE_OFFS_H
#define SR_SERVICE_ONE_OFFS_H

#include "domain/one_off.h"
#include "service/call.h"

/* `wanted` names the contract, the attempt and the variant. */
sr_error *sr_remove_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                            apr_pool_t *pool);

/* A quantity of 0 means 1 for a new one-off, and no change for one that is already there. */
sr_error *sr_add_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                         apr_pool_t *pool);

/* `one_offs` is an array of sr_one_off. */
sr_answer sr_one_offs_answer(const apr_array_header_t *one_offs, const sr_shop *shop,
                             apr_pool_t *pool);

#endif
