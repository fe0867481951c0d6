#include "httpd/config/config.h"

#include "outbox/webhook.h"
#include "store/engine/vacuum.h"

enum {
    UNSET = -1
};

static const int64_t DEFAULTS[SR_SETTING_COUNT] = {
    [SR_ACCEPTS_QUERY_KEY] = true,
    [SR_SERVES_CONSOLE] = true,
    [SR_RUNS_WORKER] = true,
    [SR_MAX_LINES_PER_REQUEST] = 250,
    [SR_MAX_BODY_BYTES] = 1 << 20,
    [SR_MAX_IMPORT_BYTES] = 64 << 20,
    [SR_MAX_COLLECTION_PRODUCTS] = 5000,
    [SR_MAX_VACUUM_BYTES] = SR_DEFAULT_MAX_VACUUM_BYTES,
    [SR_UNDO_WINDOW] = apr_time_from_sec(24 * 3600),
    [SR_RESTORE_WINDOW] = apr_time_from_sec(90 * 86400),
};

void *sr_config_create(apr_pool_t *pool, server_rec *server)
{
    (void)server;
    sr_config *config = apr_pcalloc(pool, sizeof *config);
    for (int i = 0; i < SR_SETTING_COUNT; i++)
        config->settings[i] = UNSET;
    config->keys = apr_array_make(pool, 2, sizeof(sr_key));
    config->webhooks = apr_array_make(pool, 1, sizeof(sr_webhook));
    config->backends = apr_array_make(pool, 1, sizeof(sr_backend_choice));
    config->staff = apr_array_make(pool, 1, sizeof(sr_staff_rule));
    config->portals = apr_array_make(pool, 1, sizeof(sr_portal_choice));
    return config;
}

int64_t sr_config_get(const sr_config *config, sr_setting setting)
{
    return config->settings[setting] == UNSET ? DEFAULTS[setting] : config->settings[setting];
}

const sr_key *sr_config_key_named(const sr_config *config, const char *name)
{
    for (int i = 0; i < config->keys->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(config->keys, i, sr_key).name, name) == 0)
            return &APR_ARRAY_IDX(config->keys, i, sr_key);
    }
    return NULL;
}

const sr_backend_choice *sr_config_backend(const sr_config *config, const char *shop)
{
    for (int i = 0; i < config->backends->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(config->backends, i, sr_backend_choice).shop, shop) == 0)
            return &APR_ARRAY_IDX(config->backends, i, sr_backend_choice);
    }
    return NULL;
}

const sr_portal_choice *sr_config_portal(const sr_config *config, const char *shop)
{
    for (int i = 0; i < config->portals->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(config->portals, i, sr_portal_choice).shop, shop) == 0)
            return &APR_ARRAY_IDX(config->portals, i, sr_portal_choice);
    }
    return NULL;
}

bool sr_config_has_staff(const sr_config *config, const char *shop)
{
    for (int i = 0; i < config->staff->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(config->staff, i, sr_staff_rule).shop, shop) == 0)
            return true;
    }
    return false;
}

const sr_webhook *sr_config_webhook(const sr_config *config, const char *shop,
                                    const char *destination)
{
    for (int i = 0; i < config->webhooks->nelts; i++) {
        const sr_webhook *webhook = &APR_ARRAY_IDX(config->webhooks, i, sr_webhook);
        if (strcmp(webhook->shop, shop) == 0 && strcmp(webhook->destination, destination) == 0)
            return webhook;
    }
    return NULL;
}

/* A host has the main server's entries and its own, and its own win where both name one thing. */
static void inherit_lists(sr_config *merged, const sr_config *parent, const sr_config *host)
{
    for (int i = 0; i < parent->keys->nelts; i++) {
        const sr_key *key = &APR_ARRAY_IDX(parent->keys, i, sr_key);
        if (!sr_config_key_named(host, key->name))
            APR_ARRAY_PUSH(merged->keys, sr_key) = *key;
    }
    for (int i = 0; i < parent->webhooks->nelts; i++) {
        const sr_webhook *webhook = &APR_ARRAY_IDX(parent->webhooks, i, sr_webhook);
        if (!sr_config_webhook(host, webhook->shop, webhook->destination))
            APR_ARRAY_PUSH(merged->webhooks, sr_webhook) = *webhook;
    }
    for (int i = 0; i < parent->backends->nelts; i++) {
        const sr_backend_choice *choice = &APR_ARRAY_IDX(parent->backends, i, sr_backend_choice);
        if (!sr_config_backend(host, choice->shop))
            APR_ARRAY_PUSH(merged->backends, sr_backend_choice) = *choice;
    }
    for (int i = 0; i < parent->staff->nelts; i++) {
        const sr_staff_rule *rule = &APR_ARRAY_IDX(parent->staff, i, sr_staff_rule);
        if (!sr_config_has_staff(host, rule->shop))
            APR_ARRAY_PUSH(merged->staff, sr_staff_rule) = *rule;
    }
    for (int i = 0; i < parent->portals->nelts; i++) {
        const sr_portal_choice *choice = &APR_ARRAY_IDX(parent->portals, i, sr_portal_choice);
        if (!sr_config_portal(host, choice->shop))
            APR_ARRAY_PUSH(merged->portals, sr_portal_choice) = *choice;
    }
}

void *sr_config_merge(apr_pool_t *pool, void *main_config, void *host_config)
{
    const sr_config *parent = main_config;
    const sr_config *host = host_config;
    sr_config *merged = apr_pcalloc(pool, sizeof *merged);
    for (int i = 0; i < SR_SETTING_COUNT; i++)
        merged->settings[i] = host->settings[i] == UNSET ? parent->settings[i] : host->settings[i];
    merged->database = host->database ? host->database : parent->database;
    merged->ca_file = host->ca_file ? host->ca_file : parent->ca_file;
    merged->mailer = host->mailer ? host->mailer : parent->mailer;
    merged->templates = host->templates ? host->templates : parent->templates;
    merged->keys = apr_array_copy(pool, host->keys);
    merged->webhooks = apr_array_copy(pool, host->webhooks);
    merged->backends = apr_array_copy(pool, host->backends);
    merged->staff = apr_array_copy(pool, host->staff);
    merged->portals = apr_array_copy(pool, host->portals);
    inherit_lists(merged, parent, host);
    return merged;
}

const char *sr_scope_name(sr_scope scope)
{
    static const char *const NAMES[] = {[SR_SCOPE_READ] = "read",
                                        [SR_SCOPE_WRITE] = "write",
                                        [SR_SCOPE_ADMIN] = "admin",
                                        [SR_SCOPE_METRICS] = "metrics"};
    return NAMES[scope];
}
