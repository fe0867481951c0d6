/* What the worker's threads do. Each job belongs to one thread. */
#ifndef SR_HTTPD_WORKER_JOBS_H
#define SR_HTTPD_WORKER_JOBS_H

#include "httpd/site.h"

/* `run` is called several times a second, and must return soon after *must_stop is set.
 * `stop` may be NULL, and may be called more than once. */
typedef struct sr_worker_job {
    void (*run)(void *state, const atomic_bool *must_stop);
    void (*stop)(void *state);
    void *state;
} sr_worker_job;

/* Sends that mailer's mail or, given NULL, the webhooks. */
sr_worker_job sr_delivering_job(const sr_mailer *mailer, apr_pool_t *pool);

/* Prunes, and does the background work with Shopify. */
sr_worker_job sr_tending_job(apr_pool_t *pool);

#endif
