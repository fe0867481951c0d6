/* Finding out what became of the intents in a contract's turn, of whatever kind. */
#ifndef SR_BACKENDS_SHOPIFY_SETTLE_H
#define SR_BACKENDS_SHOPIFY_SETTLE_H

#include "backends/remote/turn.h"
#include "backends/shopify/mirror.h"

/* Of the newest. */
sr_error *sr_intent_is_applied(bool *is_applied, const char *intents,
                               const sr_shopify_contract *fetched, apr_pool_t *pool);

/* sr_mirror_fetch() for the turn's holder. Records an earlier intent that the contract shows,
 * forgets those that can no longer land, and leaves the rest. */
sr_error *sr_fetch_and_settle(sr_shopify_contract *fetched, sr_mirror_view *view, sr_turn *turn,
                              apr_pool_t *pool);

/* As in sr_backend: the intents that the contract's turn still holds. */
sr_error *sr_shopify_put_unknown_outcomes(sr_buffer *list, const sr_shop *shop, int64_t contract_id,
                                          apr_pool_t *pool);

/* Whether a dry run must not write what it reads. A shopper's page is drawn from the mirror, and
 * would go on showing what its previews find to be out of date. */
static inline bool sr_leaves_mirror(const sr_call *call)
{
    return !sr_is_shopper(&call->principal);
}

#endif
