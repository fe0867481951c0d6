/* What a bulk removal's restore does to one contract as it is now. */
#ifndef SR_DOMAIN_BULK_RESTORE_VERDICT_H
#define SR_DOMAIN_BULK_RESTORE_VERDICT_H

#include "domain/bulk/verdict.h"
#include "domain/edit/restore.h"

typedef struct sr_row_restoring {
    const sr_job_row *row;
    const sr_history *history; /* since the row's change */
    bool has_own_pause;        /* the contract bears the job's mark */
} sr_row_restoring;

/* *result is SR_BULK_RESTORED, or skipped with its reason. A paused contract's plan has only
 * `contract`. */
sr_error *sr_bulk_judge_restore(sr_bulk_result *result, sr_restore_plan *plan,
                                const sr_row_restoring *restoring, const sr_contract *contract,
                                const sr_judging *judging, apr_pool_t *pool);

#endif
