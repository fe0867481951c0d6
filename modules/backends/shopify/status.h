/* Pausing and resuming a contract in Shopify for a bulk removal. As with a draft, an intent is
 * stored first. */
#ifndef SR_BACKENDS_SHOPIFY_STATUS_H
#define SR_BACKENDS_SHOPIFY_STATUS_H

#include "backends/remote/turn.h"
#include "backends/shopify/api/contracts.h"

/* `taken` is the result's for a pause, and NULL to resume. After SHOPIFY_OUTCOME_UNKNOWN the turn
 * holds the intent; after any other error nothing has changed. */
sr_error *sr_shopify_change_status(const sr_call *call, sr_turn *turn,
                                   const sr_shopify_contract *fetched, const char *taken,
                                   apr_pool_t *pool);

bool sr_is_status_intent(const json_t *intent);
bool sr_status_intent_has_landed(const json_t *intent, const sr_shopify_contract *fetched);
/* Of the turn's newest intent. Stores the contract, the events and the job's row, and clears the
 * turn's intents, all at once. */
sr_error *sr_status_intent_record(sr_turn *turn, const sr_shopify_contract *fetched,
                                  apr_pool_t *pool);

#endif
