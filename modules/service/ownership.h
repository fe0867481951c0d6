/* A shopper reaches only their own contracts, and any other answers as one that does not exist.
 * A push can change the owner at any moment, so the gate's check is repeated with these. */
#ifndef SR_SERVICE_OWNERSHIP_H
#define SR_SERVICE_OWNERSHIP_H

#include "service/call.h"

/* For the call's contract, as it has just been read. Also against a customer that it names. */
sr_error *sr_check_owner(const sr_call *call, int64_t customer_id, apr_pool_t *pool);

/* The same for the stored one. It passes a call without a contract, and one at a gateway, whose
 * store has none. */
sr_error *sr_check_stored_owner(sr_db *db, const sr_call *call, apr_pool_t *pool);

#endif
