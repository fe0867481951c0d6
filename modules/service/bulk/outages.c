#include "service/bulk/outages.h"

#include "base/log.h"
#include "service/change.h"
#include "store/tables/jobs.h"

enum {
    MAX_TRIES = 5,
    MAX_DOUBLINGS = 5
};

static const apr_interval_time_t FIRST_PAUSE = apr_time_from_msec(500);

typedef struct holding {
    const sr_job_step *step;
    const sr_error *error;
} holding;

static bool may_pass(const sr_error *error)
{
    if (error->code == SR_INTERNAL_ERROR || error->code == SR_APPSTLE_REPLY_TOO_LARGE)
        return false;
    return sr_code_status(error->code) >= 500 || error->code == SR_BILLING_IN_PROGRESS ||
           error->code == SR_ROUTE_NOT_FOUND;
}

bool sr_is_contracts_fault(const sr_job_step *step, const sr_error *error, apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    if (!may_pass(error))
        return error->code != SR_REVISION_MISMATCH;
    /* Credentials, scopes and the database are the same for every contract. */
    if (error->code == SR_STORE_UNAVAILABLE || sr_code_status(error->code) == 502)
        return false;
    return step->job.progress.failures + 1 >= MAX_TRIES && shop->backend->bulk->answers &&
           shop->backend->bulk->answers(shop, pool);
}

static sr_error *hold(sr_db *db, void *baton, apr_pool_t *pool)
{
    const holding *work = baton;
    const sr_job_step *step = work->step;
    sr_bulk_job job;
    SR_TRY(sr_job_load(&job, db, step->call.shop->domain, step->job.id, pool));
    if (!sr_job_due_at(&job, 1) || job.stage != step->job.stage)
        return NULL;
    int64_t doublings =
        job.progress.failures < MAX_DOUBLINGS ? job.progress.failures : MAX_DOUBLINGS;
    job.progress.failures++;
    job.progress.problem_code = sr_code_name(work->error->code);
    job.progress.problem = work->error->message;
    job.retry_at = apr_time_now() + (FIRST_PAUSE << doublings);
    job.worker = "";
    if (!may_pass(work->error)) {
        job.state = job.state == SR_JOB_DONE ? job.state : SR_JOB_STOPPED;
        job.progress.check = (sr_job_check){0};
    }
    return sr_job_save(db, &job, pool);
}

sr_error *sr_job_hold(const sr_job_step *step, const sr_error *error, apr_pool_t *pool)
{
    sr_write write = sr_call_write(&step->call, 0, hold, &(holding){step, error});
    sr_log(step->job.progress.failures == 0 ? SR_LOG_WARNING : SR_LOG_INFO,
           "%s: bulk removal %" APR_INT64_T_FMT " %s, after %s: %s", step->call.shop->domain,
           step->job.id, may_pass(error) ? "waits" : "stops", sr_code_name(error->code),
           sr_error_detail(error));
    return sr_store_write(step->call.shop->store, &write, pool);
}
