#include "service/bulk/restoring.h"

#include "service/change.h"
#include "store/tables/history.h"
#include "store/tables/jobs.h"

sr_error *sr_row_return_judge(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_row_return *work = baton;
    const sr_call *call = &work->step->call;
    sr_judging judging = sr_judging_of(work->step, work->rules);
    sr_history history = sr_history_make(pool);
    sr_undo_point point;
    if (*work->row->result.taken) {
        SR_TRY(sr_removal_load(&point, db, call->shop->domain, work->row->result.removal_id, pool));
        SR_TRY(sr_history_load(&history, db, call->shop->domain, &point,
                               sr_totals_text(work->contract, work->rules, pool), pool));
        SR_TRY(sr_history_add_jobs(&history, db, call->shop->domain, &point, pool));
    }
    sr_row_restoring restoring = {work->row, &history, work->paused_by == call->job.id};
    return sr_bulk_judge_restore(&work->result, &work->plan, &restoring, work->contract, &judging,
                                 pool);
}

static sr_error *store_end(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_job_step *step = baton;
    const char *shop = step->call.shop->domain;
    sr_rows held = {0};
    SR_TRY(sr_job_save(db, &step->job, pool));
    /* Only the first time, or two jobs that a third holds would wake each other for ever. */
    if (!step->job.progress.is_lifted)
        SR_TRY(sr_held_jobs_find(&held, db, shop, step->job.id, pool));
    for (int i = 0; i < held.count; i++) {
        sr_bulk_job other;
        SR_TRY(sr_job_load(&other, db, shop, sr_row(&held, i)->number, pool));
        if (sr_job_retry_held(&other))
            SR_TRY(sr_job_save(db, &other, pool));
    }
    return NULL;
}

sr_error *sr_restore_end(sr_job_step *step, apr_pool_t *pool)
{
    sr_write write = sr_call_write(&step->call, 0, store_end, step);
    write.is_exclusive = true;
    step->job.state = SR_JOB_RESTORED;
    sr_job_clear_problem(&step->job);
    return sr_store_write(step->call.shop->store, &write, pool);
}
