/* Putting back in Shopify what an edit took, with a compensating draft. */
#ifndef SR_BACKENDS_SHOPIFY_UNDO_H
#define SR_BACKENDS_SHOPIFY_UNDO_H

#include "backends/remote/turn.h"
#include "backends/shopify/api/contracts.h"
#include "service/put_back.h"

sr_error *sr_shopify_put_back(sr_answer *answer, const sr_call *call,
                              const sr_put_back_request *request, apr_pool_t *pool);

/* Takes one draft as far as it goes. Unless *is_done, read the contract and plan again. Of the
 * point, only the id and the mail count are used. */
sr_error *sr_shopify_try_restoring(bool *is_done, sr_answer *answer, const sr_putting_back *back,
                                   sr_turn *turn, const sr_shopify_contract *fetched,
                                   apr_pool_t *pool);

#endif
