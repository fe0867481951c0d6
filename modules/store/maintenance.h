/* Looking after the database as a whole. */
#ifndef SR_STORE_MAINTENANCE_H
#define SR_STORE_MAINTENANCE_H

#include <apr_tables.h>

#include "store/engine/vacuum.h"
#include "store/store.h"

typedef struct sr_retention {
    const char *shop;
    apr_interval_time_t duration; /* of its activity and its failed deliveries */
} sr_retention;

/* Deletes a bounded number of delivered messages and expired idempotency keys, and of what has
 * outlived one of the sr_retention. *has_more says that another round is worthwhile. */
sr_error *sr_store_prune(bool *has_more, sr_store *store, apr_interval_time_t undo_window,
                         const apr_array_header_t *retentions, apr_pool_t *pool);

/* Does the vacuum that a SQLite file awaits, unless it has over `max_bytes`, which sets *is_left.
 * Erasures that are under way, in any process, get a moment to finish and share it. */
sr_error *sr_store_vacuum(bool *is_left, sr_store *store, int64_t max_bytes, apr_pool_t *pool);

/* Whether or not one is awaited, and at any size. Refuses PostgreSQL. */
sr_error *sr_store_vacuum_now(sr_store *store, apr_pool_t *pool);

/* Adds a sentence to `problems` for each fault in the file or between tables. */
sr_error *sr_db_check(apr_array_header_t *problems, sr_db *db, apr_pool_t *pool);

/* Fails unless the database answers, with the right schema, and has just taken a write. */
sr_error *sr_store_ping(sr_store *store, apr_pool_t *pool);

#endif
