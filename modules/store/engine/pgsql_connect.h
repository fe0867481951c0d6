/* Inside the PostgreSQL driver: making a connection, and how long any call may wait. */
#ifndef SR_STORE_ENGINE_PGSQL_CONNECT_H
#define SR_STORE_ENGINE_PGSQL_CONNECT_H

#include "store/engine/db.h"
#include "store/engine/driver.h"

/* Sets db->handle. No error quotes a password. */
sr_error *sr_pgsql_connect(sr_db *db, apr_pool_t *pool);

/* From one of libpq's messages. */
SR_NEVER_NULL sr_error *sr_pgsql_error(const char *complaint, apr_pool_t *pool);

/* An error if a call that began at `start` may wait no longer. */
sr_error *sr_pgsql_check_wait(const sr_db *db, apr_time_t start, apr_pool_t *pool);

#endif
