#include "store/maintenance.h"

#include "base/log.h"
#include "base/time/timestamp.h"
#include "httpd/worker/jobs.h"
#include "service/import/catch_up.h"

static const apr_interval_time_t FIRST_PRUNE_DELAY = apr_time_from_sec(2);
/* From one database to the next, so that they are not all open at once. */
static const apr_interval_time_t PRUNE_STAGGER = apr_time_from_msec(20);
static const apr_interval_time_t PRUNE_INTERVAL = apr_time_from_sec(60);
static const apr_interval_time_t CLOSED_PRUNE_INTERVAL = apr_time_from_sec(900);
static const apr_interval_time_t BUSY_PAUSE = apr_time_from_msec(100);
static const apr_interval_time_t IMPORT_PAUSE = apr_time_from_msec(500);

typedef struct upkeep {
    const sr_hosted_database *database;
    apr_array_header_t *retentions;
    apr_time_t must_prune_at; /* on the monotonic clock */
    bool is_recovery_failing;
} upkeep;

static sr_rest recover_imports(void *state, const atomic_bool *must_stop, apr_pool_t *scratch_pool)
{
    upkeep *job = state;
    const sr_error *failure = sr_recover_imports(job->database->store, must_stop, scratch_pool);
    if (failure && !*must_stop && !job->is_recovery_failing)
        sr_log(SR_LOG_WARNING, "%s, so an interrupted import waits: %s",
               sr_code_name(failure->code), sr_error_detail(failure));
    job->is_recovery_failing = failure != NULL;
    return (sr_rest){IMPORT_PAUSE, SR_UNTIL_WOKEN};
}

/* Opening a database costs more than pruning it, so one that is not in use is pruned less often. */
static sr_rest prune(void *state, const atomic_bool *must_stop, apr_pool_t *scratch_pool)
{
    upkeep *job = state;
    sr_store *store = job->database->store;
    bool was_open = sr_store_is_open(store);
    bool has_more = false;
    if (!was_open && sr_monotonic_now() < job->must_prune_at)
        return sr_rest_for(PRUNE_INTERVAL);
    const sr_error *error =
        sr_store_prune(&has_more, store, job->database->undo_window, job->retentions, scratch_pool);
    if (error && !*must_stop)
        sr_log(SR_LOG_WARNING, "cannot prune the database: %s", sr_error_detail(error));
    job->must_prune_at = has_more || error ? 0 : sr_monotonic_now() + CLOSED_PRUNE_INTERVAL;
    if (!was_open && !has_more)
        sr_store_dismiss_writer(store);
    return sr_rest_for(has_more ? BUSY_PAUSE : PRUNE_INTERVAL);
}

/* 0 if any host of the shop keeps them for good. */
static apr_interval_time_t longest_retention(const apr_array_header_t *hosts)
{
    apr_interval_time_t longest = 0;
    for (int i = 0; i < hosts->nelts; i++) {
        apr_interval_time_t duration = sr_config_get(
            APR_ARRAY_IDX(hosts, i, sr_hosted_shop).site->config, SR_ACTIVITY_RETENTION);
        if (duration == 0)
            return 0;
        longest = duration > longest ? duration : longest;
    }
    return longest;
}

void sr_add_maintenance_tasks(const sr_hosted_database *database, sr_watch *watch, int place,
                              apr_pool_t *pool)
{
    upkeep *job = apr_palloc(pool, sizeof *job);
    *job =
        (upkeep){.database = database, .retentions = apr_array_make(pool, 1, sizeof(sr_retention))};
    for (int i = 0; i < database->shops->nelts; i++) {
        const apr_array_header_t *hosts = sr_hosts_of_shop(database, i);
        sr_retention retention = {APR_ARRAY_IDX(hosts, 0, sr_hosted_shop).shop->domain,
                                  longest_retention(hosts)};
        if (retention.duration > 0)
            APR_ARRAY_PUSH(job->retentions, sr_retention) = retention;
    }
    sr_task_add(prune, job, FIRST_PRUNE_DELAY + place * PRUNE_STAGGER, pool);
    sr_watch_subscribe(
        watch, SR_WORK_IMPORT, "", "",
        (sr_subscriber){.task = sr_task_add(recover_imports, job, SR_UNTIL_WOKEN, pool)});
}
