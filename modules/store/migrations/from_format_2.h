/* The part of migration 3 that has to read stored texts. See 3.sql for the rest. */
#ifndef SR_STORE_MIGRATIONS_FROM_FORMAT_2_H
#define SR_STORE_MIGRATIONS_FROM_FORMAT_2_H

#include "store/migrations/migration.h"

sr_error *sr_convert_format_2(sr_db *db, const sr_migration *migration, apr_pool_t *pool);

#endif
