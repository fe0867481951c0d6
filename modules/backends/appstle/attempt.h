/* One removal or lowering, sent until its outcome is known. Sending it again is safe: its target
 * can go only once. */
#ifndef SR_BACKENDS_APPSTLE_ATTEMPT_H
#define SR_BACKENDS_APPSTLE_ATTEMPT_H

#include "backends/appstle/record.h"
#include "backends/appstle/refusal.h"

typedef struct sr_removal_attempt {
    const sr_call *call;
    sr_source source;
    const json_t *target;
    const char *method;
    const char *path;
    apr_time_t asked_at;
    const json_t *before; /* the view; NULL if there is none */
    /* The outcome: one or the other. */
    sr_landing landing;
    sr_refusal refusal;
} sr_removal_attempt;

/* Sets `before`, from memory or with a read. What Appstle will not show is still for it to decide.
 */
sr_error *sr_attempt_look_first(sr_removal_attempt *attempt, sr_session *session, apr_pool_t *pool);

/* For a shopper, a named customer or an If-Match, reads the contract afresh and checks them.
 * Otherwise *contract stays as it is. */
sr_error *sr_check_afresh(json_t **contract, const sr_call *call, sr_session *session,
                          int64_t contract_id, apr_pool_t *pool);

/* For an error from those two. It would say that nothing is removed, so it becomes
 * APPSTLE_OUTCOME_UNKNOWN while an earlier removal of the target may land. NULL passes through. */
sr_error *sr_attempt_doubt(sr_error *error, const sr_removal_attempt *attempt, const sr_turn *turn,
                           apr_pool_t *pool);

/* `intent` is from sr_intent_start(). After APPSTLE_OUTCOME_UNKNOWN the turn holds the intent;
 * after any other error nothing was removed. */
sr_error *sr_attempt_send(sr_removal_attempt *attempt, sr_turn *turn, sr_buffer *intent,
                          apr_pool_t *pool);

/* Gives the call's Idempotency-Key an answer that removed nothing more. */
sr_error *sr_keep_answer(const sr_call *call, const sr_answer *answer, apr_pool_t *pool);

#endif
