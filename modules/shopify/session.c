#include "shopify/session.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/decimal.h"
#include "base/timestamp.h"

enum {
    MAX_REPLY_BYTES = 16 * 1024 * 1024,
    MAX_RETRY_AFTER_SECONDS = 3600
};

/* Time to record the outcome after the last call has timed out. */
static const apr_interval_time_t TURN_MARGIN = apr_time_from_sec(10);

static apr_status_t close_session(void *data)
{
    const sr_session *session = data;
    curl_easy_cleanup(session->handle);
    curl_multi_cleanup(session->transfers);
    return APR_SUCCESS;
}

sr_session *sr_session_make(const sr_shopify *shopify, apr_pool_t *pool)
{
    sr_session *session = apr_palloc(pool, sizeof *session);
    *session = (sr_session){.shopify = shopify,
                            .transfers = curl_multi_init(),
                            .handle = curl_easy_init(),
                            .token = shopify->token,
                            .pool = pool};
    apr_pool_cleanup_register(pool, session, close_session, apr_pool_cleanup_null);
    sr_session_restart_clock(session);
    return session;
}

void sr_session_restart_clock(sr_session *session)
{
    session->deadline = sr_monotonic_now() + session->shopify->deadline;
}

sr_error *sr_session_check_refusal(const sr_session *session, apr_pool_t *pool)
{
    if (!session->refusal)
        return NULL;
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                   "Shopify is slow to answer, and %s; try again shortly.", session->refusal);
}

static int64_t dependency_of(const sr_session *session)
{
    return sr_subject(session->shopify->shop, "shopify", 0);
}

sr_error *sr_session_begin_wait(sr_session *session, apr_pool_t *pool)
{
    if (!session->refusal)
        session->refusal = sr_wait_begin(dependency_of(session));
    return sr_session_check_refusal(session, pool);
}

sr_error *sr_session_insist(sr_session *session, apr_pool_t *pool)
{
    if (!session->refusal)
        session->refusal = sr_wait_insist(dependency_of(session));
    return sr_session_check_refusal(session, pool);
}

bool sr_session_wait(sr_session *session, apr_interval_time_t duration)
{
    if (sr_monotonic_now() + duration >= session->deadline)
        return false;
    if (duration > 0 && !sr_session_begin_wait(session, session->pool)) {
        session->refusal = sr_wait_sleep(duration);
        sr_wait_end();
    }
    return !session->refusal;
}

bool sr_session_back_off(sr_session *session, int attempt)
{
    apr_interval_time_t pause = apr_time_from_msec(50) << (attempt < 5 ? attempt : 5);
    return sr_session_wait(session, pause / 2 + sr_random_below(pause));
}

static size_t gather(const char *data, size_t size, size_t count, void *baton)
{
    sr_buffer *reply = baton;
    if (size * count > MAX_REPLY_BYTES - reply->length)
        return 0;
    sr_put_bytes(reply, data, size * count);
    return size * count;
}

static const char *header_of(CURL *handle, const char *name, apr_pool_t *pool)
{
    struct curl_header *header = NULL;
    if (curl_easy_header(handle, name, 0, CURLH_HEADER, -1, &header) != CURLHE_OK)
        return "";
    return sr_text_excerpt(header->value, pool);
}

static void read_response(sr_response *response, CURL *handle, const sr_buffer *reply,
                          apr_pool_t *pool)
{
    sr_decimal seconds = 0;
    curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &response->status);
    if (sr_json_parse(&response->json, reply->data, reply->length, pool))
        response->json = NULL;
    if (sr_decimal_parse(&seconds, header_of(handle, "Retry-After", pool)))
        response->retry_after = seconds < MAX_RETRY_AFTER_SECONDS * SR_DECIMAL_ONE
                                    ? (apr_interval_time_t)(seconds / sr_decimal_unit(6))
                                    : apr_time_from_sec(MAX_RETRY_AFTER_SECONDS);
    response->request_id = header_of(handle, "X-Request-Id", pool);
    response->api_version = header_of(handle, "X-Shopify-API-Version", pool);
}

static CURLcode perform(sr_session *session)
{
    int running = 1;
    int waiting = 0;
    CURLMcode status = curl_multi_add_handle(session->transfers, session->handle);
    while (status == CURLM_OK && !session->refusal) {
        status = curl_multi_perform(session->transfers, &running);
        if (running == 0)
            break;
        curl_multi_poll(session->transfers, NULL, 0, SR_WAIT_TICK_MS, NULL);
        session->refusal = sr_wait_check();
    }
    const CURLMsg *news = curl_multi_info_read(session->transfers, &waiting);
    CURLcode result = news ? news->data.result : CURLE_ABORTED_BY_CALLBACK;
    curl_multi_remove_handle(session->transfers, session->handle);
    return result;
}

sr_response sr_session_post(sr_session *session, const sr_post *post, apr_pool_t *pool)
{
    CURL *handle = session->handle;
    sr_buffer *reply = sr_buffer_make(pool, 16000);
    /* At most half the deadline, so that there is time to find out what a silent call did. */
    apr_interval_time_t left = session->deadline - sr_monotonic_now();
    apr_interval_time_t half = session->shopify->deadline / 2;
    curl_easy_reset(handle);
    sr_transfer_configure(handle, post->url, session->shopify->ca_file, left < half ? left : half);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, sr_transfer_list(post->headers, pool));
    curl_easy_setopt(handle, CURLOPT_POSTFIELDS, post->body);
    curl_easy_setopt(handle, CURLOPT_FRESH_CONNECT, (long)post->needs_new_connection);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, reply);

    CURLcode result = perform(session);
    sr_response response = {.result = result, .request_id = "", .api_version = ""};
    response.was_sent = result != CURLE_COULDNT_RESOLVE_HOST && result != CURLE_COULDNT_CONNECT &&
                        result != CURLE_SSL_CONNECT_ERROR &&
                        result != CURLE_PEER_FAILED_VERIFICATION;
    if (result == CURLE_OK)
        read_response(&response, handle, reply, pool);
    return response;
}

sr_error *sr_session_take_turn(sr_turn *turn, sr_session *session, int64_t subject,
                               const char *idempotency_key, apr_pool_t *pool)
{
    const sr_shopify *shopify = session->shopify;
    *turn = (sr_turn){.store = shopify->store,
                      .shop = shopify->shop,
                      .subject = subject,
                      .idempotency_key = idempotency_key,
                      .length = shopify->deadline + TURN_MARGIN};
    SR_TRY(sr_turn_take(turn, session->deadline - sr_monotonic_now(), pool));
    /* The token is renewed in the middle of other work, whose own turn is running out. */
    if (subject != SR_TOKEN_TURN)
        sr_session_restart_clock(session);
    return NULL;
}

sr_error *sr_shop_is_frozen(apr_pool_t *pool)
{
    return sr_fail(pool, SR_SHOPIFY_SHOP_FROZEN,
                   "Shopify has frozen, locked or closed this shop. Its owner must settle that in "
                   "the Shopify admin before anything can be edited.");
}
