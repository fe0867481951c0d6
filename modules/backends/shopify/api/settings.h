/* How to reach one shop's Admin API. */
#ifndef SR_BACKENDS_SHOPIFY_API_SETTINGS_H
#define SR_BACKENDS_SHOPIFY_API_SETTINGS_H

#include "backends/remote/upstream.h"

#define SR_SHOPIFY_API_VERSION "2026-07"

typedef struct sr_shopify {
    sr_upstream upstream;
    sr_url graphql_url;
    sr_url token_url;
    /* One of these four is how a token is had. */
    const char *token;
    const char *token_path;
    const char *private_key; /* PEM */
    const char *client_secret;
    const char *client_id;
    const char *key_id;
    const char *webhook_secrets[2];    /* either may be NULL */
    apr_interval_time_t sync_interval; /* 0 for never */
} sr_shopify;

static inline const sr_shopify *sr_shopify_of(const sr_shop *shop)
{
    return shop->backend_settings;
}

/* As sr_backend's configure(). */
sr_error *sr_shopify_configure(const void **settings, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool);

#endif
