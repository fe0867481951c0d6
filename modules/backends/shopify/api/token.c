#include "backends/shopify/api/token.h"

#include <apr_escape.h>
#include <apr_strings.h>

#include "backends/remote/turn.h"
#include "backends/shopify/api/settings.h"
#include "base/fields.h"
#include "store/tables/tokens.h"

enum {
    MAX_ATTEMPTS = 4,
    RENEW_EARLY_SECONDS = 300
};

static sr_error *take_up_shared(bool *is_found, sr_session *session, apr_pool_t *pool)
{
    const sr_shopify *shopify = sr_shopify_of(session->shop);
    const char *token = NULL;
    SR_TRY(sr_token_load(&token, session->shop->store, session->shop->domain, shopify->client_id,
                         pool));
    *is_found = token && !sr_text_equal(token, session->token);
    if (*is_found)
        session->token = apr_pstrdup(session->pool, token);
    return NULL;
}

static sr_response ask_shopify(sr_session *session, apr_pool_t *pool)
{
    const sr_shopify *shopify = sr_shopify_of(session->shop);
    const char *body =
        apr_pstrcat(pool, "grant_type=client_credentials&client_id=",
                    apr_pescape_urlencoded(pool, shopify->client_id),
                    "&client_secret=", apr_pescape_urlencoded(pool, shopify->client_secret), NULL);
    sr_http_request request = {.method = "POST",
                               .url = &shopify->token_url,
                               .headers = (const char *const[]){"Accept: application/json", NULL},
                               .body = body,
                               .body_length = strlen(body)};
    for (int attempt = 1;; attempt++) {
        sr_response response = sr_session_send(session, &request, pool);
        bool is_passing = response.status == 0 || response.status == 429 || response.status >= 500;
        if (!is_passing || attempt == MAX_ATTEMPTS || !sr_session_back_off(session, attempt))
            return response;
    }
}

static sr_error *renew(sr_session *session, apr_pool_t *pool)
{
    const sr_shopify *shopify = sr_shopify_of(session->shop);
    sr_response response = ask_shopify(session, pool);
    const json_t *json = sr_response_json(&response, pool);
    const char *token = sr_json_text(json, "access_token");
    int64_t seconds = 0;
    if (response.status == 402 || response.status == 423)
        return sr_shop_is_frozen(pool);
    if (response.status / 100 == 4 && response.status != 429)
        return sr_fail(pool, SR_SHOPIFY_TOKEN_REJECTED,
                       "Shopify refused the client credentials (HTTP %ld). Check clientId= and "
                       "clientSecret= of SubRemoveShopify, and that the app is installed in %s.",
                       response.status, session->shop->domain);
    if (response.status != 200 || !token || strpbrk(token, "\r\n") ||
        sr_field_int(&seconds, json, "expires_in", SR_REQUIRED, 1, INT32_MAX, pool))
        return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                       "Shopify gave no access token (%s, HTTP %ld); try again shortly.",
                       curl_easy_strerror(response.result), response.status);
    session->token = apr_pstrdup(session->pool, token);
    apr_interval_time_t lifetime = apr_time_from_sec(seconds);
    apr_interval_time_t early = apr_time_from_sec(RENEW_EARLY_SECONDS);
    return sr_token_save(session->shop->store, session->shop->domain, shopify->client_id, token,
                         apr_time_now() + (lifetime > 2 * early ? lifetime - early : lifetime / 2),
                         pool);
}

sr_error *sr_token_obtain(sr_session *session, apr_pool_t *pool)
{
    bool is_found = false;
    if (sr_shopify_of(session->shop)->token) {
        session->token = sr_shopify_of(session->shop)->token;
        return NULL;
    }
    SR_TRY(take_up_shared(&is_found, session, pool));
    if (is_found)
        return NULL;
    sr_turn turn;
    SR_TRY(sr_turn_take(&turn, session, SR_TOKEN_TURN, NULL, pool));
    sr_error *error = take_up_shared(&is_found, session, pool);
    if (!error && !is_found)
        error = renew(session, pool);
    sr_turn_release(&turn, pool);
    return error;
}

sr_error *sr_shop_is_frozen(apr_pool_t *pool)
{
    return sr_fail(pool, SR_SHOPIFY_SHOP_FROZEN,
                   "Shopify has frozen, locked or closed this shop. Its owner must settle that in "
                   "the Shopify admin before anything can be edited.");
}
