/* Putting back in Shopify what a removal took, with a compensating draft. */
#ifndef SR_BACKENDS_SHOPIFY_UNDO_H
#define SR_BACKENDS_SHOPIFY_UNDO_H

#include "backends/remote/turn.h"
#include "backends/shopify/api/contracts.h"
#include "domain/edit/restore.h"
#include "domain/edit/undo.h"
#include "service/call.h"

sr_error *sr_shopify_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                  apr_pool_t *pool);

/* Takes one draft as far as it goes. Unless *is_done, read the contract and plan again. Of the
 * point, only the id and the mail count are used. */
sr_error *sr_shopify_try_restoring(bool *is_done, sr_answer *answer, const sr_call *call,
                                   sr_turn *turn, const sr_undo_point *point,
                                   const char *totals_before, const sr_restore_plan *plan,
                                   const sr_shopify_contract *fetched, apr_pool_t *pool);

#endif
