#include "service/bulk/runner.h"

#include <apr_strings.h>
#include <limits.h>

#include "base/id.h"
#include "base/log.h"
#include "base/time/timestamp.h"
#include "service/bulk/last_check.h"
#include "service/bulk/outages.h"
#include "service/bulk/preview.h"
#include "service/bulk/restoring.h"
#include "service/bulk/watching.h"
#include "service/change.h"
#include "service/removals.h"
#include "store/tables/job_rows.h"
#include "store/tables/jobs.h"

enum {
    ROWS_IN_A_CROWD = 8,
    ROWS_OF_A_SHORT_STEP = 64,
    ROWS_OF_A_LONG_RUN = 2000
};

static const apr_interval_time_t FAILURE_PAUSE = APR_USEC_PER_SEC;
static const apr_interval_time_t LONGEST_REST = apr_time_from_sec(2);
/* A job is left to the worker that had it this recently. That only saves work: see sr_job_step. */
static const apr_interval_time_t LEASE = apr_time_from_sec(2);
static const apr_interval_time_t REMOTE_LEASE = apr_time_from_sec(8);
/* Clients count as busy for this long after a change. */
static const apr_interval_time_t CROWD_TIME = apr_time_from_msec(100);

static const sr_shop *shop_named(const sr_bulk_runner *runner, const char *domain)
{
    for (int i = 0; i < runner->shops->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(runner->shops, i, sr_shop *)->domain, domain) == 0)
            return APR_ARRAY_IDX(runner->shops, i, sr_shop *);
    }
    return NULL;
}

static bool is_crowded(const sr_bulk_runner *runner)
{
    apr_time_t since = sr_monotonic_now() - CROWD_TIME;
    for (int i = 0; i < runner->shops->nelts; i++) {
        if (APR_ARRAY_IDX(runner->shops, i, sr_shop *)->counters->change_asked_at > since)
            return true;
    }
    return false;
}

/* Long steps hold the lock longer, which pays only in a long run that nobody is waiting behind.
 * After a failure a short one gets nearer to the row that causes it. */
static int rows_of_step(const sr_job_step *step)
{
    const sr_bulk_job *job = &step->job;
    int limit = step->call.shop->backend->bulk->rows_at_once;
    bool is_long = job->stage == SR_STAGE_RUN && !*job->progress.problem &&
                   job->tally.counts[SR_TALLY_ROWS] >= ROWS_OF_A_LONG_RUN;
    int most = step->is_crowded ? ROWS_IN_A_CROWD : is_long ? limit : ROWS_OF_A_SHORT_STEP;
    limit = limit < most ? limit : most;
    return job->progress.allowance > 0 && job->progress.allowance < limit
               ? (int)job->progress.allowance
               : limit;
}

static sr_error *load(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_job_step *step = baton;
    const sr_shop *shop = step->call.shop;
    sr_bulk_job *job = &step->job;
    SR_TRY(sr_job_load(job, db, shop->domain, step->call.job.id, pool));
    if (job->stage == SR_STAGE_PREVIEW)
        return NULL;
    SR_TRY(sr_watched_row_find(step, db, pool));
    return step->mends ? NULL : sr_job_rows_open(&step->rows, db, job, rows_of_step(step), pool);
}

static sr_error *save(sr_db *db, void *job, apr_pool_t *pool)
{
    return sr_job_save(db, job, pool);
}

static sr_error *store_job(sr_job_step *step, apr_pool_t *pool)
{
    sr_write write = sr_call_write(&step->call, 0, save, &step->job);
    sr_job_clear_problem(&step->job);
    return sr_store_write(step->call.shop->store, &write, pool);
}

static apr_array_header_t *take_some(apr_array_header_t *ids, int *room, apr_pool_t *pool)
{
    apr_array_header_t *some = apr_array_make(pool, 0, sizeof(int64_t));
    for (; *room > 0 && ids->nelts > 0; --*room)
        APR_ARRAY_PUSH(some, int64_t) = *(int64_t *)apr_array_pop(ids);
    sr_ids_sort(some);
    return some;
}

/* Doing it twice does no harm. */
static sr_error *leave_groups(sr_job_step *step, apr_pool_t *pool)
{
    sr_bulk_job *job = &step->job;
    sr_member_ids left = {apr_array_copy(pool, job->request.product_ids),
                          sr_job_variants(job, pool)};
    int most = step->call.shop->backend->bulk->members_at_once;
    job->progress.groups_problem = "";
    while (sr_member_count(left) > 0) {
        int room = most ? most : INT_MAX;
        sr_member_ids ids = {take_some(left.products, &room, pool), NULL};
        ids.variants = take_some(left.variants, &room, pool);
        sr_answer answer = {0};
        sr_error *error = sr_remove_from_all_groups(&answer, &step->call, ids, pool);
        if (error && !sr_is_contracts_fault(step, error, pool))
            return error;
        if (error || answer.status >= 400)
            job->progress.groups_problem =
                apr_pstrcat(pool,
                            error && error->code == SR_APPSTLE_OUTCOME_UNKNOWN
                                ? "The products may still be in some groups: "
                                : "The products could not be taken out of every group: ",
                            sr_code_name(error ? error->code : answer.code),
                            ". Start the job again to retry.", NULL);
    }
    job->progress.has_left_groups = true;
    return store_job(step, pool);
}

static sr_error *take_rows(sr_job_step *step, apr_pool_t *pool)
{
    const sr_backend *backend = step->call.shop->backend;
    bool restores = step->job.stage == SR_STAGE_RESTORE;
    if (restores && !backend->bulk->restore)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "The shop now lives at %s, where nothing can be restored.", backend->name);
    sr_error *error = (restores ? backend->bulk->restore : backend->bulk->run)(step, pool);
    return !error || backend->bulk->mend ? error : sr_row_meet_error(step, error, pool);
}

static sr_error *take_step(sr_job_step *step, apr_pool_t *pool)
{
    sr_bulk_job *job = &step->job;
    if (job->stage == SR_STAGE_PREVIEW)
        return sr_preview_step(step, pool);
    if (step->mends)
        return sr_watched_row_mend(step, pool);
    if (sr_job_is_checking(job) && !job->progress.has_row_in_hand)
        return sr_check_step(step, pool);
    if (!sr_job_has_turn(job, apr_time_now()))
        return sr_watch_later(step, pool);
    bool is_over = step->rows->nelts == 0;
    if (job->progress.has_row_in_hand && !is_over)
        return take_rows(step, pool);
    if (job->state == SR_JOB_SCHEDULED) {
        job->state = SR_JOB_RUNNING;
        return store_job(step, pool);
    }
    /* Groups cannot be restored, so a trial that has changed something leaves them to the next
     * start. */
    bool owes_groups = job->state == SR_JOB_RUNNING && job->request.takes_from_groups &&
                       !job->progress.has_left_groups;
    if (owes_groups && !job->progress.has_changed_in_trial &&
        (is_over || job->progress.allowance == 0))
        return leave_groups(step, pool);
    if (!is_over)
        return take_rows(step, pool);
    job->progress.allowance = 0;
    job->progress.has_row_in_hand = false;
    if (job->state == SR_JOB_RESTORING)
        return sr_restore_end(step, pool);
    if (owes_groups)
        job->state = SR_JOB_STOPPED;
    else if (job->state == SR_JOB_RUNNING)
        return sr_check_step(step, pool);
    return store_job(step, pool);
}

static apr_interval_time_t time_until_free(const sr_job_step *step, apr_pool_t *pool)
{
    const sr_bulk_backend *backend = step->call.shop->backend->bulk;
    bool calls_upstream = step->job.stage == SR_STAGE_PREVIEW || sr_job_is_checking(&step->job)
                              ? backend->read != NULL
                              : step->rows->nelts > 0;
    apr_interval_time_t time = backend->time_until_free && calls_upstream
                                   ? backend->time_until_free(step->call.shop, pool)
                                   : 0;
    return time < LONGEST_REST ? time : LONGEST_REST;
}

static sr_error *advance(apr_interval_time_t *rest, sr_job_step *step, const char *worker,
                         const atomic_bool *must_stop, apr_pool_t *pool)
{
    sr_bulk_job *job = &step->job;
    SR_TRY(sr_store_snapshot(step->call.shop->store, load, step, pool));
    apr_time_t now = apr_time_now();
    apr_time_t due_at = sr_job_due_at(job, now);
    if (due_at == 0 || due_at > now)
        return NULL;
    *rest = time_until_free(step, pool);
    if (*rest > 0)
        return NULL;
    job->worker = step->call.job.worker = worker;
    step->call.principal = sr_principal_of(job->progress.actor);
    step->call.client_ip = job->progress.client_ip;
    step->call.job.mails = job->request.mails;
    step->call.job.note = job->stage == SR_STAGE_RUN ? job->request.note : NULL;
    step->call.reason = job->stage == SR_STAGE_RUN ? job->request.reason : NULL;
    sr_error *error = take_step(step, pool);
    if (!error || error->code == SR_REVISION_MISMATCH || *must_stop)
        return NULL;
    return sr_job_hold(step, error, pool);
}

/* A database that is away is not logged here: whoever next needs it will say so. */
apr_interval_time_t sr_bulk_advance(sr_bulk_runner *runner, const atomic_bool *must_stop,
                                    apr_pool_t *pool)
{
    apr_time_t start = sr_monotonic_now();
    sr_job_step step = {.is_crowded = is_crowded(runner)};
    sr_rows due;
    if (start < runner->rests_until)
        return runner->rests_until - start;
    const sr_shop *first = APR_ARRAY_IDX(runner->shops, 0, sr_shop *);
    if (sr_jobs_due(&due, first->store, runner->name,
                    first->backend->recover ? REMOTE_LEASE : LEASE, pool))
        return FAILURE_PAUSE;
    for (int i = 0; i < due.count && !step.call.shop; i++)
        step.call = (sr_call){.shop = shop_named(runner, sr_row(&due, i)[1].text),
                              .job.id = sr_row(&due, i)[0].number};
    if (!step.call.shop)
        return SR_NO_JOB_IS_DUE;
    apr_interval_time_t rest = 0;
    sr_error *error = advance(&rest, &step, runner->name, must_stop, pool);
    if (error && error->code != SR_STORE_UNAVAILABLE)
        sr_log(SR_LOG_ERROR, "%s: bulk removal %" APR_INT64_T_FMT ": %s", step.call.shop->domain,
               step.call.job.id, sr_error_detail(error));
    if (step.is_crowded && step.call.shop->backend->bulk->rows_at_once > 1)
        rest = sr_monotonic_now() - start;
    rest = error ? FAILURE_PAUSE : rest;
    runner->rests_until = sr_monotonic_now() + rest;
    return rest;
}
