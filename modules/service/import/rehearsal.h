/* Inside the import: judges a large one's records without writing, in case none of them is news. */
#ifndef SR_SERVICE_IMPORT_REHEARSAL_H
#define SR_SERVICE_IMPORT_REHEARSAL_H

#include "service/import/staging.h"

/* For a staging that is still private. If applying it would write nothing, the import has taken
 * effect at the one moment that this looked at, and its report is completed. */
sr_error *sr_import_rehearse(bool *is_done, sr_import *import, const sr_staging *staging,
                             apr_pool_t *pool);

#endif
