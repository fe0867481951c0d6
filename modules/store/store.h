/* A database as one process sees it: a pool of readers and a queue of writes.
 * Any thread may read or write. Create it after the fork. */
#ifndef SR_STORE_STORE_H
#define SR_STORE_STORE_H

#include <apr_time.h>

#include "store/engine/write.h"
#include "store/migrations/migration.h"

typedef struct sr_store sr_store;

/* Connects only when it is used, and again after any failure. Idle connections close, and the
 * writer's thread ends with the last. `patience` bounds the wait for a reader, for a turn to write
 * and, up to a minute, for each answer of a server. Closes with the pool. */
sr_error *sr_store_create(sr_store **store, const char *spec, apr_interval_time_t patience,
                          apr_pool_t *pool);

/* Creates the schema in a new or empty database, and upgrades an older one if that is allowed. */
sr_error *sr_store_migrate(sr_migration *migration, sr_store *store, apr_pool_t *pool);

/* Copies a SQLite database of this or an older schema, also while it is in use. */
sr_error *sr_store_backup(sr_store *store, const char *path, apr_pool_t *pool);

apr_interval_time_t sr_store_patience(const sr_store *store);
bool sr_store_is_sqlite(const sr_store *store);
/* Whether it is a SQLite database that has yet to be created. */
bool sr_store_lacks_file(const sr_store *store);

/* Whether this process has used it of late. */
bool sr_store_is_open(const sr_store *store);
/* After a write that no other is likely to follow: closes its connection now. */
void sr_store_dismiss_writer(sr_store *store);

/* Runs `work` on a connection. If that turns out to have died while idle, runs it once more. */
sr_error *sr_store_read(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool);

/* The same, for reads that must all see one moment. */
sr_error *sr_store_snapshot(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool);

/* From now on snapshots take turns with the emptying of SQLite's log: see log_limit.h. For a
 * program whose snapshots last seconds at most, before its threads start. */
void sr_store_limit_log(sr_store *store);

/* One statement's rows. */
sr_error *sr_store_select(sr_rows *rows, sr_store *store, const char *sql, sr_arguments arguments,
                          apr_pool_t *pool);

/* For lookout.c. */
const struct sr_database *sr_store_database(const sr_store *store);

/* For staged_imports.c and maintenance.c: times on the monotonic clock. */
_Atomic apr_time_t *sr_store_no_import_until(sr_store *store);
_Atomic apr_time_t *sr_store_writable_until(sr_store *store);

/* Runs the work on the writer's thread while the caller waits, in a transaction shared with
 * whatever else is queued. NULL means that it is on disk. If the work fails, nothing of it is. */
sr_error *sr_store_write(sr_store *store, const sr_write *write, apr_pool_t *pool);

/* One statement as a write of its own, with no subject. */
sr_error *sr_store_run(sr_store *store, const char *sql, sr_arguments arguments, apr_pool_t *pool);

#endif
