/* The intent of a draft that puts lines or a discount back. Adding is not idempotent, so only this
 * keeps it from being done twice. */
#ifndef SR_BACKENDS_SHOPIFY_RESTORE_INTENT_H
#define SR_BACKENDS_SHOPIFY_RESTORE_INTENT_H

#include "backends/remote/intent.h"
#include "backends/shopify/mirror.h"
#include "service/put_back.h"

const char *sr_restore_intent_make(const sr_putting_back *back, const sr_shopify_contract *fetched,
                                   apr_pool_t *pool);

bool sr_is_restore_intent(const json_t *intent);
bool sr_restore_intent_has_landed(const json_t *intent, const sr_shopify_contract *fetched,
                                  apr_pool_t *pool);

/* Of the turn's newest intent. Stores the contract, the events and the answer, and clears the
 * turn's intents, all at once. */
sr_error *sr_restore_intent_record(sr_answer *answer, sr_turn *turn,
                                   const sr_shopify_contract *fetched, apr_pool_t *pool);

#endif
