/* Inside the import: a dry run. Its records go the way that they would, in transactions that are
 * rolled back, so its report cannot differ from the real one. */
#ifndef SR_SERVICE_IMPORT_DRY_RUN_H
#define SR_SERVICE_IMPORT_DRY_RUN_H

#include "service/import/request.h"

sr_error *sr_import_dry_run(sr_import *import, sr_store *store, apr_pool_t *pool);

#endif
