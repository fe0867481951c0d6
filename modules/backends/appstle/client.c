#include "backends/appstle/client.h"

#include <apr_strings.h>

#include "backends/appstle/pace.h"
#include "base/crypto.h"
#include "base/log.h"
#include "base/time/timestamp.h"

enum {
    MAX_FAILURES = 5,
    SHORTEST_MASKED_KEY = 8 /* a shorter one would match ordinary text */
};

static void mask_key(char *text, size_t length, const sr_shop *shop)
{
    const char *key = sr_appstle_of(shop)->key;
    size_t key_length = strlen(key);
    for (char *at = text; key_length >= SHORTEST_MASKED_KEY &&
                          (at = memmem(at, length - (size_t)(at - text), key, key_length));
         at += key_length)
        memset(at, '*', key_length);
}

const char *sr_appstle_header(const sr_session *session, const char *name, apr_pool_t *pool)
{
    char *value = apr_pstrdup(pool, sr_session_header(session, name, pool));
    mask_key(value, strlen(value), session->shop);
    return value;
}

json_t *sr_appstle_json(const sr_appstle_reply *reply, apr_pool_t *pool)
{
    return sr_response_json(&(sr_response){.status = reply->status, .body = reply->body}, pool);
}

sr_error *sr_appstle_outcome_unknown(const char *doubt, const char *advice, apr_pool_t *pool)
{
    return sr_fail(pool, SR_APPSTLE_OUTCOME_UNKNOWN,
                   "The change was sent to Appstle, and may or may not have been made (%s). %s",
                   doubt, advice);
}

static sr_error *unavailable(const sr_session *session, const char *reason, apr_pool_t *pool)
{
    SR_TRY(sr_session_check_refusal(session, pool));
    return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                   "Appstle is unavailable (%s), and nothing was changed; try again shortly.",
                   reason);
}

/* An empty value keeps libcurl from making one up. */
static const char *header_line(const char *name, const char *value, apr_pool_t *pool)
{
    return apr_pstrcat(pool, name, ":", value ? " " : "",
                       value ? sr_text_one_line(value, pool) : "", NULL);
}

static sr_response send_once(sr_session *session, const sr_appstle_request *request,
                             apr_pool_t *pool)
{
    const sr_appstle *appstle = sr_appstle_of(session->shop);
    sr_url url = appstle->url;
    url.text = apr_pstrcat(pool, url.text, request->target, NULL);
    const char *const headers[] = {header_line("X-API-Key", appstle->key, pool),
                                   header_line("Content-Type", request->content_type, pool),
                                   header_line("Accept", sr_text_or(request->accept, "*/*"), pool),
                                   "Expect:", NULL};
    bool has_body = request->body && request->body->length > 0;
    apr_interval_time_t left = session->deadline - sr_monotonic_now();
    bool leaves_time =
        (!request->is_change || request->is_checked) && left > session->upstream->deadline / 4;
    sr_http_request http = {.method = request->method,
                            .url = &url,
                            .headers = headers,
                            .body = has_body                    ? request->body->data
                                    : request->method[0] == 'P' ? ""
                                                                : NULL,
                            .body_length = has_body ? request->body->length : 0,
                            .timeout = leaves_time ? left * 2 / 3 : session->upstream->deadline,
                            .needs_new_connection = request->is_change};
    sr_response response = sr_session_send(session, &http, pool);
    mask_key(response.body->data, response.body->length, session->shop);

    bool has_failed = response.status == 0 || response.status >= 500 || response.status == 401 ||
                      response.status == 403;
    session->shop->counters->upstream_calls[response.status == 429 ? SR_CALL_THROTTLED
                                            : has_failed           ? SR_CALL_FAILED
                                                                   : SR_CALL_OK]++;
    /* The rest of a path, and a query, may name a customer. */
    sr_log(has_failed ? SR_LOG_INFO : SR_LOG_DEBUG, "%s: Appstle's answer to %s %.*s: HTTP %ld, %s",
           session->shop->domain, request->method, (int)strcspn(request->target, "/?"),
           request->target, response.status, curl_easy_strerror(response.result));
    return response;
}

/* An unknown route gets the admin application's page. */
static bool is_web_page(const sr_session *session, const sr_response *response, apr_pool_t *pool)
{
    const char *text = response->body->data;
    text += sr_text_starts_with(text, SR_BYTE_ORDER_MARK) ? strlen(SR_BYTE_ORDER_MARK) : 0;
    text += strspn(text, " \t\r\n");
    return response->status == 200 && *text == '<' &&
           strcasestr(sr_session_header(session, "Content-Type", pool), "html");
}

static sr_error *check_answer(const sr_session *session, const sr_response *response,
                              apr_pool_t *pool)
{
    if (response->status == 401 || response->status == 403)
        return sr_fail(pool, SR_APPSTLE_KEY_REJECTED,
                       "Appstle does not accept the shop's key (HTTP %ld), and nothing was "
                       "changed. Check key= of "
                       "SubRemoveAppstle, and that the shop's plan has API access.",
                       response->status);
    if (is_web_page(session, response, pool))
        return sr_fail(pool, SR_ROUTE_NOT_FOUND,
                       "Appstle has no such route: it answered with its web page.");
    return NULL;
}

static const char *failure_of(const sr_response *response, apr_pool_t *pool)
{
    if (response->is_too_large)
        return apr_psprintf(pool, "its reply is larger than the limit of %d bytes",
                            SR_MAX_REPLY_BYTES);
    return response->status ? apr_psprintf(pool, "HTTP %ld", response->status)
                            : curl_easy_strerror(response->result);
}

static apr_interval_time_t cool_down(const sr_response *response, int count)
{
    apr_interval_time_t pause = apr_time_from_msec(250) << (count < 5 ? count : 5);
    return response->retry_after ? response->retry_after : pause + sr_random_below(pause);
}

static sr_error *send_until_answered(sr_appstle_reply *reply, sr_session *session,
                                     const sr_appstle_request *request, apr_pool_t *pool)
{
    /* A change that is sent at the last moment would only end in doubt. */
    apr_interval_time_t time_needed = request->is_change ? session->upstream->deadline / 4 : 0;
    const char *failure = "its rate leaves no room within the deadline";
    for (int failures = 0, throttles = 0; sr_pace_wait(session, request->is_change, time_needed);) {
        if (request->is_change)
            SR_TRY(sr_session_insist(session, pool));
        sr_response response = send_once(session, request, pool);
        *reply = (sr_appstle_reply){(int)response.status, response.body, NULL};
        failure = failure_of(&response, pool);
        if (response.status == 429) {
            sr_pace_cool_down(session->shop, cool_down(&response, throttles++));
            continue;
        }
        /* A proxy's 408 does not stop what it has passed on. */
        if (response.status != 0 && response.status < 500 && response.status != 408)
            return check_answer(session, &response, pool);
        if (request->is_change && response.send_count > 0) {
            reply->doubt = failure;
            return NULL;
        }
        if (response.is_too_large)
            return sr_fail(pool, SR_APPSTLE_REPLY_TOO_LARGE,
                           "Appstle answered, but %s; ask for a smaller page.", failure);
        if (++failures == MAX_FAILURES ||
            !(response.retry_after ? sr_session_wait(session, response.retry_after)
                                   : sr_session_back_off(session, failures)))
            /* A lasting 500 is the application's own answer, and may say what is wrong. */
            return response.status == 500 ? NULL : unavailable(session, failure, pool);
    }
    return unavailable(session, failure, pool);
}

sr_error *sr_appstle_send(sr_appstle_reply *reply, sr_session *session,
                          const sr_appstle_request *request, apr_pool_t *pool)
{
    SR_TRY(sr_session_begin_wait(session, pool));
    sr_error *error = send_until_answered(reply, session, request, pool);
    sr_wait_end();
    return error;
}
