#include "httpd/worker/worker.h"

#include <mod_watchdog.h>
#include <pthread.h>

#include "base/time/timestamp.h"
#include "httpd/worker/jobs.h"

/* mod_watchdog calls ten times a second, but takes a few seconds to move to another child. */
static const apr_interval_time_t LONGEST_SILENCE = apr_time_from_sec(10);

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static bool is_stopping;
static apr_pool_t *task_pool; /* NULL unless this child was chosen */

static void add_tasks(apr_pool_t *pool)
{
    const apr_array_header_t *databases = sr_hosted_databases(pool);
    apr_hash_t *senders = apr_hash_make(pool);
    for (int i = 0; i < databases->nelts; i++) {
        const sr_hosted_database *database = APR_ARRAY_IDX(databases, i, sr_hosted_database *);
        if (!database->runs_worker)
            continue;
        sr_watch *watch = sr_watch_add(database->store, pool);
        sr_add_delivery_task(database, watch, senders, pool);
        sr_add_maintenance_tasks(database, watch, i, pool);
        sr_add_shop_tasks(database, watch, pool);
    }
}

/* A callback that returns an error is never called again, so this one does not. */
static apr_status_t follow_watchdog(int state, void *unused, apr_pool_t *scratch_pool)
{
    (void)unused;
    (void)scratch_pool;
    pthread_mutex_lock(&mutex);
    if (state == AP_WATCHDOG_STATE_STOPPING) {
        is_stopping = true;
        sr_scheduler_stop();
    } else if (!is_stopping) {
        if (!task_pool && apr_pool_create_unmanaged(&task_pool) == APR_SUCCESS)
            add_tasks(task_pool);
        if (task_pool && sr_scheduler_start())
            *sr_shared_worker_seen_at() = sr_monotonic_now();
    }
    pthread_mutex_unlock(&mutex);
    return APR_SUCCESS;
}

/* Left alone, the threads would use stores that have been closed, and what they had just sent would
 * go unrecorded and be sent again. */
static apr_status_t stop_threads(void *unused)
{
    follow_watchdog(AP_WATCHDOG_STATE_STOPPING, unused, NULL);
    sr_scheduler_await_end();
    if (task_pool)
        apr_pool_destroy(task_pool);
    return APR_SUCCESS;
}

void sr_worker_stop_with(apr_pool_t *child_pool)
{
    apr_pool_pre_cleanup_register(child_pool, NULL, stop_threads);
}

static bool was_just_seen(void)
{
    apr_time_t seen_at = *sr_shared_worker_seen_at();
    return seen_at != 0 && sr_monotonic_now() - seen_at < LONGEST_SILENCE;
}

bool sr_worker_is_alive(void)
{
    apr_time_t until = sr_monotonic_now() + LONGEST_SILENCE;
    if (!was_just_seen() && !sr_wait_begin(sr_subject("", "worker", 0))) {
        while (!was_just_seen() && sr_monotonic_now() < until && !sr_wait_sleep(SR_WAIT_TICK))
            continue;
        sr_wait_end();
    }
    return was_just_seen();
}

sr_error *sr_worker_check(server_rec *main_server, apr_pool_t *pool)
{
    for (const server_rec *server = main_server; server; server = server->next) {
        if (sr_config_runs_worker(sr_config_of(server)) &&
            !APR_RETRIEVE_OPTIONAL_FN(ap_watchdog_get_instance))
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "SubRemoveEngine On needs mod_watchdog, or else SubRemoveWorker Off");
    }
    return NULL;
}

sr_error *sr_worker_register(apr_pool_t *pool)
{
    bool is_needed = false;
    for (int i = 0; i < sr_sites()->nelts; i++)
        is_needed =
            is_needed || sr_config_runs_worker(APR_ARRAY_IDX(sr_sites(), i, sr_site *)->config);
    if (!is_needed)
        return NULL;
    ap_watchdog_t *watchdog = NULL;
    apr_status_t status =
        (APR_RETRIEVE_OPTIONAL_FN(ap_watchdog_get_instance))(&watchdog, "_subremove_", 0, 1, pool);
    if (status == APR_SUCCESS)
        status = (APR_RETRIEVE_OPTIONAL_FN(ap_watchdog_register_callback))(watchdog, AP_WD_TM_SLICE,
                                                                           NULL, follow_watchdog);
    if (status != APR_SUCCESS)
        return sr_fail(pool, SR_INTERNAL_ERROR, "cannot start the worker: %pm", (void *)&status);
    return NULL;
}
