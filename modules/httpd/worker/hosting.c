#include "httpd/worker/hosting.h"

#include <apr_strings.h>

static void add_site(sr_hosted_database *database, apr_hash_t *by_shop, const sr_site *site)
{
    apr_pool_t *pool = database->shops->pool;
    apr_pool_t *scratch_pool = apr_hash_pool_get(by_shop);
    apr_interval_time_t undo = sr_config_get(site->config, SR_UNDO_WINDOW);
    apr_interval_time_t restore = sr_config_get(site->config, SR_RESTORE_WINDOW);
    apr_interval_time_t window = undo > restore ? undo : restore;
    database->undo_window = window > database->undo_window ? window : database->undo_window;
    database->runs_worker = database->runs_worker || sr_config_runs_worker(site->config);
    for (apr_hash_index_t *at = apr_hash_first(scratch_pool, site->shops); at;
         at = apr_hash_next(at)) {
        const sr_shop *shop = apr_hash_this_val(at);
        const char *name =
            apr_pstrcat(scratch_pool, shop->domain, " ", site->config->database, NULL);
        apr_array_header_t *hosts = apr_hash_get(by_shop, name, APR_HASH_KEY_STRING);
        if (!hosts) {
            hosts = apr_array_make(pool, 1, sizeof(sr_hosted_shop));
            apr_hash_set(by_shop, name, APR_HASH_KEY_STRING, hosts);
            APR_ARRAY_PUSH(database->shops, apr_array_header_t *) = hosts;
        }
        APR_ARRAY_PUSH(hosts, sr_hosted_shop) = (sr_hosted_shop){site, shop};
    }
}

apr_array_header_t *sr_hosted_databases(apr_pool_t *pool)
{
    apr_pool_t *scratch_pool = NULL;
    apr_pool_create(&scratch_pool, pool);
    apr_array_header_t *databases = apr_array_make(pool, 4, sizeof(sr_hosted_database *));
    apr_hash_t *by_store = apr_hash_make(scratch_pool);
    apr_hash_t *by_shop = apr_hash_make(scratch_pool);
    for (int i = 0; i < sr_sites()->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sr_sites(), i, sr_site *);
        sr_hosted_database *database = apr_hash_get(by_store, &site->store, sizeof(void *));
        if (!database) {
            database = apr_palloc(pool, sizeof *database);
            *database = (sr_hosted_database){.store = site->store,
                                             .shops = apr_array_make(pool, 1, sizeof(void *))};
            apr_hash_set(by_store, &site->store, sizeof(void *), database);
            APR_ARRAY_PUSH(databases, sr_hosted_database *) = database;
        }
        add_site(database, by_shop, site);
    }
    apr_pool_destroy(scratch_pool);
    return databases;
}

const sr_hosted_shop *sr_working_host(const apr_array_header_t *hosts,
                                      bool (*accepts)(const sr_shop *))
{
    for (int i = 0; i < hosts->nelts; i++) {
        const sr_hosted_shop *host = &APR_ARRAY_IDX(hosts, i, sr_hosted_shop);
        if (sr_config_runs_worker(host->site->config) && (!accepts || accepts(host->shop)))
            return host;
    }
    return NULL;
}
