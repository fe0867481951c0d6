/* What a bulk removal's restore needs of the store, wherever the contracts live. */
#ifndef SR_SERVICE_BULK_RESTORING_H
#define SR_SERVICE_BULK_RESTORING_H

#include "domain/bulk/restore_verdict.h"
#include "service/bulk/backend.h"

typedef struct sr_row_return {
    const sr_job_step *step;
    const sr_job_row *row;
    const sr_contract *contract;
    const sr_rules *rules;
    int64_t paused_by; /* the job whose mark the contract bears, or 0 */
    /* Results. */
    sr_bulk_result result;
    sr_restore_plan plan;
} sr_row_return;

/* An sr_db_work for an sr_row_return. */
sr_error *sr_row_return_judge(sr_db *db, void *baton, apr_pool_t *pool);

/* Stores the job as restored. The rows of other jobs that it has held back get another turn. */
sr_error *sr_restore_end(sr_job_step *step, apr_pool_t *pool);

#endif
