/* Inside the import: judges one record against the store, without writing. */
#ifndef SR_SERVICE_IMPORT_REHEARSAL_H
#define SR_SERVICE_IMPORT_REHEARSAL_H

#include "service/import/importer.h"

sr_error *sr_rehearse(sr_rehearsal *rehearsal, const sr_import *import, sr_store *store,
                      const sr_staged_record *record, apr_pool_t *pool);

#endif
