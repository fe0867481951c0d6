#include "backends/remote/session.h"

#include <apr_strings.h>

#include "backends/remote/connections.h"
#include "base/crypto.h"
#include "base/decimal.h"
#include "base/log.h"
#include "base/time/timestamp.h"

enum {
    MAX_RETRY_AFTER_SECONDS = 3600
};

static apr_status_t close_session(void *data)
{
    const sr_session *session = data;
    curl_easy_cleanup(session->handle);
    if (session->upstream->keeps_connections)
        sr_connections_keep(session->transfers);
    else
        curl_multi_cleanup(session->transfers);
    return APR_SUCCESS;
}

sr_session *sr_session_make(const sr_shop *shop, apr_pool_t *pool)
{
    sr_session *session = apr_palloc(pool, sizeof *session);
    *session =
        (sr_session){.shop = shop,
                     .upstream = sr_upstream_of(shop),
                     .transfers = sr_upstream_of(shop)->keeps_connections ? sr_connections_take()
                                                                          : sr_transfers_make(),
                     .handle = curl_easy_init(),
                     .pool = pool};
    apr_pool_cleanup_register(pool, session, close_session, apr_pool_cleanup_null);
    sr_session_restart_clock(session);
    return session;
}

sr_session *sr_session_for(const sr_call *call, apr_pool_t *pool)
{
    sr_session *session = sr_session_make(call->shop, pool);
    session->client = call->client;
    session->stay = call->stay;
    session->reads = call->stay ? call->stay->reads : NULL;
    return session;
}

sr_error *sr_session_check_client(const sr_session *session, apr_pool_t *pool)
{
    const sr_client *client = session->client;
    if (!client || session->has_sent_change || !client->has_gone(client->request))
        return NULL;
    return sr_fail(pool, session->upstream->unavailable,
                   "The client closed its connection, so the change was not sent to %s.",
                   session->upstream->name);
}

void sr_session_restart_clock(sr_session *session)
{
    session->deadline = sr_monotonic_now() + session->upstream->deadline;
}

sr_error *sr_session_check_refusal(const sr_session *session, apr_pool_t *pool)
{
    if (!session->refusal)
        return NULL;
    return sr_fail(pool, session->upstream->unavailable,
                   "%s is slow to answer, and %s; try again shortly.", session->upstream->name,
                   session->refusal);
}

static int64_t dependency_of(const sr_session *session)
{
    return sr_subject(session->shop->domain, session->upstream->name, 0);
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
    if (size * count > SR_MAX_REPLY_BYTES - reply->length)
        return 0;
    sr_put_bytes(reply, data, size * count);
    return size * count;
}

const char *sr_session_header(const sr_session *session, const char *name, apr_pool_t *pool)
{
    struct curl_header *header = NULL;
    if (curl_easy_header(session->handle, name, 0, CURLH_HEADER, -1, &header) != CURLHE_OK)
        return "";
    return sr_text_one_line(header->value, pool);
}

/* By the upstream's own clock, if it says what that shows. 0 unless `text` is a date to come. */
static sr_decimal seconds_until(const char *text, const sr_session *session, apr_pool_t *pool)
{
    time_t then = curl_getdate(text, NULL);
    time_t now = curl_getdate(sr_session_header(session, "Date", pool), NULL);
    now = now < 0 ? (time_t)apr_time_sec(apr_time_now()) : now;
    return then > now ? (then - now) * SR_DECIMAL_ONE : 0;
}

static apr_interval_time_t retry_after(const sr_session *session, apr_pool_t *pool)
{
    sr_decimal seconds = 0;
    const char *text = sr_session_header(session, "Retry-After", pool);
    if (*text && !sr_decimal_parse(&seconds, text))
        seconds = seconds_until(text, session, pool);
    return seconds < MAX_RETRY_AFTER_SECONDS * SR_DECIMAL_ONE
               ? (apr_interval_time_t)(seconds / sr_decimal_unit(6))
               : apr_time_from_sec(MAX_RETRY_AFTER_SECONDS);
}

/* libcurl calls this once it is connected, just before the request goes out. */
static int note_sending(void *send_count, const char *address, const char *own_address, int port,
                        int own_port)
{
    (void)address;
    (void)own_address;
    (void)port;
    (void)own_port;
    ++*(int *)send_count;
    return CURL_PREREQFUNC_OK;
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

sr_response sr_session_send(sr_session *session, const sr_http_request *request, apr_pool_t *pool)
{
    CURL *handle = session->handle;
    sr_response response = {.body = sr_buffer_make(pool, 16000)};
    apr_interval_time_t left = session->deadline - sr_monotonic_now();
    apr_interval_time_t timeout =
        request->timeout ? request->timeout : session->upstream->deadline / 2;
    curl_easy_reset(handle);
    sr_transfer_configure(handle, request->url, session->shop->ca_file,
                          left < timeout ? left : timeout);
    curl_easy_setopt(handle, CURLOPT_HTTPHEADER, sr_transfer_list(request->headers, pool));
    if (request->body) {
        curl_easy_setopt(handle, CURLOPT_POSTFIELDS, request->body);
        curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)request->body_length);
    }
    curl_easy_setopt(handle, CURLOPT_CUSTOMREQUEST, request->method);
    curl_easy_setopt(handle, CURLOPT_FRESH_CONNECT, (long)request->needs_new_connection);
    curl_easy_setopt(handle, CURLOPT_PREREQFUNCTION, note_sending);
    curl_easy_setopt(handle, CURLOPT_PREREQDATA, &response.send_count);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, gather);
    curl_easy_setopt(handle, CURLOPT_WRITEDATA, response.body);
    response.result = perform(session);
    response.is_too_large = response.result == CURLE_WRITE_ERROR;
    if (response.result == CURLE_OK) {
        curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &response.status);
        response.retry_after = retry_after(session, pool);
    }
    return response;
}

json_t *sr_response_json(const sr_response *response, apr_pool_t *pool)
{
    json_t *json = NULL;
    if (!response->status)
        return NULL;
    const sr_error *error = sr_json_parse_if_json(
        &json, response->body->data, response->body->length, SR_JSON_RECORD_SIZE, pool);
    if (error)
        sr_log(SR_LOG_ERROR, "a back end's reply was not read: %s", sr_error_detail(error));
    return json;
}
