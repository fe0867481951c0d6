#include "backends/shopify/api/settings.h"

#include <apr_strings.h>

#include "base/jwt.h"
#include "base/text/setting.h"

enum {
    MAX_KEY_BYTES = 16384
};

static const sr_upstream DEFAULTS = {
    .name = "Shopify", .unavailable = SR_SHOPIFY_UNAVAILABLE, .deadline = apr_time_from_sec(20)};

static const char *after_file_prefix(const char *text)
{
    return sr_text_starts_with(text, "file:") ? text + strlen("file:") : NULL;
}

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

static sr_error *check_credentials(sr_shopify *shopify, const char *base_folder, apr_pool_t *pool)
{
    bool has_client = shopify->client_id && (shopify->private_key || shopify->client_secret);
    if (!!shopify->token + !!shopify->token_path + !!shopify->client_id != 1 ||
        (shopify->client_id && !has_client) || !shopify->private_key != !shopify->key_id ||
        (shopify->private_key && !shopify->client_id))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "give either token=, or tokenFile=, or clientId= with clientSecret= or with "
                       "privateKey= and keyId=");
    if (shopify->token_path)
        shopify->token_path =
            sr_path_resolve(sr_text_or(after_file_prefix(shopify->token_path), shopify->token_path),
                            base_folder, pool);
    if (!shopify->private_key)
        return NULL;
    const char *path = after_file_prefix(shopify->private_key);
    if (!path)
        return sr_fail(pool, SR_INVALID_PARAMETER, "privateKey= must be file:PATH");
    SR_TRY(sr_file_read(&shopify->private_key, sr_path_resolve(path, base_folder, pool),
                        MAX_KEY_BYTES, pool));
    return sr_jwt_sign(&(const char *){NULL}, shopify->private_key, shopify->key_id, "{}", pool);
}

sr_error *sr_shopify_configure(const void **settings, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool)
{
    sr_shopify *shopify = apr_palloc(pool, sizeof *shopify);
    *shopify = (sr_shopify){.upstream = DEFAULTS};
    *settings = shopify;
    const char *url = apr_pstrcat(pool, "https://", shop, NULL);
    const char *deadline = NULL;
    const char *sync_interval = "1h";
    const sr_option known[] = {{"token", .value = &shopify->token},
                               {"tokenFile", &shopify->token_path, .is_verbatim = true},
                               {"clientId", .value = &shopify->client_id},
                               {"clientSecret", .value = &shopify->client_secret},
                               {"privateKey", &shopify->private_key, .is_verbatim = true},
                               {"keyId", .value = &shopify->key_id},
                               {"webhookSecret", &shopify->webhook_secrets[0],
                                .second_value = &shopify->webhook_secrets[1]},
                               {"url", .value = &url},
                               {"deadline", .value = &deadline},
                               {"syncEvery", .value = &sync_interval},
                               {0}};
    SR_TRY(sr_options_read(known, option_count, options, base_folder, pool));
    SR_TRY(check_credentials(shopify, base_folder, pool));
    shopify->webhook_secrets[0] = sr_text_or(shopify->webhook_secrets[0], shopify->client_secret);
    if (strcasecmp(sync_interval, "off") != 0 &&
        !sr_duration_parse(&shopify->sync_interval, sync_interval, pool))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "syncEvery= must be a duration such as 1h, or off");
    SR_TRY(sr_upstream_set_deadline(&shopify->upstream, deadline, pool));
    return set_urls(shopify, url, pool);
}
