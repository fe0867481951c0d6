/* Every error names its directive, and none quotes a key or a secret. */
#include <apr_cstr.h>
#include <apr_lib.h>
#include <apr_strings.h>
#include <unistd.h>

#include "httpd/config/config.h"

#include <http_main.h>

#include "backends/appstle/backend.h"
#include "backends/shopify/backend.h"
#include "base/id.h"
#include "base/text/setting.h"
#include "domain/shop/group.h"
#include "httpd/config/portal_directive.h"
#include "httpd/process/shared_memory.h"
#include "outbox/webhook.h"
#include "store/engine/connection.h"
#include "store/engine/vacuum.h"

#define HASH_PREFIX "sha256:"

typedef struct choice {
    sr_setting setting;
    const char *words[2]; /* for false and for true */
} choice;

typedef struct limit {
    sr_setting setting;
    int64_t max;
} limit;

static const char *complain(const cmd_parms *command, const char *problem)
{
    return apr_pstrcat(command->pool, command->cmd->name, ": ", problem, NULL);
}

static const char *report(const cmd_parms *command, const sr_error *error)
{
    return error ? complain(command, sr_error_detail(error)) : NULL;
}

static const char *set_choice(cmd_parms *command, void *directory, const char *word)
{
    (void)directory;
    const choice *options = command->info;
    for (int i = 0; i < SR_COUNT(options->words); i++) {
        if (strcasecmp(word, options->words[i]) == 0) {
            sr_config_of(command->server)->settings[options->setting] = i;
            return NULL;
        }
    }
    return complain(command, apr_pstrcat(command->pool, "must be ", options->words[1], " or ",
                                         options->words[0], NULL));
}

static const char *read_count(const cmd_parms *command, const char *word, const limit *bounds)
{
    int64_t *value = &sr_config_of(command->server)->settings[bounds->setting];
    if (sr_id_parse(value, word) && *value <= bounds->max)
        return NULL;
    return complain(command,
                    apr_psprintf(command->pool,
                                 "\"%s\" is not a whole number from 1 to %" APR_INT64_T_FMT, word,
                                 bounds->max));
}

static const char *set_limit(cmd_parms *command, void *directory, const char *word)
{
    (void)directory;
    return read_count(command, word, command->info);
}

static const char *set_rate_limit(cmd_parms *command, void *directory, const char *requests,
                                  const char *seconds)
{
    (void)directory;
    if (!seconds && strcasecmp(requests, "off") == 0) {
        sr_config_of(command->server)->settings[SR_RATE_REQUESTS] = 0;
        return NULL;
    }
    if (!seconds)
        return complain(command, "takes a number of requests and a number of seconds, or off");
    const char *problem = read_count(command, requests, &(limit){SR_RATE_REQUESTS, SR_MAX_RATE});
    return problem ? problem : read_count(command, seconds, &(limit){SR_RATE_SECONDS, 86400});
}

static const char *set_window(cmd_parms *command, void *directory, const char *word)
{
    (void)directory;
    if (sr_duration_parse(
            &sr_config_of(command->server)->settings[*(const sr_setting *)command->info], word,
            command->temp_pool))
        return NULL;
    return complain(command, "must be a duration such as 90s, 30m, 24h or 7d, up to ten years");
}

static const char *set_retention(cmd_parms *command, void *directory, const char *word)
{
    (void)directory;
    int64_t *duration = &sr_config_of(command->server)->settings[SR_ACTIVITY_RETENTION];
    *duration = 0;
    if (strcasecmp(word, "off") == 0 || (sr_duration_parse(duration, word, command->temp_pool) &&
                                         *duration > 0 && apr_isalpha(word[strlen(word) - 1])))
        return NULL;
    return complain(command,
                    "must be a duration with its unit, such as 400d, up to ten years, or off");
}

static const char *set_database(cmd_parms *command, void *directory, const char *word)
{
    (void)directory;
    const char *spec = NULL;
    sr_error *error = sr_database_spec_read(&spec, word, ap_server_root, command->pool);
    if (error)
        return report(command, error);
    if (!sr_text_starts_with(spec, SR_PGSQL_PREFIX))
        spec = sr_path_resolve(spec, ap_server_root, command->pool);
    sr_config_of(command->server)->database = spec;
    return report(command, sr_database_init(&(sr_database){0}, spec, command->pool));
}

static sr_error *read_shop(const char **shop, const char *word, apr_pool_t *pool)
{
    *shop = sr_text_fold(word, pool);
    if (sr_shop_domain_is_valid(*shop))
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER, "the shop must be " SR_SHOP_DOMAIN_RULE);
}

static sr_error *read_digest(sr_digest *digest, const char *word, apr_pool_t *pool)
{
    SR_TRY(sr_secret_read(&word, word, ap_server_root, pool));
    if (sr_text_starts_with(word, HASH_PREFIX))
        return sr_digest_from_hex(digest, word + strlen(HASH_PREFIX))
                   ? NULL
                   : sr_fail(pool, SR_INVALID_PARAMETER, HASH_PREFIX " needs 64 hex digits");
    if (!*word || strpbrk(word, ", \t"))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "a key cannot be empty, or hold a comma or a space");
    *digest = sr_sha256(word, strlen(word));
    return NULL;
}

static sr_scope scope_named(const char *word)
{
    unsigned scope = SR_SCOPE_METRICS;
    while (scope && strcasecmp(word, sr_scope_name(scope)) != 0)
        scope >>= 1;
    return scope;
}

static sr_error *read_scopes(unsigned *scopes, int count, char *const words[], apr_pool_t *pool)
{
    for (int i = 0; i < count; i++) {
        sr_scope scope = scope_named(words[i]);
        if (!scope)
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "a scope must be read, write, admin or metrics");
        *scopes |= scope;
    }
    return NULL;
}

static sr_error *read_key(sr_key *key, int count, char *const words[], apr_pool_t *pool)
{
    if (count < 3)
        return sr_fail(pool, SR_INVALID_PARAMETER, "takes NAME SHOP KEY [SCOPE...]");
    *key = (sr_key){.name = words[0], .scopes = count == 3 ? SR_SCOPE_READ | SR_SCOPE_WRITE : 0};
    if (!sr_key_name_is_valid(key->name))
        return sr_fail(pool, SR_INVALID_PARAMETER, "the name must be " SR_KEY_NAME_RULE);
    SR_TRY(read_shop(&key->shop, words[1], pool));
    /* Otherwise a line that lost its key would let in whoever sends the word "read". Release
     * 1.0.0 took "metrics" as a key, and before scopes it still is one. */
    if (scope_named(words[2]) == SR_SCOPE_METRICS && count > 3)
        ap_log_error(APLOG_MARK, APLOG_STARTUP | APLOG_WARNING, 0, NULL,
                     "SubRemoveAPIKey %s: a scope's name stands where the key belongs", key->name);
    else if (scope_named(words[2]))
        return sr_fail(pool, SR_INVALID_PARAMETER, "the key is missing before the scopes");
    SR_TRY(read_digest(&key->digest, words[2], pool));
    return read_scopes(&key->scopes, count - 3, words + 3, pool);
}

static const char *add_key(cmd_parms *command, void *directory, int count, char *const words[])
{
    (void)directory;
    sr_config *config = sr_config_of(command->server);
    sr_key key = {.name = ""};
    sr_error *error = read_key(&key, count, words, command->pool);
    if (error)
        return report(command, error);
    if (sr_config_key_named(config, key.name))
        return complain(command, apr_pstrcat(command->pool, "two keys are named ", key.name, NULL));
    APR_ARRAY_PUSH(config->keys, sr_key) = key;
    return NULL;
}

static const char *add_staff(cmd_parms *command, void *directory, const char *shop,
                             const char *scopes, const char *condition)
{
    (void)directory;
    sr_staff_rule rule = {0};
    const char *problem = NULL;
    const apr_array_header_t *words = apr_cstr_split(scopes, ",", true, command->temp_pool);
    sr_error *error = read_shop(&rule.shop, shop, command->pool);
    if (!error)
        error = read_scopes(&rule.scopes, words->nelts, (char *const *)words->elts, command->pool);
    if (error)
        return report(command, error);
    if (!rule.scopes)
        return complain(command, "give at least one scope");
    rule.condition = ap_expr_parse_cmd(command, condition, AP_EXPR_FLAG_DONT_VARY, &problem, NULL);
    if (problem)
        return complain(command, apr_pstrcat(command->pool, "in the expression: ", problem, NULL));
    APR_ARRAY_PUSH(sr_config_of(command->server)->staff, sr_staff_rule) = rule;
    return NULL;
}

static const char *add_portal(cmd_parms *command, void *directory, int count, char *const words[])
{
    (void)directory;
    sr_config *config = sr_config_of(command->server);
    sr_portal_choice portal = {0};
    sr_error *error = read_shop(&portal.shop, count > 0 ? words[0] : "", command->pool);
    if (!error)
        error = sr_portal_configure(&portal, count - 1, words + 1, ap_server_root, command->pool);
    if (error)
        return report(command, error);
    if (sr_config_portal(config, portal.shop))
        return complain(command, apr_pstrcat(command->pool, portal.shop, " is named twice", NULL));
    APR_ARRAY_PUSH(config->portals, sr_portal_choice) = portal;
    return NULL;
}

static const char *set_mail(cmd_parms *command, void *directory, int count, char *const words[])
{
    (void)directory;
    sr_mailer *mailer = apr_palloc(command->pool, sizeof *mailer);
    sr_config_of(command->server)->mailer = mailer;
    return report(command,
                  sr_mailer_configure(mailer, count, words, ap_server_root, command->pool));
}

static const char *set_templates(cmd_parms *command, void *directory, const char *folder)
{
    (void)directory;
    return report(command, sr_templates_load(&sr_config_of(command->server)->templates,
                                             sr_path_resolve(folder, ap_server_root, command->pool),
                                             command->pool));
}

static const char *set_ca_file(cmd_parms *command, void *directory, const char *word)
{
    (void)directory;
    const char *path = sr_path_resolve(word, ap_server_root, command->pool);
    sr_config_of(command->server)->ca_file = path;
    if (access(path, R_OK) == 0)
        return NULL;
    return complain(command, apr_pstrcat(command->pool, "cannot read ", path, NULL));
}

static const char *add_webhook(cmd_parms *command, void *directory, int count, char *const words[])
{
    (void)directory;
    sr_config *config = sr_config_of(command->server);
    sr_webhook webhook;
    const char *shop = NULL;
    sr_error *error = read_shop(&shop, count > 0 ? words[0] : "", command->pool);
    if (!error)
        error = sr_webhook_configure(&webhook, shop, count - 1, words + 1, ap_server_root,
                                     command->pool);
    if (error)
        return report(command, error);
    if (sr_config_webhook(config, shop, webhook.destination))
        return complain(command, "this shop already has a webhook with that URL");
    APR_ARRAY_PUSH(config->webhooks, sr_webhook) = webhook;
    return NULL;
}

static const char *choose_backend(cmd_parms *command, void *directory, int count,
                                  char *const words[])
{
    (void)directory;
    sr_config *config = sr_config_of(command->server);
    sr_backend_choice chosen = {.backend = command->info};
    sr_error *error = read_shop(&chosen.shop, count > 0 ? words[0] : "", command->pool);
    if (error)
        return report(command, error);
    if (sr_config_backend(config, chosen.shop))
        return complain(command, apr_pstrcat(command->pool, chosen.shop, " is named twice", NULL));
    error = chosen.backend->configure(&chosen.settings, chosen.shop, count - 1, words + 1,
                                      ap_server_root, command->pool);
    APR_ARRAY_PUSH(config->backends, sr_backend_choice) = chosen;
    return report(command, error);
}

#define BACKEND(name, backend)                                                                     \
    AP_INIT_TAKE_ARGV(name, choose_backend, (void *)&(backend), RSRC_CONF, "SHOP key=value...")
#define CHOICE(name, setting, no, yes, help)                                                       \
    AP_INIT_TAKE1(name, set_choice, (&(choice){setting, {no, yes}}), RSRC_CONF, help)
#define LIMIT(name, setting, max, help)                                                            \
    AP_INIT_TAKE1(name, set_limit, (&(limit){setting, max}), RSRC_CONF, help)

const command_rec SR_DIRECTIVES[] = {
    CHOICE("SubRemoveEngine", SR_ENGINE, "Off", "On", "On to serve the API on this host"),
    CHOICE("SubRemoveUnknownRoutes", SR_PASSES_UNKNOWN_ROUTES, "Refuse", "Pass",
           "Refuse or Pass other paths under /api/external/v2/; never Pass them to Appstle, which "
           "would go on billing removed lines"),
    CHOICE("SubRemoveQueryKey", SR_ACCEPTS_QUERY_KEY, "Off", "On",
           "On to accept the api_key parameter"),
    CHOICE("SubRemoveConsole", SR_SERVES_CONSOLE, "Off", "On", "On to serve /subremove/"),
    CHOICE("SubRemoveWorker", SR_RUNS_WORKER, "Off", "On",
           "Off to leave deliveries and pruning to another server"),
    LIMIT("SubRemoveMaxLinesPerRequest", SR_MAX_LINES_PER_REQUEST, SR_MAX_LINES,
          "the most line ids in one batch"),
    LIMIT("SubRemoveMaxBodyBytes", SR_MAX_BODY_BYTES, 64 << 20, "the largest request body"),
    LIMIT("SubRemoveMaxImportBytes", SR_MAX_IMPORT_BYTES, 64LL << 30,
          "the largest body of POST import"),
    LIMIT("SubRemoveMaxCollectionProducts", SR_MAX_COLLECTION_PRODUCTS, SR_MAX_GROUP_MEMBERS,
          "the largest collection that a group removal takes"),
    LIMIT("SubRemoveMaxVacuumBytes", SR_MAX_VACUUM_BYTES, SR_MOST_VACUUM_BYTES,
          "the largest SQLite file that an erasure vacuums at once"),
    LIMIT("SubRemoveMaxWaiting", SR_MAX_WAITING, SR_WAITING_PLACES,
          "the most requests that may be stalled on a database or an upstream"),
    AP_INIT_TAKE1("SubRemoveDatabase", set_database, NULL, RSRC_CONF,
                  "a SQLite path, or \"pgsql:<conninfo>\" in quotes"),
    AP_INIT_TAKE_ARGV("SubRemoveAPIKey", add_key, NULL, RSRC_CONF, "NAME SHOP KEY [SCOPE...]"),
    AP_INIT_TAKE3("SubRemoveStaff", add_staff, NULL, RSRC_CONF,
                  "SHOP, scopes with commas between them, and an expression in quotes"),
    AP_INIT_TAKE_ARGV("SubRemovePortal", add_portal, NULL, RSRC_CONF, "SHOP key=value..."),
    AP_INIT_TAKE12("SubRemoveRateLimit", set_rate_limit, NULL, RSRC_CONF, "N SECONDS, or off"),
    AP_INIT_TAKE1("SubRemoveUndoWindow", set_window, &(sr_setting){SR_UNDO_WINDOW}, RSRC_CONF,
                  "how long a removal can be undone, such as 24h"),
    AP_INIT_TAKE1("SubRemoveRestoreWindow", set_window, &(sr_setting){SR_RESTORE_WINDOW}, RSRC_CONF,
                  "how long a removal can be put back, such as 90d"),
    AP_INIT_TAKE1("SubRemoveActivityRetention", set_retention, NULL, RSRC_CONF,
                  "how long activity and failed deliveries are kept, such as 400d, or off"),
    AP_INIT_TAKE_ARGV("SubRemoveMail", set_mail, NULL, RSRC_CONF,
                      "URL FROM [user=] [password=] [starttls=] [connections=]"),
    AP_INIT_TAKE1("SubRemoveMailTemplates", set_templates, NULL, RSRC_CONF,
                  "a folder of templates that override the built-in ones"),
    AP_INIT_TAKE1("SubRemoveCAFile", set_ca_file, NULL, RSRC_CONF,
                  "the authorities to trust for mail, webhooks, Shopify and Appstle"),
    AP_INIT_TAKE_ARGV("SubRemoveWebhook", add_webhook, NULL, RSRC_CONF,
                      "SHOP URL SECRET [SECOND_SECRET]"),
    BACKEND("SubRemoveShopify", SR_SHOPIFY_BACKEND),
    BACKEND("SubRemoveAppstle", SR_APPSTLE_BACKEND),
    {.name = NULL},
};
