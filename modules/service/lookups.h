/* Reading one thing by its id. */
#ifndef SR_SERVICE_LOOKUPS_H
#define SR_SERVICE_LOOKUPS_H

#include "service/call.h"

typedef enum sr_lookup {
    /* By a contract's id. */
    SR_LOOK_UP_CONTRACT,
    SR_LOOK_UP_CYCLE,
    SR_LOOK_UP_SUMMARY,
    SR_LOOK_UP_QUEUED_ATTEMPTS,
    SR_LOOK_UP_ONE_OFFS,
    SR_LOOK_UP_UPCOMING_ONE_OFFS,
    /* By its own. */
    SR_LOOK_UP_GROUP,
    /* By none. */
    SR_LOOK_UP_ALL_GROUPS
} sr_lookup;

sr_error *sr_look_up(sr_answer *answer, const sr_call *call, sr_lookup what, int64_t id,
                     apr_pool_t *pool);

/* The customer with a page of their contracts: those after `after_id`, which may be 0. */
sr_error *sr_look_up_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                              int64_t after_id, apr_pool_t *pool);

/* The customer's queued attempts: of that one contract, unless `contract_id` is 0. */
sr_error *sr_look_up_customer_attempts(sr_answer *answer, const sr_call *call, int64_t customer_id,
                                       int64_t contract_id, apr_pool_t *pool);

/* `one_offs` is an array of sr_one_off. */
sr_answer sr_one_offs_answer(const apr_array_header_t *one_offs, const sr_shop *shop,
                             apr_pool_t *pool);

#endif
