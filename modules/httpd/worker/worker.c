#include "httpd/worker/worker.h"

#include <mod_watchdog.h>

#include "base/log.h"
#include "base/thread.h"
#include "base/time/timestamp.h"
#include "httpd/worker/bulk.h"
#include "httpd/worker/jobs.h"

enum {
    RUNS_IN_ONE_POOL = 100
};

/* mod_watchdog calls ten times a second, but takes a few seconds to move to another child. */
static const apr_interval_time_t LONGEST_SILENCE = apr_time_from_sec(10);

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t is_stopping = PTHREAD_COND_INITIALIZER;
static atomic_bool must_stop;
static apr_array_header_t *jobs; /* of sr_worker_job; NULL unless this child was chosen */
static pthread_t *threads;
static int thread_count;

/* Memory is kept between runs without a pause: mapping it anew was a quarter of a bulk removal's
 * time. */
static apr_interval_time_t run_until_pause(const sr_worker_job *job)
{
    apr_pool_t *pool = NULL;
    apr_interval_time_t pause = 0;
    if (apr_pool_create_unmanaged(&pool) != APR_SUCCESS)
        return APR_USEC_PER_SEC;
    for (int runs = 0; pause == 0 && runs < RUNS_IN_ONE_POOL && !must_stop; runs++) {
        apr_pool_clear(pool);
        sr_waits_govern((sr_wait_policy){.gives_up = &must_stop});
        pause = job->run(job->state, &must_stop, pool);
    }
    apr_pool_destroy(pool);
    return pause;
}

static void *run_job(void *job)
{
    while (!must_stop) {
        apr_interval_time_t pause = run_until_pause(job);
        struct timespec until = sr_timespec(sr_monotonic_now() + pause);
        pthread_mutex_lock(&mutex);
        if (!must_stop)
            pthread_cond_clockwait(&is_stopping, &mutex, CLOCK_MONOTONIC, &until);
        pthread_mutex_unlock(&mutex);
    }
    return NULL;
}

/* What cannot be started now is tried again at the next call. */
static void start_threads(void)
{
    static bool has_complained;
    apr_pool_t *pool = NULL;
    if (!jobs && apr_pool_create_unmanaged(&pool) == APR_SUCCESS) {
        jobs = apr_array_make(pool, 4, sizeof(sr_worker_job));
        sr_add_delivery_jobs(jobs);
        sr_add_maintenance_jobs(jobs);
        sr_add_bulk_jobs(jobs);
        threads = apr_palloc(pool, sizeof *threads * (size_t)jobs->nelts);
    }
    for (; jobs && thread_count < jobs->nelts; thread_count++) {
        sr_worker_job *job = &APR_ARRAY_IDX(jobs, thread_count, sr_worker_job);
        if (sr_thread_start(&threads[thread_count], job->name, run_job, job))
            continue;
        if (!has_complained)
            sr_log(SR_LOG_ERROR, "cannot start a thread for background work");
        has_complained = true;
        return;
    }
}

/* A callback that returns an error is never called again, so this one does not. */
static apr_status_t follow_watchdog(int state, void *unused, apr_pool_t *scratch_pool)
{
    (void)unused;
    (void)scratch_pool;
    pthread_mutex_lock(&mutex);
    if (state == AP_WATCHDOG_STATE_STOPPING) {
        must_stop = true;
        pthread_cond_broadcast(&is_stopping);
    } else if (!must_stop) {
        start_threads();
        if (jobs && thread_count == jobs->nelts)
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
    for (int i = 0; i < thread_count; i++)
        pthread_join(threads[i], NULL);
    if (jobs)
        apr_pool_destroy(jobs->pool);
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
