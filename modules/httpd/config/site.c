#include "httpd/config/site.h"

#include <ap_mpm.h>
#include <apr_strings.h>

#include "backends/database/backend.h"
#include "outbox/webhook.h"

/* How long a request waits for the database before it answers 503. */
static const apr_interval_time_t STORE_PATIENCE = apr_time_from_sec(5);

static apr_array_header_t *sites;

const apr_array_header_t *sr_sites(void)
{
    return sites;
}

static sr_error *check_config(const sr_config *config, apr_pool_t *pool)
{
    const apr_array_header_t *keys = config->keys;
    if (!config->database)
        return sr_fail(pool, SR_INVALID_PARAMETER, "SubRemoveEngine On needs SubRemoveDatabase");
    if (keys->nelts > SR_MAX_KEYS)
        return sr_fail(pool, SR_INVALID_PARAMETER, "SubRemoveAPIKey: more than %d keys",
                       SR_MAX_KEYS);
    for (int i = 0; i < keys->nelts; i++) {
        const sr_key *key = &APR_ARRAY_IDX(keys, i, sr_key);
        for (int j = 0; j < i; j++) {
            const sr_key *other = &APR_ARRAY_IDX(keys, j, sr_key);
            if (sr_digest_equal(&key->digest, &other->digest))
                return sr_fail(pool, SR_INVALID_PARAMETER,
                               "SubRemoveAPIKey: %s and %s are the same key", other->name,
                               key->name);
        }
    }
    return NULL;
}

static apr_hash_t *served_shops(const server_rec *server, apr_pool_t *pool)
{
    apr_hash_t *shops = apr_hash_make(pool);
    for (; server; server = server->next) {
        const sr_config *config = sr_config_of(server);
        if (!sr_config_get(config, SR_ENGINE))
            continue;
        for (int i = 0; i < config->keys->nelts; i++)
            apr_hash_set(shops, APR_ARRAY_IDX(config->keys, i, sr_key).shop, APR_HASH_KEY_STRING,
                         "");
        for (int i = 0; i < config->staff->nelts; i++)
            apr_hash_set(shops, APR_ARRAY_IDX(config->staff, i, sr_staff_rule).shop,
                         APR_HASH_KEY_STRING, "");
        for (int i = 0; i < config->portals->nelts; i++)
            apr_hash_set(shops, APR_ARRAY_IDX(config->portals, i, sr_portal_choice).shop,
                         APR_HASH_KEY_STRING, "");
    }
    return shops;
}

/* Once for each shop, however many hosts inherit the directive. */
static void warn_unless_known(apr_hash_t *known, const char *directive, const char *shop)
{
    if (apr_hash_get(known, shop, APR_HASH_KEY_STRING))
        return;
    apr_hash_set(known, shop, APR_HASH_KEY_STRING, "");
    ap_log_error(APLOG_MARK, APLOG_STARTUP | APLOG_WARNING, 0, NULL,
                 "SubRemove%s names %s, which no key, staff or portal serves; is it misspelt?",
                 directive, shop);
}

/* No error, since a server that only does background work needs no caller. */
static void warn_of_unserved_shops(const server_rec *server, apr_pool_t *pool)
{
    apr_hash_t *known = served_shops(server, pool);
    for (; server; server = server->next) {
        const sr_config *config = sr_config_of(server);
        if (!sr_config_get(config, SR_ENGINE))
            continue;
        for (int i = 0; i < config->webhooks->nelts; i++)
            warn_unless_known(known, "Webhook",
                              APR_ARRAY_IDX(config->webhooks, i, sr_webhook).shop);
        for (int i = 0; i < config->backends->nelts; i++) {
            const sr_backend_choice *choice =
                &APR_ARRAY_IDX(config->backends, i, sr_backend_choice);
            warn_unless_known(known, choice->backend->name, choice->shop);
        }
    }
}

sr_error *sr_sites_check(server_rec *main_server, apr_pool_t *pool)
{
    warn_of_unserved_shops(main_server, pool);
    for (const server_rec *server = main_server; server; server = server->next) {
        const sr_config *config = sr_config_of(server);
        sr_error *error = sr_config_get(config, SR_ENGINE) ? check_config(config, pool) : NULL;
        if (error && server->is_virtual)
            return sr_fail(pool, error->code, "%s (the virtual host at %s:%u)", error->message,
                           server->defn_name, server->defn_line_number);
        SR_TRY(error);
    }
    return NULL;
}

static sr_error *out_of_places(apr_pool_t *pool)
{
    return sr_fail(
        pool, SR_INTERNAL_ERROR,
        "more shops or key names than the shared memory holds have been configured since "
        "httpd started; stop it and start it again");
}

static sr_error *find_or_add_shop(sr_shop **result, sr_site *site, const char *domain,
                                  apr_pool_t *pool)
{
    const sr_config *config = site->config;
    *result = apr_hash_get(site->shops, domain, APR_HASH_KEY_STRING);
    if (*result)
        return NULL;
    sr_counters *counters = sr_shared_counters(domain);
    if (!counters)
        return out_of_places(pool);
    sr_shop *shop = *result = apr_palloc(pool, sizeof *shop);
    *shop = (sr_shop){.domain = domain,
                      .backend = &SR_DATABASE_BACKEND,
                      .ca_file = config->ca_file,
                      .has_mail = config->mailer != NULL,
                      .webhook_destinations = apr_array_make(pool, 1, sizeof(const char *)),
                      .max_collection_products = sr_config_get(config, SR_MAX_COLLECTION_PRODUCTS),
                      .max_vacuum_bytes = sr_config_get(config, SR_MAX_VACUUM_BYTES),
                      .undo_window = sr_config_get(config, SR_UNDO_WINDOW),
                      .restore_window = sr_config_get(config, SR_RESTORE_WINDOW),
                      .counters = &counters->shop};
    apr_hash_set(site->shops, domain, APR_HASH_KEY_STRING, shop);
    return NULL;
}

static sr_error *build_site(sr_site *site, apr_pool_t *pool)
{
    const sr_config *config = site->config;
    sr_shop *shop = NULL;
    site->credentials = apr_palloc(pool, sizeof(sr_credential) * (size_t)config->keys->nelts);
    for (int i = 0; i < config->keys->nelts; i++) {
        const sr_key *key = &APR_ARRAY_IDX(config->keys, i, sr_key);
        SR_TRY(find_or_add_shop(&shop, site, key->shop, pool));
        site->credentials[i] = (sr_credential){
            {SR_PRINCIPAL_KEY, key->name},
            shop,
            key->scopes,
            key,
            sr_shared_budget(key->shop, key->name, sr_config_get(config, SR_RATE_SECONDS))};
        if (!site->credentials[i].budget)
            return out_of_places(pool);
    }
    for (int i = 0; i < config->staff->nelts; i++)
        SR_TRY(find_or_add_shop(&shop, site, APR_ARRAY_IDX(config->staff, i, sr_staff_rule).shop,
                                pool));
    for (int i = 0; i < config->portals->nelts; i++) {
        const sr_portal_choice *portal = &APR_ARRAY_IDX(config->portals, i, sr_portal_choice);
        SR_TRY(find_or_add_shop(&shop, site, portal->shop, pool));
        shop->portal = &portal->settings;
    }
    for (int i = 0; i < config->webhooks->nelts; i++) {
        const sr_webhook *webhook = &APR_ARRAY_IDX(config->webhooks, i, sr_webhook);
        SR_TRY(find_or_add_shop(&shop, site, webhook->shop, pool));
        APR_ARRAY_PUSH(shop->webhook_destinations, const char *) = webhook->destination;
    }
    for (int i = 0; i < config->backends->nelts; i++) {
        const sr_backend_choice *choice = &APR_ARRAY_IDX(config->backends, i, sr_backend_choice);
        SR_TRY(find_or_add_shop(&shop, site, choice->shop, pool));
        shop->backend = choice->backend;
        shop->backend_settings = choice->settings;
        site->has_gateway = site->has_gateway || choice->backend->gateway;
    }
    return NULL;
}

static sr_wait_policy wait_policy_of(const sr_config *config)
{
    int children = 1;
    int threads = 1;
    ap_mpm_query(AP_MPMQ_MAX_DAEMONS, &children);
    ap_mpm_query(AP_MPMQ_MAX_THREADS, &threads);
    int64_t count = sr_config_get(config, SR_MAX_WAITING);
    if (count == 0)
        count = (int64_t)children * (threads > 1 ? threads : 1) / 2;
    count = count < SR_WAITING_PLACES ? count : SR_WAITING_PLACES;
    return (sr_wait_policy){sr_shared_waiting_room(), count > 1 ? (int)count : 1, NULL};
}

sr_error *sr_sites_build(server_rec *main_server, apr_pool_t *pool)
{
    const sr_templates *built_in = NULL;
    sites = apr_array_make(pool, 2, sizeof(sr_site *));
    for (server_rec *server = main_server; server; server = server->next) {
        /* A host with no directive of ours shares the main server's configuration. */
        sr_config *config = sr_config_of(server);
        if (config->site || !sr_config_get(config, SR_ENGINE))
            continue;
        SR_TRY(sr_shared_attach(main_server, pool));
        SR_TRY(built_in ? NULL : sr_templates_load(&built_in, NULL, pool));
        config->site = apr_palloc(pool, sizeof(sr_site));
        *config->site = (sr_site){.config = config,
                                  .server_name = server->server_hostname,
                                  .templates = config->templates ? config->templates : built_in,
                                  .shops = apr_hash_make(pool),
                                  .keyless_counters = sr_shared_counters(""),
                                  .wait_policy = wait_policy_of(config)};
        SR_TRY(build_site(config->site, pool));
        APR_ARRAY_PUSH(sites, sr_site *) = config->site;
    }
    return NULL;
}

sr_error *sr_sites_open(apr_pool_t *child_pool)
{
    apr_hash_t *stores = apr_hash_make(child_pool);
    for (int i = 0; i < sites->nelts; i++) {
        sr_site *site = APR_ARRAY_IDX(sites, i, sr_site *);
        const sr_config *config = site->config;
        site->store = apr_hash_get(stores, config->database, APR_HASH_KEY_STRING);
        if (!site->store)
            SR_TRY(sr_store_create(&site->store, config->database, STORE_PATIENCE, child_pool));
        sr_store_limit_log(site->store);
        apr_hash_set(stores, config->database, APR_HASH_KEY_STRING, site->store);
        for (apr_hash_index_t *at = apr_hash_first(child_pool, site->shops); at;
             at = apr_hash_next(at))
            ((sr_shop *)apr_hash_this_val(at))->store = site->store;
    }
    return NULL;
}

apr_array_header_t *sr_distinct_shops(bool (*accepts)(const sr_site *, const sr_shop *),
                                      apr_pool_t *pool)
{
    apr_array_header_t *shops = apr_array_make(pool, 4, sizeof(sr_hosted_shop));
    apr_hash_t *seen = apr_hash_make(pool);
    for (int i = 0; i < sites->nelts; i++) {
        const sr_site *site = APR_ARRAY_IDX(sites, i, sr_site *);
        for (apr_hash_index_t *at = apr_hash_first(pool, site->shops); at; at = apr_hash_next(at)) {
            const sr_shop *shop = apr_hash_this_val(at);
            const char *name = apr_pstrcat(pool, shop->domain, " ", site->config->database, NULL);
            if (apr_hash_get(seen, name, APR_HASH_KEY_STRING) || (accepts && !accepts(site, shop)))
                continue;
            apr_hash_set(seen, name, APR_HASH_KEY_STRING, name);
            APR_ARRAY_PUSH(shops, sr_hosted_shop) = (sr_hosted_shop){site, shop};
        }
    }
    return shops;
}
