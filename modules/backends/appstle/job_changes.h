/* A bulk removal's changes at Appstle, besides those to lines. Sending either again does no harm.
 */
#ifndef SR_BACKENDS_APPSTLE_JOB_CHANGES_H
#define SR_BACKENDS_APPSTLE_JOB_CHANGES_H

#include "backends/remote/session.h"
#include "service/bulk/backend.h"

/* In the contract's turn. NULL means that the contract is paused. */
sr_error *sr_appstle_pause(sr_session *session, int64_t contract_id, apr_pool_t *pool);

/* Outside that turn. *taken is as in sr_bulk_result, and holds those that went also after an error.
 */
sr_error *sr_appstle_take_one_offs(const char **taken, const sr_job_step *step, int64_t contract_id,
                                   apr_pool_t *pool);

#endif
