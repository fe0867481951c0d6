/* The schema's version. */
#ifndef SR_STORE_ENGINE_SCHEMA_H
#define SR_STORE_ENGINE_SCHEMA_H

#include "store/engine/db.h"
#include "store/engine/driver.h"

#define SR_SCHEMA_VERSION 3

/* 0 for an empty database. Refuses one that is foreign or newer, having only read it. */
sr_error *sr_schema_identify(int64_t *version, sr_db *db, apr_pool_t *pool);
sr_error *sr_schema_require_current(int64_t version, const sr_db *db, apr_pool_t *pool);

/* For each write transaction: a later release may have migrated the database meanwhile. */
sr_error *sr_schema_recheck(sr_db *db, apr_pool_t *pool);

#endif
