#include "outbox/webhook.h"

#include <apr_encode.h>
#include <apr_strings.h>

#include "base/crypto.h"
#include "base/setting.h"
#include "base/text.h"

#define SECRET_PREFIX "whsec_"

enum {
    MIN_KEY_BYTES = 16
};

sr_error *sr_webhook_name(const char **destination, sr_url *url, const char *text, apr_pool_t *pool)
{
    if (!sr_url_parse(url, text, pool) ||
        (strcmp(url->scheme, "http") != 0 && strcmp(url->scheme, "https") != 0))
        return sr_fail(pool, SR_INVALID_PARAMETER, "the URL must start with https:// or http://");
    sr_digest digest = sr_sha256(text, strlen(text));
    *destination =
        apr_psprintf(pool, "%s:%s#%.12s", url->host, url->port, sr_digest_hex(&digest, pool));
    return NULL;
}

sr_error *sr_webhook_configure(sr_webhook *webhook, const char *shop, const char *url,
                               const char *secret, const char *base_folder, apr_pool_t *pool)
{
    *webhook = (sr_webhook){.shop = shop};
    SR_TRY(sr_secret_read(&url, url, base_folder, pool));
    SR_TRY(sr_secret_read(&secret, secret, base_folder, pool));
    SR_TRY(sr_webhook_name(&webhook->destination, &webhook->url, url, pool));
    if (sr_text_starts_with(secret, SECRET_PREFIX))
        webhook->key =
            apr_pdecode_base64_binary(pool, secret + strlen(SECRET_PREFIX), APR_ENCODE_STRING,
                                      APR_ENCODE_NONE, &webhook->key_length);
    if (!webhook->key || webhook->key_length < MIN_KEY_BYTES)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "the secret must be " SECRET_PREFIX " followed by the base64 of at least %d "
                       "bytes; make one with: echo " SECRET_PREFIX "$(openssl rand -base64 32)",
                       MIN_KEY_BYTES);
    return NULL;
}

/* libcurl's callback type fixes the parameters. */
static size_t discard(const char *data, size_t size, size_t count, void *baton)
{
    (void)data;
    (void)baton;
    return size * count;
}

void sr_webhook_prepare(CURL *handle, const sr_webhook *webhook, const char *message_id,
                        const char *body, apr_pool_t *pool)
{
    const char *timestamp = apr_psprintf(pool, "%" APR_TIME_T_FMT, apr_time_sec(apr_time_now()));
    const char *content = apr_pstrcat(pool, message_id, ".", timestamp, ".", body, NULL);
    const char *signature =
        sr_hmac_sha256_base64(webhook->key, webhook->key_length, content, strlen(content), pool);
    const char *const headers[] = {
        "Content-Type: application/json",
        "Expect:",
        apr_pstrcat(pool, "webhook-id: ", message_id, NULL),
        apr_pstrcat(pool, "webhook-timestamp: ", timestamp, NULL),
        apr_pstrcat(pool, "webhook-signature: v1,", signature, NULL),
        apr_pstrcat(pool, "svix-id: ", message_id, NULL),
        apr_pstrcat(pool, "svix-timestamp: ", timestamp, NULL),
        apr_pstrcat(pool, "svix-signature: v1,", signature, NULL),
        NULL,
    };
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, sr_transfer_list(headers, pool));
    curl_easy_setopt(handle, CURLOPT_POSTFIELDS, body);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, discard);
}
