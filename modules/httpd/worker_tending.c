#include "base/log.h"
#include "base/timestamp.h"
#include "httpd/worker_jobs.h"
#include "service/live/tasks.h"
#include "store/upkeep.h"

static const apr_interval_time_t FIRST_PRUNE_DELAY = apr_time_from_sec(2);
static const apr_interval_time_t PRUNE_INTERVAL = apr_time_from_sec(60);
static const apr_interval_time_t RECOVERY_INTERVAL = apr_time_from_sec(3);
static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(3);
static const apr_interval_time_t TASK_TIME = apr_time_from_msec(500);

typedef struct tending {
    apr_time_t prune_at;
    apr_time_t recover_at;
    apr_time_t tasks_at;
} tending;

static bool calls_shopify(const sr_site *site, const sr_shop *shop)
{
    return sr_config_runs_worker(site->config) && shop->shopify;
}

/* The first host with a worker on a database prunes for all of its hosts. */
static apr_interval_time_t longest_undo_window(int site_index, bool *is_first)
{
    const sr_store *store = APR_ARRAY_IDX(sr_sites(), site_index, sr_site *)->store;
    apr_interval_time_t longest = 0;
    *is_first = sr_config_runs_worker(APR_ARRAY_IDX(sr_sites(), site_index, sr_site *)->config);
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        if (site->store != store)
            continue;
        *is_first = *is_first && (i >= site_index || !sr_config_runs_worker(site->config));
        if (sr_config_get(site->config, SR_UNDO_WINDOW) > longest)
            longest = sr_config_get(site->config, SR_UNDO_WINDOW);
    }
    return longest;
}

static bool prune(apr_pool_t *pool)
{
    bool any_has_more = false;
    for (int i = 0; i < sr_sites()->nelts; i++) {
        bool is_first = false;
        bool has_more = false;
        apr_interval_time_t window = longest_undo_window(i, &is_first);
        sr_store *store = APR_ARRAY_IDX(sr_sites(), i, sr_site *)->store;
        sr_error *error = is_first ? sr_store_prune(&has_more, store, window, pool) : NULL;
        if (error)
            sr_log(SR_LOG_WARNING, "cannot prune the database: %s", sr_error_detail(error));
        any_has_more = any_has_more || has_more;
    }
    return any_has_more;
}

static sr_error *work_for_shop(const sr_shop *shop, bool recovers, const atomic_bool *must_stop,
                               apr_pool_t *iterpool)
{
    apr_time_t until = sr_monotonic_now() + TASK_TIME;
    if (recovers)
        SR_TRY(sr_live_recover(shop, iterpool));
    for (bool has_run = true; has_run && sr_monotonic_now() < until && !*must_stop;) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_live_run_task(&has_run, shop, iterpool));
    }
    return NULL;
}

static void work_for_shopify(tending *work, const atomic_bool *must_stop, apr_pool_t *pool)
{
    const apr_array_header_t *shops = sr_distinct_shops(calls_shopify, pool);
    bool recovers = sr_monotonic_now() >= work->recover_at;
    if (recovers)
        work->recover_at = sr_monotonic_now() + RECOVERY_INTERVAL;
    int failures = 0;
    for (int i = 0; i < shops->nelts; i++) {
        const sr_shop *shop = APR_ARRAY_IDX(shops, i, sr_hosted_shop).shop;
        apr_pool_t *iterpool = NULL;
        apr_pool_create(&iterpool, pool);
        sr_error *error = work_for_shop(shop, recovers, must_stop, iterpool);
        if (error)
            sr_log(SR_LOG_WARNING,
                   "%s: background work with Shopify failed, and will be retried: %s", shop->domain,
                   sr_error_detail(error));
        failures += error != NULL;
        apr_pool_destroy(iterpool);
    }
    work->tasks_at =
        sr_monotonic_now() + (failures == shops->nelts ? FAILURE_PAUSE : apr_time_from_msec(200));
}

static void tend(void *state, const atomic_bool *must_stop)
{
    tending *work = state;
    apr_pool_t *pool = NULL;
    if (!work->prune_at)
        work->prune_at = sr_monotonic_now() + FIRST_PRUNE_DELAY;
    if (apr_pool_create_unmanaged(&pool) != APR_SUCCESS)
        return;
    if (sr_monotonic_now() >= work->prune_at && !prune(pool))
        work->prune_at = sr_monotonic_now() + PRUNE_INTERVAL;
    if (sr_monotonic_now() >= work->tasks_at)
        work_for_shopify(work, must_stop, pool);
    apr_pool_destroy(pool);
}

sr_worker_job sr_tending_job(apr_pool_t *pool)
{
    return (sr_worker_job){tend, NULL, apr_pcalloc(pool, sizeof(tending))};
}
