#include "domain/portal/token.h"

#include <apr_strings.h>
#include <string.h>

#include "base/id.h"

enum {
    MAX_LENGTH = 400
};

const char *sr_token_make(const char *secret, const char *shop, int64_t customer_id,
                          apr_time_t expires_at, apr_pool_t *pool)
{
    const char *text = apr_psprintf(pool, "%s:%" APR_INT64_T_FMT ":%" APR_INT64_T_FMT, shop,
                                    customer_id, (int64_t)apr_time_sec(expires_at));
    sr_digest mac = sr_hmac_sha256(secret, text);
    return apr_pstrcat(pool, text, ":", sr_digest_hex(&mac, pool), NULL);
}

/* Cuts the text at its last colon, and gives what followed; that is empty if there is none. */
static const char *cut_last(char *text)
{
    char *colon = strrchr(text, ':');
    if (!colon)
        return "";
    *colon = '\0';
    return colon + 1;
}

bool sr_token_parse(sr_token *token, const char *text, apr_pool_t *pool)
{
    if (strlen(text) > MAX_LENGTH)
        return false;
    char *rest = apr_pstrdup(pool, text);
    const char *mac = cut_last(rest);
    token->signed_text = apr_pstrdup(pool, rest);
    const char *expires = cut_last(rest);
    token->customer = cut_last(rest);
    token->shop = rest;
    return sr_digest_from_hex(&token->mac, mac) && sr_id_parse(&token->expires, expires) &&
           sr_id_parse(&(int64_t){0}, token->customer) && *token->customer != '0' &&
           sr_shop_domain_is_valid(token->shop);
}

static bool is_signed_with(const sr_token *token, const char *secret)
{
    sr_digest mac = sr_hmac_sha256(secret, token->signed_text);
    return sr_digest_equal(&mac, &token->mac);
}

sr_token_standing sr_token_judge(const sr_token *token, const char *secret, const char *old_secret,
                                 apr_time_t now)
{
    if (!is_signed_with(token, secret) && !(old_secret && is_signed_with(token, old_secret)))
        return SR_TOKEN_FORGED;
    int64_t seconds_left = token->expires - apr_time_sec(now);
    if (seconds_left > apr_time_sec(SR_TOKEN_MAX_LIFE))
        return SR_TOKEN_TOO_LONG_LIVED;
    if (seconds_left > 0)
        return SR_TOKEN_LIVE;
    return -seconds_left <= apr_time_sec(SR_TOKEN_GRACE) ? SR_TOKEN_LAPSED : SR_TOKEN_DEAD;
}
