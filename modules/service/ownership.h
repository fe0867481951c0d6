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

/* Of a call by a shopper. */
int64_t sr_shopper_id(const sr_call *call);

/* Whether the call's principal made that change. False if it is no longer known. */
sr_error *sr_is_own_change(bool *is_own, sr_db *db, const sr_call *call, const char *removal_id,
                           apr_pool_t *pool);

/* On their own contract, a shopper may do only what the shop allows, and nothing once it has ended.
 * Anyone else passes. `effects` are bits of sr_effect. */
sr_error *sr_check_shopper(const sr_call *call, const sr_document *document, unsigned effects,
                           apr_pool_t *pool);
sr_error *sr_check_shoppers_edit(const sr_call *call, const sr_contract *contract,
                                 const sr_edit *edit, apr_pool_t *pool);

#endif
