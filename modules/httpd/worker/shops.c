#include <apr_cstr.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/log.h"
#include "base/time/timestamp.h"
#include "httpd/worker/jobs.h"
#include "service/backend.h"
#include "service/bulk/runner.h"

static const apr_interval_time_t RECOVERY_INTERVAL = apr_time_from_sec(3);
static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(3);

typedef struct remote_shop {
    const sr_shop *shop;
    apr_time_t recover_at; /* on the monotonic clock */
    sr_bulk_runner runner;
} remote_shop;

static apr_interval_time_t take_bulk_step(sr_bulk_runner *runner, const atomic_bool *must_stop,
                                          apr_pool_t *scratch_pool)
{
    apr_interval_time_t pause = sr_bulk_advance(runner, must_stop, scratch_pool);
    return pause == SR_NO_JOB_IS_DUE ? SR_UNTIL_WOKEN : pause;
}

static sr_rest work_in_store(void *runner, const atomic_bool *must_stop, apr_pool_t *scratch_pool)
{
    return sr_rest_for(take_bulk_step(runner, must_stop, scratch_pool));
}

static sr_rest work_upstream(void *state, const atomic_bool *must_stop, apr_pool_t *scratch_pool)
{
    remote_shop *remote = state;
    const sr_shop *shop = remote->shop;
    apr_interval_time_t until_task = SR_UNTIL_WOKEN;
    sr_error *error = NULL;
    if (sr_monotonic_now() >= remote->recover_at) {
        remote->recover_at = sr_monotonic_now() + RECOVERY_INTERVAL;
        error = shop->backend->recover(shop, scratch_pool);
    }
    /* Even if that failed: an erasure is due just when the upstream has gone for good. */
    if (!*must_stop && shop->backend->run_task) {
        sr_error *of_task = shop->backend->run_task(&until_task, shop, scratch_pool);
        error = error ? error : of_task;
    }
    apr_interval_time_t until_step =
        *must_stop ? 0 : take_bulk_step(&remote->runner, must_stop, scratch_pool);
    if (!error)
        return (sr_rest){0, until_task < until_step ? until_task : until_step};
    sr_log(*must_stop ? SR_LOG_INFO : SR_LOG_WARNING,
           "%s: background work with %s failed, and will be retried: %s", shop->domain,
           shop->backend->name, sr_error_detail(error));
    return sr_rest_for(FAILURE_PAUSE);
}

/* A job belongs to no virtual host, so it mails and announces as any of the shop's hosts would. */
static sr_shop *across_hosts(const sr_shop *shop, const apr_array_header_t *hosts, apr_pool_t *pool)
{
    sr_shop *whole = apr_pmemdup(pool, shop, sizeof *shop);
    whole->webhook_destinations = apr_array_make(pool, 1, sizeof(const char *));
    for (int i = 0; i < hosts->nelts; i++) {
        const sr_shop *other = APR_ARRAY_IDX(hosts, i, sr_hosted_shop).shop;
        whole->has_mail = whole->has_mail || other->has_mail;
        for (int j = 0; j < other->webhook_destinations->nelts; j++) {
            const char *destination = APR_ARRAY_IDX(other->webhook_destinations, j, const char *);
            if (!apr_cstr_match_list(destination, whole->webhook_destinations))
                APR_ARRAY_PUSH(whole->webhook_destinations, const char *) = destination;
        }
    }
    return whole;
}

static sr_bulk_runner make_runner(apr_pool_t *pool)
{
    return (sr_bulk_runner){.shops = apr_array_make(pool, 1, sizeof(sr_shop *)),
                            .name = sr_uuid_make(pool)};
}

/* If any host has the shop upstream, the store is only its mirror, and no job may treat it
 * otherwise. */
static bool lives_in_store(const apr_array_header_t *hosts)
{
    for (int i = 0; i < hosts->nelts; i++) {
        if (sr_has_upstream(APR_ARRAY_IDX(hosts, i, sr_hosted_shop).shop))
            return false;
    }
    return true;
}

static void add_remote_task(const sr_shop *shop, const apr_array_header_t *hosts, sr_watch *watch,
                            apr_pool_t *pool)
{
    remote_shop *remote = apr_palloc(pool, sizeof *remote);
    *remote = (remote_shop){.shop = shop, .runner = make_runner(pool)};
    APR_ARRAY_PUSH(remote->runner.shops, sr_shop *) = across_hosts(shop, hosts, pool);
    /* Only the back end knows when its own timer is due. */
    sr_subscriber subscriber = {
        .task =
            sr_task_add(work_upstream, remote, shop->backend->run_task ? 0 : SR_UNTIL_WOKEN, pool)};
    sr_watch_subscribe(watch, SR_WORK_TURN, shop->domain, "", subscriber);
    sr_watch_subscribe(watch, SR_WORK_BULK_JOB, shop->domain, "", subscriber);
    if (shop->backend->run_task)
        sr_watch_subscribe(watch, SR_WORK_MESSAGE, shop->domain, shop->backend->task_destination,
                           subscriber);
}

void sr_add_shop_tasks(const sr_hosted_database *database, sr_watch *watch, apr_pool_t *pool)
{
    sr_bulk_runner *runner = apr_palloc(pool, sizeof *runner);
    *runner = make_runner(pool);
    sr_subscriber in_store = {.task = sr_task_add(work_in_store, runner, SR_UNTIL_WOKEN, pool)};
    for (int i = 0; i < database->shops->nelts; i++) {
        const apr_array_header_t *hosts = sr_hosts_of_shop(database, i);
        const sr_hosted_shop *remote = sr_working_host(hosts, sr_has_upstream);
        const sr_hosted_shop *host = sr_working_host(hosts, NULL);
        if (remote) {
            add_remote_task(remote->shop, hosts, watch, pool);
        } else if (host && lives_in_store(hosts)) {
            APR_ARRAY_PUSH(runner->shops, sr_shop *) = across_hosts(host->shop, hosts, pool);
            sr_watch_subscribe(watch, SR_WORK_BULK_JOB, host->shop->domain, "", in_store);
        }
    }
}
