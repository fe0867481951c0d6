/* A commit that is about to be sent, with all that is needed to log it, mail it and answer it.
 * It is stored first, so that whoever learns the outcome can record it, even after a crash. The
 * request that made it records it by the very same path. */
#ifndef SR_SERVICE_LIVE_INTENT_H
#define SR_SERVICE_LIVE_INTENT_H

#include "service/live/mirror.h"
#include "service/receipt.h"

/* How far a request has got. */
typedef struct sr_progress {
    const char *removal_id;
    int removed_count;
    const char *results;    /* as in sr_removal_report */
    const char *mail_lines; /* waiting for the request's one mail */
    sr_totals totals_before;
    const char *delivery_price_kept;
} sr_progress;

/* A report that stops at the next line, with that failure. The caller adds the contract. */
sr_removal_report sr_progress_report(const sr_progress *progress, const sr_line_request *request,
                                     const sr_error *failure);

/* `plan` removes the request's next lines, after those that `progress` counts. */
const char *sr_intent_make(const sr_call *call, const sr_line_request *request,
                           const sr_progress *progress, const sr_plan *plan,
                           const sr_live_contract *live, apr_pool_t *pool);

/* A turn holds every intent that may still land, newest first. Their drafts were all opened on one
 * revision, so at most one will. Either argument may be empty. */
const char *sr_intents_join(const char *newer, const char *older, apr_pool_t *pool);

sr_error *sr_intent_is_applied(bool *is_applied, const char *intent, const sr_live_contract *live,
                               apr_pool_t *pool);

typedef struct sr_recorded {
    sr_progress progress;
    sr_answer answer; /* as if the request ended here */
} sr_recorded;

/* Stores the contract, the events and the answer, and clears the turn's intent, all at once.
 * `goes_on` holds back the messages that the request's later lines will replace. */
sr_error *sr_intent_record(sr_recorded *recorded, const sr_shop *shop, sr_turn *turn,
                           const sr_live_contract *live, bool goes_on, apr_pool_t *pool);

/* Deals with the intents that earlier holders of the turn left: records one that `live` shows,
 * forgets those that can no longer land, and leaves the rest. `live` is NULL if the contract is
 * gone. */
sr_error *sr_intent_settle(const sr_shop *shop, sr_turn *turn, const sr_live_contract *live,
                           apr_pool_t *pool);

#endif
