/* Taking turns at changing something upstream. */
#ifndef SR_BACKENDS_REMOTE_TURN_H
#define SR_BACKENDS_REMOTE_TURN_H

#include "backends/remote/session.h"
#include "store/tables/turns.h"

/* The subject of an access token's renewal. */
#define SR_TOKEN_TURN 0

typedef struct sr_turn {
    sr_session *session;
    sr_lease lease;
    const char *intent; /* changes whose outcome is not yet recorded; empty if there are none */
} sr_turn;

/* Takes the turn for one deadline's work. Unless the upstream has a limit of writes, the clock then
 * restarts. If the deadline passes first, it fails with IDEMPOTENCY_KEY_IN_USE if the holder has
 * the same key, and otherwise as unavailable. */
sr_error *sr_turn_take(sr_turn *turn, sr_session *session, int64_t subject,
                       const char *idempotency_key, apr_pool_t *pool);

/* Stores the intent and starts the lease afresh. Fails if the turn has passed to someone else. */
sr_error *sr_turn_renew(sr_turn *turn, const char *intent, apr_pool_t *pool);

/* The same within a write. The caller updates turn->intent once that has been committed. */
sr_error *sr_turn_renew_in(sr_db *db, const sr_turn *turn, const char *intent, apr_pool_t *pool);

/* A stored intent stays for the next taker. A failure is only logged: the lease will run out. */
void sr_turn_release(const sr_turn *turn, apr_pool_t *pool);

#endif
