#include "shopify/settings.h"

#include <apr_strings.h>

#include "base/setting.h"

enum {
    DEFAULT_DEADLINE_SECONDS = 20,
    MAX_DEADLINE_SECONDS = 120
};

/* `url` is a GraphQL endpoint, or only its scheme and host. */
static sr_error *set_urls(sr_shopify *shopify, const char *url, apr_pool_t *pool)
{
    sr_url parsed;
    if (!sr_url_parse(&parsed, url, pool) ||
        (strcmp(parsed.scheme, "https") != 0 &&
         (strcmp(parsed.scheme, "http") != 0 || !parsed.is_loopback)))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "url= must start with https://; plain http:// is for loopback only");
    const char *origin = apr_psprintf(pool, "%s://%s:%s", parsed.scheme, parsed.host, parsed.port);
    const char *authority = strstr(url, "//");
    const char *path = authority ? strchr(authority + 2, '/') : NULL;
    shopify->graphql_url = shopify->token_url = parsed;
    shopify->token_url.text = apr_pstrcat(pool, origin, "/admin/oauth/access_token", NULL);
    if (!path || !path[1])
        shopify->graphql_url.text =
            apr_pstrcat(pool, origin, "/admin/api/" SR_SHOPIFY_API_VERSION "/graphql.json", NULL);
    return NULL;
}

static sr_error *check_settings(sr_shopify *shopify, const char *deadline, apr_pool_t *pool)
{
    if (shopify->token ? shopify->client_id != NULL
                       : !shopify->client_id || !shopify->client_secret)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "give either token=, or clientId= and clientSecret=");
    if (deadline &&
        (!sr_duration_parse(&shopify->deadline, deadline, pool) || shopify->deadline == 0 ||
         apr_time_sec(shopify->deadline) > MAX_DEADLINE_SECONDS))
        return sr_fail(pool, SR_INVALID_PARAMETER, "deadline= must be from 1s to %ds",
                       MAX_DEADLINE_SECONDS);
    shopify->webhook_secret = sr_text_or(shopify->webhook_secret, shopify->client_secret);
    return NULL;
}

sr_error *sr_shopify_configure(sr_shopify *shopify, const char *shop, int option_count,
                               char *const options[], const char *base_folder, apr_pool_t *pool)
{
    *shopify = (sr_shopify){.shop = shop, .deadline = apr_time_from_sec(DEFAULT_DEADLINE_SECONDS)};
    const char *url = apr_pstrcat(pool, "https://", shop, NULL);
    const char *deadline = NULL;
    const struct {
        const char *name;
        const char **value;
    } known[] = {{"token", &shopify->token},
                 {"clientId", &shopify->client_id},
                 {"clientSecret", &shopify->client_secret},
                 {"webhookSecret", &shopify->webhook_secret},
                 {"url", &url},
                 {"deadline", &deadline}};
    for (int i = 0; i < option_count; i++) {
        int match = 0;
        while (match < SR_COUNT(known) && !sr_option_value(options[i], known[match].name))
            match++;
        if (match == SR_COUNT(known))
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "option %d is none of token=, clientId=, clientSecret=, webhookSecret=, "
                           "url= and deadline=",
                           i + 1);
        const char **value = known[match].value;
        SR_TRY(sr_secret_read(value, sr_option_value(options[i], known[match].name), base_folder,
                              pool));
        if (!**value || strpbrk(*value, "\r\n"))
            return sr_fail(pool, SR_INVALID_PARAMETER, "%s= needs a value on one line",
                           known[match].name);
    }
    SR_TRY(check_settings(shopify, deadline, pool));
    return set_urls(shopify, url, pool);
}
