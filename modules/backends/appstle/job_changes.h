/* A bulk removal's changes at Appstle, besides those to lines. Sending either again does no harm.
 */
#ifndef SR_BACKENDS_APPSTLE_JOB_CHANGES_H
#define SR_BACKENDS_APPSTLE_JOB_CHANGES_H

#include "backends/remote/turn.h"
#include "service/bulk/backend.h"

/* In the turn of the contract, which has just been read. NULL means that it is paused. */
sr_error *sr_appstle_pause(const sr_call *call, sr_turn *turn, const json_t *contract,
                           apr_pool_t *pool);

typedef struct sr_one_off_sweep {
    /* As in sr_bulk_result: those of earlier visits, and afterwards all that went or may have. It
     * is set also after an error. */
    const char *taken;
    bool only_looks;
    bool has_left_some; /* for that reason */
} sr_one_off_sweep;

/* Outside that turn. */
sr_error *sr_appstle_take_one_offs(sr_one_off_sweep *sweep, const sr_job_step *step,
                                   int64_t contract_id, apr_pool_t *pool);

#endif
