/* Turns at editing something in Shopify, shared by every process and host. A turn is a lease, not
 * a database lock, so it may be held across network calls and ends by itself after a crash. */
#ifndef SR_STORE_TABLES_TURNS_H
#define SR_STORE_TABLES_TURNS_H

#include "store/store.h"

/* The subject of the access token's renewal. A contract's is its id, a group's its negated id. */
#define SR_TOKEN_TURN 0

typedef struct sr_turn {
    sr_store *store;
    const char *shop;
    int64_t subject;
    const char *idempotency_key; /* the taker's; may be NULL */
    apr_interval_time_t length;
    /* Set by taking it. */
    const char *owner;
    apr_time_t expires_at;
    const char *intent; /* a commit whose outcome is not yet recorded; empty if there is none */
} sr_turn;

/* Waits up to `patience`, then fails with IDEMPOTENCY_KEY_IN_USE if the holder has the same key,
 * and otherwise with SHOPIFY_UNAVAILABLE. */
sr_error *sr_turn_take(sr_turn *turn, apr_interval_time_t patience, apr_pool_t *pool);

/* Stores the intent and starts the lease afresh. Fails if the turn has passed to someone else. */
sr_error *sr_turn_renew(sr_turn *turn, const char *intent, apr_pool_t *pool);
/* The same within a write. The caller updates turn->intent once that has been committed. */
sr_error *sr_turn_renew_in(sr_db *db, sr_turn *turn, const char *intent, apr_pool_t *pool);

/* A stored intent stays for the next taker. A failure is only logged: the lease will run out. */
void sr_turn_release(const sr_turn *turn, apr_pool_t *pool);

/* A few contract ids whose turn nobody holds and nobody has cleared. */
sr_error *sr_turns_abandoned(sr_rows *ids, sr_store *store, const char *shop, apr_pool_t *pool);

/* *token is NULL if there is none, or it is due for renewal. */
sr_error *sr_token_load(const char **token, sr_store *store, const char *shop,
                        const char *client_id, apr_pool_t *pool);
sr_error *sr_token_save(sr_store *store, const char *shop, const char *client_id, const char *token,
                        apr_time_t renew_at, apr_pool_t *pool);

#endif
