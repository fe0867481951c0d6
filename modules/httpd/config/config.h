/* What the directives of one virtual host say. */
#ifndef SR_HTTPD_CONFIG_CONFIG_H
#define SR_HTTPD_CONFIG_CONFIG_H

#include <httpd.h>

#include <ap_expr.h>
#include <http_config.h>
#include <http_log.h>

#include "base/crypto.h"
#include "outbox/mail/compose.h"
#include "outbox/mail/mailer.h"
#include "service/backend.h"
#include "service/portal/settings.h"

APLOG_USE_MODULE(subremove);

#define SR_MAX_KEYS 1024

/* A route names those that open it, and is closed to a caller who has none of them. */
typedef enum sr_scope {
    /* What a key or a member of staff can be given. */
    SR_SCOPE_READ = 1,
    SR_SCOPE_WRITE = 2,
    SR_SCOPE_ADMIN = 4,
    SR_SCOPE_METRICS = 8,
    SR_SCOPE_SHOPPER = 16, /* a customer's token, until it expires */
    SR_SCOPE_LAPSED = 32,  /* the same, and for a while afterwards */
    SR_SCOPE_NONE = 64     /* the route asks for no credential */
} sr_scope;

typedef struct sr_key {
    const char *name;
    const char *shop;
    sr_digest digest;
    unsigned scopes;
} sr_key;

/* A line of SubRemoveStaff. */
typedef struct sr_staff_rule {
    const char *shop;
    unsigned scopes;
    const ap_expr_info_t *condition;
} sr_staff_rule;

/* What SubRemovePortal says. */
typedef struct sr_portal_choice {
    sr_portal settings;
    const char *shop;
    const char *own_origin; /* of its url */
    int64_t calls_per_minute;
    int64_t changes_per_day;
} sr_portal_choice;

static inline const sr_portal_choice *sr_portal_choice_of(const sr_portal *portal)
{
    return (const sr_portal_choice *)portal;
}

/* What a back end's directive says. */
typedef struct sr_backend_choice {
    const char *shop;
    const sr_backend *backend;
    const void *settings;
} sr_backend_choice;

typedef enum sr_setting {
    SR_ENGINE,
    SR_PASSES_UNKNOWN_ROUTES,
    SR_ACCEPTS_QUERY_KEY,
    SR_SERVES_CONSOLE,
    SR_RUNS_WORKER,
    SR_RATE_REQUESTS, /* 0 for no limit */
    SR_RATE_SECONDS,
    SR_MAX_LINES_PER_REQUEST,
    SR_MAX_BODY_BYTES,
    SR_MAX_IMPORT_BYTES,
    SR_MAX_COLLECTION_PRODUCTS,
    SR_MAX_VACUUM_BYTES,
    SR_MAX_WAITING, /* 0 for half of the workers */
    SR_UNDO_WINDOW,
    SR_RESTORE_WINDOW,
    SR_ACTIVITY_RETENTION, /* 0 for good */
    SR_SETTING_COUNT
} sr_setting;

/* Whatever is unset, or NULL, is inherited from the main server. */
typedef struct sr_config {
    int64_t settings[SR_SETTING_COUNT];
    const char *database;
    const char *ca_file;
    const sr_mailer *mailer;
    const sr_templates *templates;
    apr_array_header_t *keys;     /* of sr_key */
    apr_array_header_t *webhooks; /* of sr_webhook */
    apr_array_header_t *backends; /* of sr_backend_choice */
    apr_array_header_t *staff;    /* of sr_staff_rule */
    apr_array_header_t *portals;  /* of sr_portal_choice */
    struct sr_site *site;         /* NULL unless the engine is on */
} sr_config;

extern const command_rec SR_DIRECTIVES[];

void *sr_config_create(apr_pool_t *pool, server_rec *server);
void *sr_config_merge(apr_pool_t *pool, void *main_config, void *host_config);

/* The value, or its default. */
int64_t sr_config_get(const sr_config *config, sr_setting setting);

static inline sr_config *sr_config_of(const server_rec *server)
{
    return ap_get_module_config(server->module_config, &subremove_module);
}

static inline bool sr_config_runs_worker(const sr_config *config)
{
    return sr_config_get(config, SR_ENGINE) && sr_config_get(config, SR_RUNS_WORKER);
}

/* These are NULL if there is none. */
const sr_key *sr_config_key_named(const sr_config *config, const char *name);
const sr_backend_choice *sr_config_backend(const sr_config *config, const char *shop);
const sr_portal_choice *sr_config_portal(const sr_config *config, const char *shop);
const struct sr_webhook *sr_config_webhook(const sr_config *config, const char *shop,
                                           const char *destination);

bool sr_config_has_staff(const sr_config *config, const char *shop);

/* Of one that can be given. */
const char *sr_scope_name(sr_scope scope);

#endif
