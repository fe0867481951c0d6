/* Logging and answering a change whose outcome is known, from its intent alone. */
#ifndef SR_BACKENDS_APPSTLE_RECORD_H
#define SR_BACKENDS_APPSTLE_RECORD_H

#include "backends/appstle/reading.h"
#include "backends/remote/intent.h"

/* The kind of intent that is no removal. */
#define SR_FORWARDED "forwarded"

/* The source that a removal's intent names. Its kind is NULL for a forwarded change. */
sr_source sr_intent_source(const json_t *intent, apr_pool_t *pool);

/* Whether the record lacks something that the intent saw, and set out to remove. */
bool sr_intent_has_landed(const json_t *intent, const json_t *record, apr_pool_t *pool);

typedef struct sr_landing {
    const json_t *record; /* as the removal left it; NULL after a removal from all groups */
    bool is_presumed;     /* no read showed it in time, so it is an earlier one less the target */
    /* Set by recording it. */
    sr_progress progress;
    sr_answer answer; /* as if the request ended here */
} sr_landing;

/* In one write: the events, the answer, and the turn's intents without those for the same target.
 */
sr_error *sr_record_removal(sr_landing *landing, sr_turn *turn, const json_t *intent,
                            apr_pool_t *pool);

/* The contract with the report's `removal`. */
sr_answer sr_landing_answer(const sr_landing *landing, sr_removal_report report, apr_pool_t *pool);

/* Logs a forwarded change, and gives its Idempotency-Key the answer. A NULL reply leaves both as
 * unknown. */
sr_error *sr_record_forwarded(sr_turn *turn, const json_t *intent, const sr_appstle_reply *reply,
                              const sr_answer *answer, apr_pool_t *pool);

/* The turn's intents but those for the same target. */
sr_error *sr_other_intents(const char **others, const sr_turn *turn, const json_t *intent,
                           apr_pool_t *pool);

#endif
