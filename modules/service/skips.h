/* Lower quantities for the next order only. */
#ifndef SR_SERVICE_SKIPS_H
#define SR_SERVICE_SKIPS_H

#include "service/receipt.h"

/* Makes, changes or cancels the skips that the request's quantities ask for. */
sr_error *sr_skip_for_next_order(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool);

/* Gives the call's contract the skips that it had before such a change. */
sr_error *sr_undo_skip(sr_answer *answer, const sr_call *call, const char *removal_id,
                       apr_pool_t *pool);

/* ORDER_CLOSED while the contract is being charged, in a shop that allows skips. */
sr_error *sr_order_check_open(sr_db *db, const char *shop, const sr_rules *rules,
                              int64_t contract_id, apr_pool_t *pool);

#endif
