/* A bulk removal in words. */
#ifndef SR_CLI_BULK_REPORT_H
#define SR_CLI_BULK_REPORT_H

#include "service/bulk/jobs.h"

void sr_report_job(const sr_bulk_job *job, apr_pool_t *pool);
/* One line of a list. */
void sr_report_job_briefly(const sr_bulk_job *job, apr_pool_t *pool);
void sr_report_progress(const sr_bulk_job *job, apr_pool_t *pool);

/* Says nothing unless that has ended. */
sr_error *sr_report_last_check(const sr_call *call, const sr_bulk_job *job, apr_pool_t *pool);

#endif
