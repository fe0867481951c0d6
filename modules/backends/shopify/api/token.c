#include "backends/shopify/api/token.h"

#include <apr_escape.h>
#include <apr_strings.h>

#include "backends/remote/turn.h"
#include "backends/shopify/api/settings.h"
#include "base/id.h"
#include "base/json/fields.h"
#include "base/jwt.h"
#include "base/text/setting.h"
#include "store/tables/tokens.h"

enum {
    MAX_ATTEMPTS = 4,
    ASSERTION_SECONDS = 60,
    MAX_WORDS_BYTES = 300,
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

/* An assertion works once, so each try has its own. */
static sr_error *credentials_form(const char **form, const sr_shop *shop, apr_pool_t *pool)
{
    const sr_shopify *shopify = sr_shopify_of(shop);
    const char *start = apr_pstrcat(pool, "grant_type=client_credentials&client_id=",
                                    apr_pescape_urlencoded(pool, shopify->client_id), NULL);
    if (!shopify->private_key) {
        *form = apr_pstrcat(pool, start,
                            "&client_secret=", apr_pescape_urlencoded(pool, shopify->client_secret),
                            NULL);
        return NULL;
    }
    int64_t now = apr_time_sec(apr_time_now());
    const char *assertion = NULL;
    sr_buffer *claims = sr_buffer_make(pool, 255);
    sr_put_char(claims, '{');
    sr_put_text_member(claims, "iss", shopify->client_id);
    sr_put_text_member(claims, "sub", shopify->client_id);
    sr_put_text_member(
        claims, "aud",
        apr_pstrcat(pool, "https://", shop->domain, "/admin/oauth/access_token", NULL));
    sr_put_int_member(claims, "iat", now);
    sr_put_int_member(claims, "exp", now + ASSERTION_SECONDS);
    sr_put_text_member(claims, "jti", sr_uuid_make(pool));
    sr_put_char(claims, '}');
    SR_TRY(sr_jwt_sign(&assertion, shopify->private_key, shopify->key_id, claims->data, pool));
    *form = apr_pstrcat(
        pool, start, "&client_assertion_type=",
        apr_pescape_urlencoded(pool, "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"),
        "&client_assertion=", assertion, NULL);
    return NULL;
}

static sr_error *ask_shopify(sr_response *response, sr_session *session, apr_pool_t *pool)
{
    sr_http_request request = {.method = "POST",
                               .url = &sr_shopify_of(session->shop)->token_url,
                               .headers = (const char *const[]){"Accept: application/json", NULL},
                               .needs_new_connection = true};
    for (int attempt = 1;; attempt++) {
        SR_TRY(credentials_form(&request.body, session->shop, pool));
        request.body_length = strlen(request.body);
        *response = sr_session_send(session, &request, pool);
        bool is_passing =
            response->status == 0 || response->status == 429 || response->status >= 500;
        if (!is_passing || attempt == MAX_ATTEMPTS || !sr_session_back_off(session, attempt))
            return NULL;
    }
}

static const char *without(const char *text, const char *secret)
{
    return secret && strstr(text, secret) ? "its reason is hidden, since it quotes a secret" : text;
}

const char *sr_shopify_words(const sr_session *session, const sr_response *response,
                             apr_pool_t *pool)
{
    const json_t *json = sr_response_json(response, pool);
    const char *words =
        sr_text_or(sr_json_text(json, "errors"),
                   sr_json_text(json_array_get(sr_json_get(json, "errors"), 0), "message"));
    words = sr_text_or(
        words, sr_text_or(sr_json_text(json, "error_description"), sr_json_text(json, "error")));
    words = sr_text_or(words, sr_text_or(response->body->data, "no reason given"));
    words = without(without(words, session->token), sr_shopify_of(session->shop)->client_secret);
    return sr_text_one_line(apr_pstrndup(pool, words, MAX_WORDS_BYTES), pool);
}

sr_error *sr_access_is_forbidden(const char *words, apr_pool_t *pool)
{
    return sr_fail(pool, SR_SHOPIFY_TOKEN_REJECTED,
                   "Shopify refused the call with HTTP 403: %s. Check that this server's address "
                   "is on the app's IP allowlist, and that its kind of token is still accepted.",
                   words);
}

static sr_error *renew(sr_session *session, apr_pool_t *pool)
{
    const sr_shopify *shopify = sr_shopify_of(session->shop);
    sr_response response;
    SR_TRY(ask_shopify(&response, session, pool));
    const json_t *json = sr_response_json(&response, pool);
    const char *token = sr_json_text(json, "access_token");
    int64_t seconds = 0;
    if (response.status == 402 || response.status == 423)
        return sr_shop_is_frozen(pool);
    if (response.status == 403)
        return sr_access_is_forbidden(sr_shopify_words(session, &response, pool), pool);
    if (response.status / 100 == 4 && response.status != 429)
        return sr_fail(
            pool, SR_SHOPIFY_TOKEN_REJECTED,
            "Shopify refused the client credentials (HTTP %ld: %s). Check clientId=, %s.",
            response.status, sr_shopify_words(session, &response, pool),
            shopify->private_key ? "privateKey= and keyId=, and this server's clock"
                                 : "and clientSecret=");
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

/* Its owner may be in the middle of rewriting it. */
static sr_error *borrow(sr_session *session, apr_pool_t *pool)
{
    const char *name = apr_pstrcat(pool, "file:", sr_shopify_of(session->shop)->token_path, NULL);
    for (int attempt = 0;; attempt++) {
        const char *token = NULL;
        sr_error *cause = sr_secret_read(&token, name, NULL, pool);
        if (!cause && !sr_text_equal(token, session->token))
            session->token = apr_pstrdup(session->pool, token);
        if (!cause)
            return NULL;
        if (attempt == MAX_ATTEMPTS - 1 || !sr_session_back_off(session, attempt)) {
            sr_error *error = sr_fail(pool, SR_SHOPIFY_TOKEN_REJECTED,
                                      "The file that tokenFile= names holds no access token; the "
                                      "error log has the cause.");
            error->cause = cause->message;
            return error;
        }
    }
}

sr_error *sr_token_prepare(sr_session *session, apr_pool_t *pool)
{
    return session->token && !sr_shopify_of(session->shop)->token_path
               ? NULL
               : sr_token_obtain(session, pool);
}

sr_error *sr_token_obtain(sr_session *session, apr_pool_t *pool)
{
    const sr_shopify *shopify = sr_shopify_of(session->shop);
    bool is_found = false;
    if (shopify->token_path)
        return borrow(session, pool);
    if (shopify->token) {
        session->token = shopify->token;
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
