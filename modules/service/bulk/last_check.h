/* After a run: looking again, in the whole shop, for whatever still holds the product. */
#ifndef SR_SERVICE_BULK_LAST_CHECK_H
#define SR_SERVICE_BULK_LAST_CHECK_H

#include "service/bulk/backend.h"

/* Takes the check a step further, or begins it. The last step ends a job that is running. */
sr_error *sr_check_step(sr_job_step *step, apr_pool_t *pool);

#endif
