/* Opening and closing a connection. */
#ifndef SR_STORE_ENGINE_CONNECTION_H
#define SR_STORE_ENGINE_CONNECTION_H

#include "store/engine/db.h"
#include "store/engine/driver.h"

#define SR_PGSQL_PREFIX "pgsql:"

/* A connection that has not been used for this long is closed. */
#define SR_IDLE_CONNECTION_TIME apr_time_from_sec(10)

/* Loads the apr_dbd driver, so call it before any thread starts. Does not connect. */
sr_error *sr_database_init(sr_database *database, const char *spec, apr_pool_t *pool);

/* Refuses a database that is missing, foreign, or of another schema version. */
sr_error *sr_db_open(sr_db **db, const sr_database *database, sr_db_role role, apr_pool_t *pool);
void sr_db_close(sr_db *db);

/* Fails if, before or after it, the connection no longer leads to the database that was named. */
sr_error *sr_db_commit(sr_db *db, apr_pool_t *pool);

/* Whether the driver's lock(), which returned `status`, has given the writers' lock. */
sr_error *sr_db_check_lock(sr_db *db, apr_status_t status, apr_pool_t *pool);

#endif
