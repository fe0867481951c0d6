/* Creating and upgrading a database. N.sql takes one from schema version N-1 to N. */
#ifndef SR_STORE_MIGRATIONS_MIGRATE_H
#define SR_STORE_MIGRATIONS_MIGRATE_H

#include "store/engine/connection.h"
#include "store/migrations/migration.h"

/* One transaction, so that a kill leaves the database as it was. */
sr_error *sr_schema_migrate(sr_migration *migration, const sr_database *database, apr_pool_t *pool);

/* The schema alone, without converting any text. */
sr_error *sr_schema_run_scripts(sr_db *db, const sr_migration *migration, apr_pool_t *pool);

#endif
