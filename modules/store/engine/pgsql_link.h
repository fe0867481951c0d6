/* Inside the PostgreSQL driver: waiting for the server's answers within a deadline. Statements that
 * are deferred go in libpq's pipeline, and share the round trip of the next one that is not. */
#ifndef SR_STORE_ENGINE_PGSQL_LINK_H
#define SR_STORE_ENGINE_PGSQL_LINK_H

#include <libpq-fe.h>

#include "store/engine/driver.h"

/* For the connection's driver_state. */
void *sr_pgsql_link_make(PGconn *native, apr_pool_t *pool);
PGconn *sr_pgsql_native(const sr_db *db);

/* Ahead of a prepared statement. Anything else needs sr_pgsql_await_deferred() first. */
sr_error *sr_pgsql_prepare_to_send(sr_db *db, bool is_deferred, apr_pool_t *pool);

/* After sending. `result` is NULL for a statement that is deferred. It lives as long as the pool,
 * or until it is freed. */
sr_error *sr_pgsql_await(PGresult **result, int was_sent, sr_db *db, apr_pool_t *pool);
/* Of the statement that was just deferred: if it changes no row, `presumed_wrongly` is set. */
void sr_pgsql_presume_change(sr_db *db);

void sr_pgsql_free(PGresult *result, apr_pool_t *pool);

sr_error *sr_pgsql_await_deferred(sr_db *db, apr_pool_t *pool);

#endif
