/* Opening and closing a connection. */
#ifndef SR_STORE_ENGINE_CONNECTION_H
#define SR_STORE_ENGINE_CONNECTION_H

#include "store/engine/db.h"
#include "store/engine/driver.h"

#define SR_PGSQL_PREFIX "pgsql:"

/* Loads the apr_dbd driver, so call it before any thread starts. Does not connect. */
sr_error *sr_database_init(sr_database *database, const char *spec, apr_pool_t *pool);

/* Refuses a database that is missing, foreign, or of another schema version. */
sr_error *sr_db_open(sr_db **db, const sr_database *database, sr_db_role role, apr_pool_t *pool);
void sr_db_close(sr_db *db);

#endif
