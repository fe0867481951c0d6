/* A private SQLite database with our schema, for what a large import must remember while it reads.
 * It is a temporary file without a name, so a kill leaves nothing behind. */
#ifndef SR_STORE_ENGINE_SCRATCH_H
#define SR_STORE_ENGINE_SCRATCH_H

#include "store/engine/db.h"

/* Closes with the pool. */
sr_error *sr_scratch_open(sr_db **db, apr_pool_t *pool);

/* Which contract a record belongs to; 0 if that has not been put. */
sr_error *sr_scratch_owner(int64_t *contract_id, sr_db *db, const char *shop, int kind, int64_t id,
                           apr_pool_t *pool);
sr_error *sr_scratch_owner_put(sr_db *db, const char *shop, int kind, int64_t id,
                               int64_t contract_id, apr_pool_t *pool);

#endif
