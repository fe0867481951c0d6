/* Keeps a SQLite connection to files that belong together. SQLite itself would lay a write-ahead
 * log over whatever file it finds beside it, go on writing to files that were deleted, and give a
 * log whose index (-shm) was deleted a second one. Each of those loses commits. */
#ifndef SR_STORE_ENGINE_SQLITE_GUARD_H
#define SR_STORE_ENGINE_SQLITE_GUARD_H

#include <sqlite3.h>
#include <stdbool.h>

#include "base/error.h"

typedef struct sr_guard sr_guard;

/* Before SQLite opens the database, since it would create a missing one. */
sr_error *sr_guard_check_claim(const char *database_path, apr_pool_t *pool);

/* `own_pool` must outlive the native connection. */
sr_guard *sr_guard_make(sqlite3 *native, apr_pool_t *own_pool);

/* Before the connection's first statement, and once it has opened the log. A writer gives its
 * `lock_fd`, and others -1. */
sr_error *sr_guard_admit(bool *may_pass_soon, sr_guard *guard, apr_pool_t *pool);
sr_error *sr_guard_watch(bool *may_pass_soon, sr_guard *guard, int lock_fd, apr_pool_t *pool);

/* False once a file is not the one that the connection opened. */
bool sr_guard_holds(sr_guard *guard);

/* The database is in place, and the log that has its last commits was deleted. */
bool sr_guard_has_lost_log(sr_guard *guard);

/* After each commit and each checkpoint of the connection, under the writers' lock. */
void sr_guard_note_commit(const sr_guard *guard);
void sr_guard_note_checkpoint(sr_guard *guard);

#endif
