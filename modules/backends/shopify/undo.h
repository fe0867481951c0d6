/* Putting back in Shopify what a removal took, with a compensating draft. */
#ifndef SR_BACKENDS_SHOPIFY_UNDO_H
#define SR_BACKENDS_SHOPIFY_UNDO_H

#include "backends/remote/turn.h"
#include "backends/shopify/mirror.h"
#include "domain/restore.h"

sr_error *sr_shopify_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                  apr_pool_t *pool);

typedef struct sr_putting_back {
    const sr_call *call;
    sr_turn *turn;
    sr_undo_point point; /* its id and its count of mails */
    sr_shopify_contract fetched;
    sr_restoration restoration;
} sr_putting_back;

/* Takes one draft as far as it goes. Unless *is_done, read the contract and plan again. */
sr_error *sr_shopify_put_back(bool *is_done, sr_answer *answer, const sr_putting_back *work,
                              apr_pool_t *pool);

#endif
