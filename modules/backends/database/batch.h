/* The first rows of a job's step, as one transaction. */
#ifndef SR_BACKENDS_DATABASE_BATCH_H
#define SR_BACKENDS_DATABASE_BATCH_H

#include "service/bulk/backend.h"

enum {
    /* So that large contracts take no more memory, or lock time, than small ones. */
    SR_BATCH_LINES = 2048
};

/* Takes up to `limit` rows through the gate. */
sr_error *sr_batch_begin(int *count, const sr_job_step *step, int limit, apr_pool_t *pool);

/* Calls `write_rows` with the contracts of the first `count` rows locked. */
sr_error *sr_batch_commit(const sr_job_step *step, int count,
                          sr_error *(*write_rows)(sr_db *, void *, apr_pool_t *), void *baton,
                          apr_pool_t *pool);

#endif
