/* Telling one contract's failure from an outage. */
#ifndef SR_SERVICE_BULK_OUTAGES_H
#define SR_SERVICE_BULK_OUTAGES_H

#include "service/bulk/backend.h"

/* Whether the error is to be the result of the contract in hand, so that the job moves on. */
bool sr_is_contracts_fault(const sr_job_step *step, const sr_error *error, apr_pool_t *pool);

/* Shows the error as the job's problem, and has the job try again later; or stops it, if waiting
 * would not help. */
sr_error *sr_job_hold(const sr_job_step *step, const sr_error *error, apr_pool_t *pool);

#endif
