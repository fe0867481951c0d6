/* Whose turn it is to change something at an upstream, shared by every process and host. A turn is
 * a lease, not a database lock, so it may be held across network calls and ends by itself after a
 * crash. */
#ifndef SR_STORE_TABLES_TURNS_H
#define SR_STORE_TABLES_TURNS_H

#include "store/store.h"

typedef struct sr_lease {
    const char *shop;
    int64_t subject; /* a contract's id, or a group's negated */
    const char *owner;
    apr_interval_time_t length;
} sr_lease;

/* *intent is what earlier holders left, or NULL if someone has the turn. */
sr_error *sr_lease_take(const char **intent, sr_db *db, const sr_lease *lease, apr_pool_t *pool);

/* NULL if nobody has the subject's turn. */
sr_error *sr_lease_holder(const char **owner, sr_store *store, const sr_lease *lease,
                          apr_pool_t *pool);

/* Without taking the turn. Empty if there is none. */
sr_error *sr_lease_intent(const char **intent, sr_store *store, const char *shop, int64_t subject,
                          apr_pool_t *pool);

/* Stores the intent and starts the lease afresh, unless that has passed to someone else. */
sr_error *sr_lease_renew(bool *is_held, sr_db *db, const sr_lease *lease, const char *intent,
                         apr_pool_t *pool);

/* A stored intent stays for the next taker. */
sr_error *sr_lease_end(sr_db *db, const sr_lease *lease, apr_pool_t *pool);

/* A few subjects whose turn nobody holds and nobody has cleared. */
sr_error *sr_leases_abandoned(sr_rows *subjects, sr_store *store, const char *shop,
                              apr_pool_t *pool);

/* The subjects that have a change under way, or one whose outcome is not yet known. */
sr_error *sr_leases_with_intents(sr_rows *subjects, sr_db *db, const char *shop, apr_pool_t *pool);
/* Whether an intent that nobody holds has that word, which is letters and digits. */
sr_error *sr_lease_abandoned_with(bool *is_found, sr_db *db, const char *shop, const char *word,
                                  apr_pool_t *pool);
/* Their intents are lost. */
sr_error *sr_leases_forget_abandoned(sr_store *store, const char *shop, apr_pool_t *pool);

/* The queue, for an upstream that takes only `width` changes at once. A place starts as 0, for one
 * that would join the end. */

/* Whether no earlier change is on the same subject, and fewer than `width` are on others. */
sr_error *sr_lease_is_due(bool *is_due, sr_db *db, const sr_lease *lease, int64_t place,
                          int64_t width, apr_pool_t *pool);

/* Joins, or keeps the place for `duration` more. */
sr_error *sr_lease_wait(int64_t *place, sr_db *db, const sr_lease *lease,
                        apr_interval_time_t duration, apr_pool_t *pool);

sr_error *sr_lease_stop_waiting(sr_db *db, const sr_lease *lease, apr_pool_t *pool);

#endif
