/* Putting back in Shopify what a removal took, with a compensating draft. */
#ifndef SR_BACKENDS_SHOPIFY_UNDO_H
#define SR_BACKENDS_SHOPIFY_UNDO_H

#include "service/call.h"

sr_error *sr_shopify_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                  apr_pool_t *pool);

#endif
