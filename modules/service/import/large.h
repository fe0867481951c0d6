/* Inside the import: one that is too large for a single transaction. It is read and staged without
 * the writers' lock, committed in one short write, and then applied. */
#ifndef SR_SERVICE_IMPORT_LARGE_H
#define SR_SERVICE_IMPORT_LARGE_H

#include "service/import/request.h"

bool sr_import_is_large(const sr_import *import);

/* Fills in the import's counts and remarks, unless the answer is a replay. */
sr_error *sr_import_large(sr_answer *answer, sr_import *import, sr_store *store, apr_pool_t *pool);

#endif
