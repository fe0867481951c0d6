/* The outbox's rows. One subject's rows go to a destination strictly in order: a row is ready
 * only when no earlier one is pending. */
#ifndef SR_STORE_TABLES_OUTBOX_H
#define SR_STORE_TABLES_OUTBOX_H

#include <apr_tables.h>
#include <apr_time.h>

#include "store/store.h"

/* Any other destination is a webhook's. */
#define SR_MAIL_DESTINATION "mail"
#define SR_SHOPIFY_DESTINATION "shopify"

/* How long a row is retried before it is kept as failed. */
#define SR_OUTBOX_LIFETIME apr_time_from_sec(3 * 86400)

typedef struct sr_message {
    const char *destination;
    int64_t subject; /* a contract's id, or a group's negated */
    const char *event_type;
    const char *message_id;
    const char *removal_id;
    const char *change_id; /* a webhook's, from sr_feed_id(); may be empty */
    const char *change;    /* as JSON, once sr_queue_lease() has found it */
    const char *payload;   /* JSON; may be empty */
    const char *state;    /* the contract's encoded state; empty if the message needs no contract */
    const char *document; /* empty for the contract's stored one */
    int64_t customer_id;  /* these two are for saving */
    int64_t job_id;
    apr_time_t created_at;
    apr_time_t held_until; /* 0 to be due at once */
} sr_message;

typedef struct sr_leased_message {
    sr_message message;
    int64_t id;
    const char *lease;
    int64_t attempts; /* this one included */
    apr_time_t expires_at;
} sr_leased_message;

typedef struct sr_outbox_depth {
    int64_t pending;
    int64_t failed;
    apr_time_t oldest_created_at; /* 0 if nothing is pending */
} sr_outbox_depth;

sr_error *sr_outbox_insert(sr_db *db, const char *shop, const sr_message *message,
                           apr_pool_t *pool);

/* The ids of up to `limit` rows that are ready. */
sr_error *sr_outbox_ready(sr_rows *ids, sr_db *db, const char *shop, const char *destination,
                          int limit, apr_pool_t *pool);

/* Leases up to `limit` ready rows, or a few megabytes, as sr_leased_message, with their documents
 * filled in. */
sr_error *sr_outbox_lease(apr_array_header_t **leased, sr_db *db, const char *shop,
                          const char *destination, int limit, apr_interval_time_t duration,
                          apr_pool_t *pool);

/* Unless the lease has passed to someone else. */
sr_error *sr_outbox_renew(sr_db *db, const sr_leased_message *leased, apr_interval_time_t duration,
                          apr_pool_t *pool);

/* The row can then no longer be withdrawn. */
sr_error *sr_outbox_note_possible_arrival(sr_db *db, int64_t id, apr_pool_t *pool);

/* Ends the lease, unless it has passed to someone else. `failure` is NULL after a delivery; after
 * a failure the row is due again at `retry_at`, or is kept as failed if that is 0. */
sr_error *sr_outbox_settle(sr_db *db, const char *shop, const sr_leased_message *leased,
                           const char *failure, apr_time_t retry_at, apr_pool_t *pool);

/* Deletes the removal's rows for that destination, other than those that may have been sent. */
sr_error *sr_outbox_withdraw(int *withdrawn, sr_db *db, const char *shop, const char *destination,
                             int64_t contract_id, const char *removal_id, apr_pool_t *pool);

/* Sets when the subject's pending rows for that destination are due. */
sr_error *sr_outbox_move_queue(sr_db *db, const char *shop, const char *destination,
                               int64_t subject, apr_time_t due_at, apr_pool_t *pool);

/* Makes a pending or failed row due now, along with the rest of its queue. */
sr_error *sr_outbox_retry(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_outbox_retry_failed(int *count, sr_db *db, const char *shop, apr_pool_t *pool);
sr_error *sr_outbox_redirect(int *count, sr_db *db, const char *shop, const char *from,
                             const char *to, apr_pool_t *pool);

/* Refuses a row that is unknown, delivered or being sent. */
sr_error *sr_outbox_check_discardable(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);
sr_error *sr_outbox_discard(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);
/* That destination's rows or, given NULL, the failed ones. Rows that are being sent stay. */
sr_error *sr_outbox_discard_many(int *count, sr_db *db, const char *shop, const char *destination,
                                 apr_pool_t *pool);

/* Whether a row of that type is due, and not leased. */
sr_error *sr_outbox_has_due(bool *has_due, sr_store *store, const char *shop,
                            const char *destination, const char *event_type, apr_pool_t *pool);

sr_error *sr_outbox_measure(sr_outbox_depth *depth, sr_db *db, const char *shop, apr_pool_t *pool);

#endif
