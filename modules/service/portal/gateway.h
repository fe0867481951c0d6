/* What the portal needs of an upstream whose contracts are not in the store. Each is for a call by
 * a shopper, and answers CONTRACT_NOT_FOUND for what is not theirs. */
#ifndef SR_SERVICE_PORTAL_GATEWAY_H
#define SR_SERVICE_PORTAL_GATEWAY_H

#include "domain/portal/subscription.h"
#include "service/call.h"

typedef struct sr_portal_gateway {
    /* For the call's contract. */
    sr_error *(*check_owner)(const sr_call *call, apr_pool_t *pool);

    /* Of int64_t: the contracts that the upstream says are the customer's, ended ones last. */
    sr_error *(*list)(apr_array_header_t **ids, const sr_call *call, apr_pool_t *pool);

    /* Fills in the call's contract, with its rules, tag and order. The cycle may cost a call. */
    sr_error *(*read)(sr_subscription *subscription, const sr_call *call, bool wants_cycle,
                      apr_pool_t *pool);

    /* Of sr_one_off: all those of the call's contract, which has passed the gate. */
    sr_error *(*read_one_offs)(apr_array_header_t **one_offs, const sr_call *call,
                               apr_pool_t *pool);
} sr_portal_gateway;

#endif
