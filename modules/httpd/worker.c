#include "httpd/worker.h"

#include <apr_strings.h>
#include <mod_watchdog.h>
#include <pthread.h>

#include "base/log.h"
#include "base/timestamp.h"
#include "httpd/site.h"
#include "outbox/courier.h"
#include "service/live/tasks.h"
#include "store/upkeep.h"

static const apr_interval_time_t FIRST_PRUNE_DELAY = apr_time_from_sec(2);
static const apr_interval_time_t PRUNE_INTERVAL = apr_time_from_sec(60);
static const apr_interval_time_t RECOVERY_INTERVAL = apr_time_from_sec(3);
static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(3);
static const apr_interval_time_t TASK_TIME = apr_time_from_msec(500);

/* Each of these belongs to one watchdog thread. */
typedef struct delivering {
    const sr_mailer *mailer; /* NULL on the thread that sends the webhooks */
    apr_pool_t *pool;
    sr_courier *courier;
} delivering;

typedef struct tending {
    apr_time_t prune_at;
    apr_time_t recover_at;
    apr_time_t tasks_at;
} tending;

typedef struct worker_thread {
    void (*work)(void *state, bool is_stopping);
    void *state;
    pthread_mutex_t mutex; /* held during work() */
} worker_thread;

static apr_array_header_t *threads; /* of worker_thread * */
static atomic_bool child_is_ending;

static bool works_for(const sr_config *config)
{
    return sr_config_get(config, SR_ENGINE) && sr_config_get(config, SR_RUNS_WORKER);
}

static bool sends_mail(const sr_site *site, const sr_shop *shop)
{
    return works_for(site->config) && shop->has_mail;
}

static bool calls_shopify(const sr_site *site, const sr_shop *shop)
{
    return works_for(site->config) && shop->shopify;
}

static bool has_lane(const apr_array_header_t *lanes, const sr_lane *lane)
{
    for (int i = 0; i < lanes->nelts; i++) {
        const sr_lane *other = &APR_ARRAY_IDX(lanes, i, sr_lane);
        if (other->store == lane->store && strcmp(other->shop, lane->shop) == 0 &&
            strcmp(other->destination, lane->destination) == 0)
            return true;
    }
    return false;
}

static apr_array_header_t *mail_lanes(const sr_mailer *mailer, apr_pool_t *pool)
{
    apr_array_header_t *lanes = apr_array_make(pool, 4, sizeof(sr_lane));
    const apr_array_header_t *mailing = sr_distinct_shops(sends_mail, pool);
    for (int i = 0; i < mailing->nelts; i++) {
        const sr_hosted_shop *hosted = &APR_ARRAY_IDX(mailing, i, sr_hosted_shop);
        if (hosted->site->config->mailer != mailer)
            continue;
        APR_ARRAY_PUSH(lanes, sr_lane) = (sr_lane){.store = hosted->site->store,
                                                   .shop = hosted->shop->domain,
                                                   .destination = SR_MAIL_DESTINATION,
                                                   .mailer = mailer,
                                                   .templates = hosted->site->templates,
                                                   .ca_file = hosted->site->config->ca_file};
    }
    return lanes;
}

static apr_array_header_t *webhook_lanes(apr_pool_t *pool)
{
    apr_array_header_t *lanes = apr_array_make(pool, 4, sizeof(sr_lane));
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        for (int j = 0; works_for(site->config) && j < site->config->webhooks->nelts; j++) {
            const sr_webhook *webhook = &APR_ARRAY_IDX(site->config->webhooks, j, sr_webhook);
            sr_lane lane = {.store = site->store,
                            .shop = webhook->shop,
                            .destination = webhook->destination,
                            .webhook = webhook,
                            .ca_file = site->config->ca_file};
            if (!has_lane(lanes, &lane))
                APR_ARRAY_PUSH(lanes, sr_lane) = lane;
        }
    }
    return lanes;
}

static void deliver(void *state, bool is_stopping)
{
    delivering *work = state;
    if (!is_stopping && !work->courier && apr_pool_create_unmanaged(&work->pool) == APR_SUCCESS)
        work->courier = sr_courier_make(work->mailer ? mail_lanes(work->mailer, work->pool)
                                                     : webhook_lanes(work->pool),
                                        work->pool);
    if (!work->courier)
        return;
    if (!is_stopping) {
        sr_courier_run(work->courier, &child_is_ending);
        return;
    }
    sr_courier_stop(work->courier);
    apr_pool_destroy(work->pool);
    work->courier = NULL;
}

/* The first host with a worker on a database prunes for all of its hosts. */
static apr_interval_time_t longest_undo_window(int site_index, bool *is_first)
{
    const sr_store *store = APR_ARRAY_IDX(sr_sites(), site_index, sr_site *)->store;
    apr_interval_time_t longest = 0;
    *is_first = works_for(APR_ARRAY_IDX(sr_sites(), site_index, sr_site *)->config);
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        if (site->store != store)
            continue;
        *is_first = *is_first && (i >= site_index || !works_for(site->config));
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

static sr_error *work_for_shop(const sr_shop *shop, bool recovers, apr_pool_t *iterpool)
{
    apr_time_t until = sr_monotonic_now() + TASK_TIME;
    if (recovers)
        SR_TRY(sr_live_recover(shop, iterpool));
    for (bool has_run = true; has_run && sr_monotonic_now() < until && !child_is_ending;) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_live_run_task(&has_run, shop, iterpool));
    }
    return NULL;
}

static void work_for_shopify(tending *work, apr_pool_t *pool)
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
        sr_error *error = work_for_shop(shop, recovers, iterpool);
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

static void tend(void *state, bool is_stopping)
{
    tending *work = state;
    apr_pool_t *pool = NULL;
    if (!work->prune_at)
        work->prune_at = sr_monotonic_now() + FIRST_PRUNE_DELAY;
    if (is_stopping || apr_pool_create_unmanaged(&pool) != APR_SUCCESS)
        return;
    if (sr_monotonic_now() >= work->prune_at && !prune(pool))
        work->prune_at = sr_monotonic_now() + PRUNE_INTERVAL;
    if (sr_monotonic_now() >= work->tasks_at)
        work_for_shopify(work, pool);
    apr_pool_destroy(pool);
}

/* A callback that returns an error is never called again, so this one does not. */
static apr_status_t take_turn(int state, void *data, apr_pool_t *scratch_pool)
{
    (void)scratch_pool;
    worker_thread *thread = data;
    pthread_mutex_lock(&thread->mutex);
    thread->work(thread->state, state == AP_WATCHDOG_STATE_STOPPING || child_is_ending);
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

static void stop_threads_with_child(apr_pool_t *child_pool, server_rec *server)
{
    (void)server;
    apr_pool_pre_cleanup_register(child_pool, NULL, stop_threads);
}

sr_error *sr_worker_check(server_rec *main_server, apr_pool_t *pool)
{
    for (const server_rec *server = main_server; server; server = server->next) {
        if (works_for(sr_config_of(server)) && !APR_RETRIEVE_OPTIONAL_FN(ap_watchdog_get_instance))
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "SubRemoveEngine On needs mod_watchdog, or else SubRemoveWorker Off");
    }
    return NULL;
}

static sr_error *add_thread(const char *name, void (*work)(void *, bool), void *state,
                            apr_pool_t *pool)
{
    worker_thread *thread = apr_palloc(pool, sizeof *thread);
    *thread = (worker_thread){work, state, PTHREAD_MUTEX_INITIALIZER};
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
        if (!works_for(config) || !config->mailer ||
            apr_hash_get(seen, config->mailer, sizeof *config->mailer))
            continue;
        delivering *work = apr_pmemdup(pool, &(delivering){.mailer = config->mailer}, sizeof *work);
        apr_hash_set(seen, config->mailer, sizeof *config->mailer, work);
        SR_TRY(add_thread(apr_psprintf(pool, "_subremove_mail_%u_", apr_hash_count(seen)), deliver,
                          work, pool));
    }
    return NULL;
}

sr_error *sr_worker_register(apr_pool_t *pool)
{
    bool is_needed = false;
    for (int i = 0; i < sr_sites()->nelts; i++)
        is_needed = is_needed || works_for(APR_ARRAY_IDX(sr_sites(), i, sr_site *)->config);
    if (!is_needed)
        return NULL;
    threads = apr_array_make(pool, 3, sizeof(worker_thread *));
    /* Added this late, the hook runs last, and so its cleanup runs before those of the stores. */
    ap_hook_child_init(stop_threads_with_child, NULL, NULL, APR_HOOK_REALLY_LAST);
    SR_TRY(add_mail_threads(pool));
    SR_TRY(
        add_thread("_subremove_webhooks_", deliver, apr_pcalloc(pool, sizeof(delivering)), pool));
    return add_thread("_subremove_tend_", tend, apr_pcalloc(pool, sizeof(tending)), pool);
}
