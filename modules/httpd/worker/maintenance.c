#include <apr_strings.h>

#include "base/log.h"
#include "base/time/timestamp.h"
#include "httpd/worker/bulk.h"
#include "httpd/worker/jobs.h"
#include "service/import/catch_up.h"
#include "store/maintenance.h"

static const apr_interval_time_t FIRST_PRUNE_DELAY = apr_time_from_sec(2);
static const apr_interval_time_t PRUNE_INTERVAL = apr_time_from_sec(60);
static const apr_interval_time_t RECOVERY_INTERVAL = apr_time_from_sec(3);
static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(3);
static const apr_interval_time_t BUSY_PAUSE = apr_time_from_msec(100);
static const apr_interval_time_t IDLE_PAUSE = apr_time_from_msec(250);

/* Times are on the monotonic clock. */
typedef struct database_job {
    sr_store *store;
    apr_interval_time_t undo_window; /* the longest of its hosts', for undo or restore */
    const apr_array_header_t *retentions;
    apr_time_t prune_at;
    bool is_recovery_failing;
} database_job;

typedef struct backend_job {
    const sr_shop *shop;
    apr_time_t recover_at;
    sr_bulk_runner runner;
} backend_job;

static apr_interval_time_t maintain_database(void *state, const atomic_bool *must_stop,
                                             apr_pool_t *scratch_pool)
{
    database_job *job = state;
    bool has_more = false;
    const sr_error *failure = sr_recover_imports(job->store, must_stop, scratch_pool);
    if (failure && !*must_stop && !job->is_recovery_failing)
        sr_log(SR_LOG_WARNING, "%s, so an interrupted import waits: %s",
               sr_code_name(failure->code), sr_error_detail(failure));
    job->is_recovery_failing = failure != NULL;
    if (sr_monotonic_now() >= job->prune_at) {
        sr_error *error =
            sr_store_prune(&has_more, job->store, job->undo_window, job->retentions, scratch_pool);
        if (error && !*must_stop)
            sr_log(SR_LOG_WARNING, "cannot prune the database: %s", sr_error_detail(error));
        job->prune_at = has_more ? 0 : sr_monotonic_now() + PRUNE_INTERVAL;
    }
    return has_more ? BUSY_PAUSE : APR_USEC_PER_SEC;
}

static apr_interval_time_t work_for_backend(void *state, const atomic_bool *must_stop,
                                            apr_pool_t *scratch_pool)
{
    backend_job *job = state;
    bool has_run = false;
    sr_error *error = NULL;
    if (sr_monotonic_now() >= job->recover_at) {
        job->recover_at = sr_monotonic_now() + RECOVERY_INTERVAL;
        error = job->shop->backend->recover(job->shop, scratch_pool);
    }
    /* Even if that failed: an erasure is due just when the upstream has gone for good. */
    if (!*must_stop && job->shop->backend->run_task) {
        sr_error *of_task = job->shop->backend->run_task(&has_run, job->shop, scratch_pool);
        error = error ? error : of_task;
    }
    apr_interval_time_t pause =
        *must_stop ? 0 : sr_bulk_advance(&job->runner, must_stop, scratch_pool);
    if (!error)
        return has_run ? 0 : pause < IDLE_PAUSE ? pause : IDLE_PAUSE;
    sr_log(*must_stop ? SR_LOG_INFO : SR_LOG_WARNING,
           "%s: background work with %s failed, and will be retried: %s", job->shop->domain,
           job->shop->backend->name, sr_error_detail(error));
    return FAILURE_PAUSE;
}

static apr_interval_time_t longest_undo_window(const sr_store *store)
{
    apr_interval_time_t longest = 0;
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        apr_interval_time_t undo = sr_config_get(site->config, SR_UNDO_WINDOW);
        apr_interval_time_t restore = sr_config_get(site->config, SR_RESTORE_WINDOW);
        apr_interval_time_t window = undo > restore ? undo : restore;
        if (site->store == store && window > longest)
            longest = window;
    }
    return longest;
}

/* 0 if any host of the shop keeps them for good. */
static apr_interval_time_t longest_retention(const sr_shop *shop)
{
    apr_interval_time_t longest = 0;
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        apr_interval_time_t duration = sr_config_get(site->config, SR_ACTIVITY_RETENTION);
        if (site->store != shop->store ||
            !apr_hash_get(site->shops, shop->domain, APR_HASH_KEY_STRING))
            continue;
        if (duration == 0)
            return 0;
        longest = duration > longest ? duration : longest;
    }
    return longest;
}

static const apr_array_header_t *retentions_in(const sr_store *store, apr_pool_t *pool)
{
    const apr_array_header_t *shops = sr_distinct_shops(NULL, pool);
    apr_array_header_t *retentions = apr_array_make(pool, 1, sizeof(sr_retention));
    for (int i = 0; i < shops->nelts; i++) {
        const sr_shop *shop = APR_ARRAY_IDX(shops, i, sr_hosted_shop).shop;
        sr_retention retention = {shop->domain, shop->store == store ? longest_retention(shop) : 0};
        if (retention.duration > 0)
            APR_ARRAY_PUSH(retentions, sr_retention) = retention;
    }
    return retentions;
}

static bool has_background_work(const sr_site *site, const sr_shop *shop)
{
    return sr_config_runs_worker(site->config) && shop->backend->recover;
}

void sr_add_maintenance_jobs(apr_array_header_t *jobs)
{
    apr_pool_t *pool = jobs->pool;
    apr_hash_t *seen = apr_hash_make(pool);
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        if (!sr_config_runs_worker(site->config) ||
            apr_hash_get(seen, &site->store, sizeof(void *)))
            continue;
        apr_hash_set(seen, &site->store, sizeof(void *), site);
        database_job job = {.store = site->store,
                            .undo_window = longest_undo_window(site->store),
                            .retentions = retentions_in(site->store, pool),
                            .prune_at = sr_monotonic_now() + FIRST_PRUNE_DELAY};
        APR_ARRAY_PUSH(jobs, sr_worker_job) = (sr_worker_job){"subremove-maint", maintain_database,
                                                              apr_pmemdup(pool, &job, sizeof job)};
    }
    const apr_array_header_t *shops = sr_distinct_shops(has_background_work, pool);
    for (int i = 0; i < shops->nelts; i++) {
        backend_job job = {.shop = APR_ARRAY_IDX(shops, i, sr_hosted_shop).shop};
        job.runner = sr_runner_of_shop(job.shop, pool);
        APR_ARRAY_PUSH(jobs, sr_worker_job) = (sr_worker_job){"subremove-shop", work_for_backend,
                                                              apr_pmemdup(pool, &job, sizeof job)};
    }
}
