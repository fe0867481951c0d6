/* What the worker's threads do. Each job belongs to one thread. */
#ifndef SR_HTTPD_WORKER_JOBS_H
#define SR_HTTPD_WORKER_JOBS_H

#include "httpd/config/site.h"

/* `run` returns how long to pause before it is called again, and must do so soon after *must_stop
 * is set. */
typedef struct sr_worker_job {
    const char *name; /* of the thread */
    apr_interval_time_t (*run)(void *state, const atomic_bool *must_stop, apr_pool_t *scratch_pool);
    void *state;
} sr_worker_job;

/* What to greet a mail server with; NULL if this machine has no full name. */
const char *sr_full_host_name(const sr_site *site, apr_pool_t *pool);

/* These add to an array of sr_worker_job, whose pool must outlive the threads. */

/* One for the mail and webhooks of each database. */
void sr_add_delivery_jobs(apr_array_header_t *jobs);

/* One that looks after each database, and one for each shop whose back end has such work. */
void sr_add_maintenance_jobs(apr_array_header_t *jobs);

#endif
