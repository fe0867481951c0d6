/* A bulk removal's restore of contracts in the store. */
#ifndef SR_BACKENDS_DATABASE_BULK_RESTORE_H
#define SR_BACKENDS_DATABASE_BULK_RESTORE_H

#include "service/bulk/backend.h"

sr_error *sr_database_restore_rows(sr_job_step *step, apr_pool_t *pool);

#endif
