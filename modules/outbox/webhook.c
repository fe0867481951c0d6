#include "outbox/webhook.h"

#include <apr_encode.h>
#include <apr_strings.h>

#include "base/crypto.h"
#include "base/text/setting.h"
#include "base/text/text.h"

#define SECRET_PREFIX "whsec_"

enum {
    MIN_KEY_BYTES = 16,
    HTTP_STATUS_GONE = 410,
    MAX_RETRY_AFTER_SECONDS = 86400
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

static sr_error *read_key(sr_signing_key *key, const char *secret, const char *base_folder,
                          apr_pool_t *pool)
{
    SR_TRY(sr_secret_read(&secret, secret, base_folder, pool));
    if (sr_text_starts_with(secret, SECRET_PREFIX))
        key->bytes = apr_pdecode_base64_binary(pool, secret + strlen(SECRET_PREFIX),
                                               APR_ENCODE_STRING, APR_ENCODE_NONE, &key->length);
    if (!key->bytes || key->length < MIN_KEY_BYTES)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "the secret must be " SECRET_PREFIX " followed by the base64 of at least %d "
                       "bytes; make one with: echo " SECRET_PREFIX "$(openssl rand -base64 32)",
                       MIN_KEY_BYTES);
    return NULL;
}

sr_error *sr_webhook_configure(sr_webhook *webhook, const char *shop, int word_count,
                               char *const words[], const char *base_folder, apr_pool_t *pool)
{
    const char *url = NULL;
    *webhook = (sr_webhook){.shop = shop, .key_count = word_count - 1};
    if (webhook->key_count < 1 || webhook->key_count > SR_MAX_WEBHOOK_SECRETS)
        return sr_fail(pool, SR_INVALID_PARAMETER, "takes SHOP URL SECRET [SECOND_SECRET]");
    SR_TRY(sr_secret_read(&url, words[0], base_folder, pool));
    SR_TRY(sr_webhook_name(&webhook->destination, &webhook->url, url, pool));
    for (int i = 0; i < webhook->key_count; i++)
        SR_TRY(read_key(&webhook->keys[i], words[1 + i], base_folder, pool));
    return NULL;
}

static const char *signatures_of(const sr_webhook *webhook, const char *content, apr_pool_t *pool)
{
    const char *list = "";
    for (const sr_signing_key *key = webhook->keys; key < webhook->keys + webhook->key_count; key++)
        list = apr_pstrcat(
            pool, list, *list ? " v1," : "v1,",
            sr_hmac_sha256_base64(key->bytes, key->length, content, strlen(content), pool), NULL);
    return list;
}

void sr_webhook_prepare(CURL *handle, const sr_webhook *webhook, const char *message_id,
                        const char *body, apr_pool_t *pool)
{
    const char *timestamp = apr_psprintf(pool, "%" APR_TIME_T_FMT, apr_time_sec(apr_time_now()));
    const char *content = apr_pstrcat(pool, message_id, ".", timestamp, ".", body, NULL);
    const char *signatures = signatures_of(webhook, content, pool);
    const char *const headers[] = {
        "Content-Type: application/json",
        "Expect:",
        apr_pstrcat(pool, "webhook-id: ", message_id, NULL),
        apr_pstrcat(pool, "webhook-timestamp: ", timestamp, NULL),
        apr_pstrcat(pool, "webhook-signature: ", signatures, NULL),
        apr_pstrcat(pool, "svix-id: ", message_id, NULL),
        apr_pstrcat(pool, "svix-timestamp: ", timestamp, NULL),
        apr_pstrcat(pool, "svix-signature: ", signatures, NULL),
        NULL,
    };
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, sr_transfer_list(headers, pool));
    curl_easy_setopt(handle, CURLOPT_POSTFIELDS, body);
}

/* libcurl's fixed texts, since its detailed ones may quote the URL. */
sr_attempt_result sr_webhook_result(CURL *handle, CURLcode result, apr_pool_t *pool)
{
    long status = 0;
    curl_off_t sent = 0;
    curl_off_t seconds = 0;
    curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &status);
    curl_easy_getinfo(handle, CURLINFO_SIZE_UPLOAD_T, &sent);
    curl_easy_getinfo(handle, CURLINFO_RETRY_AFTER, &seconds);
    if (result == CURLE_OK && status / 100 == 2)
        return (sr_attempt_result){0};
    seconds = seconds < MAX_RETRY_AFTER_SECONDS ? seconds : MAX_RETRY_AFTER_SECONDS;
    return (sr_attempt_result){
        .failure = result == CURLE_OK ? apr_psprintf(pool, "HTTP %ld", status)
                                      : curl_easy_strerror(result),
        .is_permanent = status == HTTP_STATUS_GONE,
        .may_have_arrived =
            sent > 0 && status<400, .retry_after = seconds> 0 ? apr_time_from_sec(seconds) : 0};
}
