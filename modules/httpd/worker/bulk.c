#include "httpd/worker/bulk.h"

#include <apr_cstr.h>
#include <apr_hash.h>
#include <apr_strings.h>

#include "base/id.h"
#include "httpd/config/site.h"
#include "httpd/worker/jobs.h"
#include "service/backend.h"

/* A job belongs to no virtual host, so it mails and announces as any of the shop's hosts would. */
static sr_shop *across_hosts(const sr_shop *shop, apr_pool_t *pool)
{
    sr_shop *whole = apr_pmemdup(pool, shop, sizeof *shop);
    whole->webhook_destinations = apr_array_make(pool, 1, sizeof(const char *));
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        const sr_shop *other = apr_hash_get(site->shops, shop->domain, APR_HASH_KEY_STRING);
        if (!other || other->store != shop->store)
            continue;
        whole->has_mail = whole->has_mail || other->has_mail;
        for (int j = 0; j < other->webhook_destinations->nelts; j++) {
            const char *destination = APR_ARRAY_IDX(other->webhook_destinations, j, const char *);
            if (!apr_cstr_match_list(destination, whole->webhook_destinations))
                APR_ARRAY_PUSH(whole->webhook_destinations, const char *) = destination;
        }
    }
    return whole;
}

sr_bulk_runner sr_runner_of_shop(const sr_shop *shop, apr_pool_t *pool)
{
    apr_array_header_t *shops = apr_array_make(pool, 1, sizeof(sr_shop *));
    APR_ARRAY_PUSH(shops, sr_shop *) = across_hosts(shop, pool);
    return (sr_bulk_runner){.shops = shops, .name = sr_uuid_make(pool)};
}

static apr_interval_time_t advance(void *runner, const atomic_bool *must_stop,
                                   apr_pool_t *scratch_pool)
{
    return sr_bulk_advance(runner, must_stop, scratch_pool);
}

/* If any host has the shop upstream, the store is only its mirror, and no job may treat it
 * otherwise. */
static bool lives_in_store(const sr_site *site, const sr_shop *shop)
{
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_shop *other = apr_hash_get(APR_ARRAY_IDX(sr_sites(), i, sr_site *)->shops,
                                            shop->domain, APR_HASH_KEY_STRING);
        if (other && other->store == shop->store && other->backend->recover)
            return false;
    }
    return sr_config_runs_worker(site->config);
}

void sr_add_bulk_jobs(apr_array_header_t *jobs)
{
    apr_pool_t *pool = jobs->pool;
    apr_hash_t *by_store = apr_hash_make(pool);
    const apr_array_header_t *shops = sr_distinct_shops(lives_in_store, pool);
    for (int i = 0; i < shops->nelts; i++) {
        const sr_shop *shop = APR_ARRAY_IDX(shops, i, sr_hosted_shop).shop;
        sr_bulk_runner *runner = apr_hash_get(by_store, &shop->store, sizeof(void *));
        if (runner) {
            APR_ARRAY_PUSH(runner->shops, sr_shop *) = across_hosts(shop, pool);
            continue;
        }
        runner = apr_palloc(pool, sizeof *runner);
        *runner = sr_runner_of_shop(shop, pool);
        apr_hash_set(by_store, &shop->store, sizeof(void *), runner);
        APR_ARRAY_PUSH(jobs, sr_worker_job) = (sr_worker_job){"subremove-bulk", advance, runner};
    }
}
