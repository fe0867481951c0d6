/* One database connection. It belongs to one thread at a time and never crosses a fork.
 * Statements come from the .sql files by way of statements.h; every value is bound. */
#ifndef SR_STORE_ENGINE_DB_H
#define SR_STORE_ENGINE_DB_H

#include "store/engine/value.h"

/* For a statement that returns rows. */
sr_error *sr_db_select(sr_rows *rows, sr_db *db, const char *sql, sr_arguments arguments,
                       apr_pool_t *pool);
/* The first row, or NULL. */
sr_error *sr_db_select_one(const sr_value **row, sr_db *db, const char *sql, sr_arguments arguments,
                           apr_pool_t *pool);
sr_error *sr_db_finds_row(bool *is_found, sr_db *db, const char *sql, sr_arguments arguments,
                          apr_pool_t *pool);
/* For a statement that returns none. `changed` may be NULL. */
sr_error *sr_db_run(int *changed, sr_db *db, const char *sql, sr_arguments arguments,
                    apr_pool_t *pool);

/* For one that nearly always changes a row. A repeatable write may be told so before the database
 * has answered; if that was wrong, it is rolled back and run again. */
sr_error *sr_db_run_likely(bool *has_changed, sr_db *db, const char *sql, sr_arguments arguments,
                           apr_pool_t *pool);

/* For a write on PostgreSQL. Has the statement run once for the shop, just before the commit and
 * under a lock on that shop which lasts until then. So it runs in the order of the commits, and
 * must wait for nothing else. It may also run when the write has been rolled back. */
void sr_db_run_at_commit(sr_db *db, const char *sql, const char *shop);

typedef sr_error *sr_db_work(sr_db *db, void *baton, apr_pool_t *pool);

/* Visits any number of rows in bounded memory. The statement takes the shop, the last id seen and
 * `kind`, and returns the next few rows with their ids first. */
typedef sr_error *sr_row_visitor(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool);
sr_error *sr_db_walk(sr_db *db, const char *sql, const char *shop, const char *kind,
                     sr_row_visitor *visit, void *baton, apr_pool_t *pool);

bool sr_db_is_sqlite(const sr_db *db);

/* Of a statement that has a form for each driver. */
#define SR_DRIVERS_SQL(db, name) (sr_db_is_sqlite(db) ? SQL_SQLITE_##name : SQL_PGSQL_##name)

#endif
