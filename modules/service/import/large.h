/* Inside the import: one that is too large for a single transaction. It is read and staged without
 * the writers' lock, committed in one short write, and then applied. */
#ifndef SR_SERVICE_IMPORT_LARGE_H
#define SR_SERVICE_IMPORT_LARGE_H

#include "service/import/staging.h"

bool sr_import_is_large(const sr_import *import);

/* Fills in the import's counts and remarks, unless the answer is a replay. */
sr_error *sr_import_large(sr_answer *answer, sr_import *import, sr_store *store, apr_pool_t *pool);

/* The part of its commit that stores its shops and their rules. */
sr_error *sr_import_staged_shops(sr_import *import, const sr_staging *staging, sr_db *db,
                                 apr_pool_t *pool);

#endif
