/* The shops whose bulk removals a worker's thread carries on. */
#ifndef SR_HTTPD_WORKER_BULK_H
#define SR_HTTPD_WORKER_BULK_H

#include "service/bulk/runner.h"

/* For a shop whose back end has a thread of its own. */
sr_bulk_runner sr_runner_of_shop(const sr_shop *shop, apr_pool_t *pool);
/* Adds a sr_worker_job for the other shops of each database. */
void sr_add_bulk_jobs(apr_array_header_t *jobs);

#endif
