/* The gate. Every use case passes one of these for what it is about to read or change. Each applies
 * what a large import has left to apply, fetches what a mirror lacks, and checks the owner. */
#ifndef SR_SERVICE_ACCESS_H
#define SR_SERVICE_ACCESS_H

#include "service/call.h"

typedef enum sr_access_need {
    SR_WHEREVER_IT_IS, /* the back end will read it */
    SR_IN_THE_STORE
} sr_access_need;

/* Also notes in the call that it is about this contract. */
sr_error *sr_access_contract(sr_call *call, int64_t id, sr_access_need need, apr_pool_t *pool);

/* As sr_store_read(), for a call that has passed that: the contract is the caller's throughout. */
sr_error *sr_access_read(const sr_call *call, sr_db_work *work, void *baton, apr_pool_t *pool);

/* For all of a customer's contracts. */
sr_error *sr_access_customer(const sr_call *call, int64_t id, apr_pool_t *pool);

/* The rest are closed to shoppers. */

/* For what no import changes: the log, the outbox, jobs. */
sr_error *sr_access_shop(const sr_call *call, apr_pool_t *pool);

/* `stored_id` is a group that must be in the store, or 0. */
sr_error *sr_access_groups(const sr_call *call, int64_t stored_id, apr_pool_t *pool);

/* As sr_store_snapshot(), for work that reads any of the shop's contracts. */
sr_error *sr_access_snapshot(const sr_call *call, sr_db_work *work, void *baton, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_customer_not_found(int64_t id, apr_pool_t *pool);

#endif
