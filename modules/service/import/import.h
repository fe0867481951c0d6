/* Getting data in: an upsert by id, all or nothing, in memory that does not grow with the input. */
#ifndef SR_SERVICE_IMPORT_IMPORT_H
#define SR_SERVICE_IMPORT_IMPORT_H

#include "service/import/request.h"

sr_error *sr_import_files(sr_import *import, sr_store *store, apr_pool_t *pool);

/* The same for the call's shop, answering with the report. */
sr_error *sr_import_upload(sr_answer *answer, const sr_call *call, sr_import *import,
                           apr_pool_t *pool);

#endif
