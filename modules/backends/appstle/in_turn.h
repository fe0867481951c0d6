/* A change's turn at Appstle, and what earlier holders of it left undone. */
#ifndef SR_BACKENDS_APPSTLE_IN_TURN_H
#define SR_BACKENDS_APPSTLE_IN_TURN_H

#include "backends/appstle/record.h"

typedef sr_error *sr_turn_work(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool);

/* Queues up, settles what it can of earlier intents, and runs the work unless the call's
 * Idempotency-Key has an answer by then. With the subject 0, nothing else is about the same thing.
 */
sr_error *sr_appstle_in_turn(sr_answer *answer, const sr_call *call, int64_t subject,
                             sr_turn_work *work, void *baton, apr_pool_t *pool);

/* As sr_backend's recover(). */
sr_error *sr_appstle_recover(const sr_shop *shop, apr_pool_t *pool);

#endif
