#include "backends/shopify/api/settings.h"

#include <apr_strings.h>

static const sr_upstream DEFAULTS = {
    .name = "Shopify", .unavailable = SR_SHOPIFY_UNAVAILABLE, .deadline = apr_time_from_sec(20)};

/* `url` is a GraphQL endpoint, or only its scheme and host. */
static sr_error *set_urls(sr_shopify *shopify, const char *url, apr_pool_t *pool)
{
    sr_url origin;
    const char *path = "";
    SR_TRY(sr_upstream_url_read(&origin, &path, url, pool));
    shopify->graphql_url = shopify->token_url = origin;
    shopify->token_url.text = apr_pstrcat(pool, origin.text, "/admin/oauth/access_token", NULL);
    shopify->graphql_url.text =
        *path ? url
              : apr_pstrcat(pool, origin.text, "/admin/api/" SR_SHOPIFY_API_VERSION "/graphql.json",
                            NULL);
    return NULL;
}

sr_error *sr_shopify_configure(const void **settings, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool)
{
    sr_shopify *shopify = apr_palloc(pool, sizeof *shopify);
    *shopify = (sr_shopify){.upstream = DEFAULTS};
    *settings = shopify;
    const char *url = apr_pstrcat(pool, "https://", shop, NULL);
    const char *deadline = NULL;
    const sr_option known[] = {{"token", &shopify->token},
                               {"clientId", &shopify->client_id},
                               {"clientSecret", &shopify->client_secret},
                               {"webhookSecret", &shopify->webhook_secret},
                               {"url", &url},
                               {"deadline", &deadline},
                               {NULL, NULL}};
    SR_TRY(sr_options_read(known, option_count, options, base_folder, pool));
    if (shopify->token ? shopify->client_id != NULL
                       : !shopify->client_id || !shopify->client_secret)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "give either token=, or clientId= and clientSecret=");
    shopify->webhook_secret = sr_text_or(shopify->webhook_secret, shopify->client_secret);
    SR_TRY(sr_upstream_set_deadline(&shopify->upstream, deadline, pool));
    return set_urls(shopify, url, pool);
}
