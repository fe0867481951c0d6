/* The intent of a draft's commit. The request that made it records it by the very same path as
 * recovery does. */
#ifndef SR_BACKENDS_SHOPIFY_REMOVAL_INTENT_H
#define SR_BACKENDS_SHOPIFY_REMOVAL_INTENT_H

#include "backends/remote/intent.h"
#include "backends/shopify/mirror.h"

/* `plan` removes the request's next lines, after those that `progress` counts. `whole_plan` removes
 * those too, from the contract as the request found it; NULL rules undo out. */
const char *sr_removal_intent_make(const sr_call *call, const sr_edit_request *request,
                                   const sr_progress *progress, const sr_plan *plan,
                                   const sr_plan *whole_plan, const sr_shopify_contract *fetched,
                                   const sr_rules *rules, apr_pool_t *pool);

/* Of an element of the intent's `steps`. */
sr_edit_kind sr_intent_step_kind(const json_t *intent, const json_t *step);

bool sr_removal_intent_has_landed(const json_t *intent, const sr_shopify_contract *fetched,
                                  apr_pool_t *pool);

typedef struct sr_recorded {
    sr_progress progress;
    sr_answer answer; /* as if the request ended here */
} sr_recorded;

/* Stores the contract, the events and the answer, and clears the turn's intent, all at once.
 * `goes_on` holds back the messages that the request's later lines will replace. */
sr_error *sr_removal_intent_record(sr_recorded *recorded, const sr_shop *shop, sr_turn *turn,
                                   const sr_shopify_contract *fetched, bool goes_on,
                                   apr_pool_t *pool);

#endif
