/* Rewrites the texts that storage format 1 stored, in a schema that is already current. */
#ifndef SR_STORE_MIGRATIONS_FROM_FORMAT_1_H
#define SR_STORE_MIGRATIONS_FROM_FORMAT_1_H

#include "store/migrations/migration.h"

/* A damaged record is left as it is, with a warning in the log, so that it holds up no other. */
sr_error *sr_convert_format_1(sr_db *db, const sr_migration *migration, apr_pool_t *pool);

#endif
