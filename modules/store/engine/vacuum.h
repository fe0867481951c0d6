/* Getting erased text out of a SQLite database's files. secure_delete zeroes what is deleted, but
 * not the stale copies of rows in the unused middle of pages. Only VACUUM drops those, and it shuts
 * writers out while it copies the database. For PostgreSQL these do nothing. */
#ifndef SR_STORE_ENGINE_VACUUM_H
#define SR_STORE_ENGINE_VACUUM_H

#include "store/engine/db.h"

#define SR_DEFAULT_MAX_VACUUM_BYTES (256 << 20)
#define SR_MOST_VACUUM_BYTES (64LL << 30)
#define SR_AWAITS_VACUUM "the database's file may hold erased data until subremovectl vacuum is run"

/* For each transaction that erases: the file then awaits a vacuum, also after a crash. */
sr_error *sr_vacuum_request(sr_db *db, apr_pool_t *pool);

/* *request is 0 if none is awaited, and changes with each one. */
sr_error *sr_vacuum_awaited(int64_t *request, sr_db *db, apr_pool_t *pool);

/* A write to a SQLite file that changes nothing. */
sr_error *sr_vacuum_rewrite_mark(sr_db *db, apr_pool_t *pool);

typedef enum sr_vacuum_outcome {
    SR_VACUUM_DONE,
    SR_VACUUM_TOO_LARGE,
    SR_VACUUM_HINDERED /* by a reader of older data; another attempt goes on from there */
} sr_vacuum_outcome;

/* Does nothing to a file that is clean. Needs the writers' lock, and no open transaction. */
sr_error *sr_vacuum_attempt(sr_vacuum_outcome *outcome, sr_db *db, int64_t max_bytes,
                            apr_pool_t *pool);

#endif
