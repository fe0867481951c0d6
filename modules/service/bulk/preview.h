/* Finding a bulk removal's contracts, and what it would do to each. */
#ifndef SR_SERVICE_BULK_PREVIEW_H
#define SR_SERVICE_BULK_PREVIEW_H

#include "service/bulk/backend.h"

/* Stores some more rows and, after the last, makes the job ready. */
sr_error *sr_preview_step(sr_job_step *step, apr_pool_t *pool);

#endif
