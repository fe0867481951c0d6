#include "httpd/worker.h"

#include <apr_strings.h>
#include <mod_watchdog.h>
#include <pthread.h>

#include "httpd/worker_jobs.h"

typedef struct worker_thread {
    sr_worker_job job;
    pthread_mutex_t mutex; /* held while the job runs or stops */
} worker_thread;

static apr_array_header_t *threads; /* of worker_thread * */
static atomic_bool child_is_ending;

/* A callback that returns an error is never called again, so this one does not. */
static apr_status_t take_turn(int state, void *data, apr_pool_t *scratch_pool)
{
    (void)scratch_pool;
    worker_thread *thread = data;
    pthread_mutex_lock(&thread->mutex);
    if (state != AP_WATCHDOG_STATE_STOPPING && !child_is_ending)
        thread->job.run(thread->job.state, &child_is_ending);
    else if (thread->job.stop)
        thread->job.stop(thread->job.state);
    pthread_mutex_unlock(&thread->mutex);
    return APR_SUCCESS;
}

/* A child that ends does not wait for mod_watchdog's threads. Left alone, they would use stores
 * that have been closed, and what they had just sent would go unrecorded and be sent again. */
static apr_status_t stop_threads(void *unused)
{
    (void)unused;
    child_is_ending = true;
    for (int i = 0; i < threads->nelts; i++)
        take_turn(AP_WATCHDOG_STATE_STOPPING, APR_ARRAY_IDX(threads, i, worker_thread *), NULL);
    return APR_SUCCESS;
}

void sr_worker_stop_with(apr_pool_t *child_pool)
{
    apr_pool_pre_cleanup_register(child_pool, NULL, stop_threads);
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

static sr_error *add_thread(const char *name, sr_worker_job job, apr_pool_t *pool)
{
    worker_thread *thread = apr_palloc(pool, sizeof *thread);
    *thread = (worker_thread){job, PTHREAD_MUTEX_INITIALIZER};
    APR_ARRAY_PUSH(threads, worker_thread *) = thread;
    ap_watchdog_t *watchdog = NULL;
    apr_status_t status =
        (APR_RETRIEVE_OPTIONAL_FN(ap_watchdog_get_instance))(&watchdog, name, 0, 1, pool);
    if (status == APR_SUCCESS)
        status = (APR_RETRIEVE_OPTIONAL_FN(ap_watchdog_register_callback))(watchdog, AP_WD_TM_SLICE,
                                                                           thread, take_turn);
    if (status != APR_SUCCESS)
        return sr_fail(pool, SR_INTERNAL_ERROR, "cannot start %s: %pm", name, (void *)&status);
    return NULL;
}

static sr_error *add_mail_threads(apr_pool_t *pool)
{
    apr_hash_t *seen = apr_hash_make(pool);
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_config *config = APR_ARRAY_IDX(sr_sites(), i, sr_site *)->config;
        if (!sr_config_runs_worker(config) || !config->mailer ||
            apr_hash_get(seen, config->mailer, sizeof *config->mailer))
            continue;
        apr_hash_set(seen, config->mailer, sizeof *config->mailer, config);
        SR_TRY(add_thread(apr_psprintf(pool, "_subremove_mail_%u_", apr_hash_count(seen)),
                          sr_delivering_job(config->mailer, pool), pool));
    }
    return NULL;
}

sr_error *sr_worker_register(apr_pool_t *pool)
{
    bool is_needed = false;
    threads = apr_array_make(pool, 3, sizeof(worker_thread *));
    for (int i = 0; i < sr_sites()->nelts; i++)
        is_needed =
            is_needed || sr_config_runs_worker(APR_ARRAY_IDX(sr_sites(), i, sr_site *)->config);
    if (!is_needed)
        return NULL;

    SR_TRY(add_mail_threads(pool));
    SR_TRY(add_thread("_subremove_webhooks_", sr_delivering_job(NULL, pool), pool));
    return add_thread("_subremove_tend_", sr_tending_job(pool), pool);
}
