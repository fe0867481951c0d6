/* How to reach one shop's Admin API. */
#ifndef SR_BACKENDS_SHOPIFY_API_SETTINGS_H
#define SR_BACKENDS_SHOPIFY_API_SETTINGS_H

#include "backends/remote/upstream.h"

#define SR_SHOPIFY_API_VERSION "2026-07"

typedef struct sr_shopify {
    sr_upstream upstream;
    sr_url graphql_url;
    sr_url token_url;
    const char *token; /* NULL with client credentials */
    const char *client_id;
    const char *client_secret;
    const char *webhook_secret; /* may be NULL */
} sr_shopify;

static inline const sr_shopify *sr_shopify_of(const sr_shop *shop)
{
    return shop->backend_settings;
}

/* As sr_backend's configure(). */
sr_error *sr_shopify_configure(const void **settings, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool);

#endif
