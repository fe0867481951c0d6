#include "backends/appstle/client.h"

#include <apr_escape.h>
#include <apr_strings.h>

#include "backends/appstle/pace.h"
#include "backends/appstle/secrets.h"
#include "base/crypto.h"
#include "base/log.h"
#include "base/time/timestamp.h"

enum {
    MAX_FAILURES = 5
};

const char *sr_appstle_header(const sr_session *session, const char *name, apr_pool_t *pool)
{
    char *value = apr_pstrdup(pool, sr_session_header(session, name, pool));
    sr_mask_secrets(value, strlen(value), session);
    return value;
}

json_t *sr_appstle_json(const sr_appstle_reply *reply, apr_pool_t *pool)
{
    return sr_response_json(&(sr_response){.status = reply->status, .body = reply->body}, pool);
}

/* `message` may be only a key for translation, such as "error.10001". */
const char *sr_appstle_words(const json_t *refusal)
{
    static const char *const FIELDS[] = {"message", "title", "detail", "error", "errorKey"};
    /* Such a title only names the status. */
    bool is_bare = sr_text_equal(sr_json_text(refusal, "title"), "Forbidden") &&
                   sr_text_or(sr_json_text(refusal, "detail"), NULL);
    for (int i = 0; i < SR_COUNT(FIELDS); i++) {
        const char *words = sr_text_or(sr_json_text(refusal, FIELDS[i]), NULL);
        if (words && !sr_text_starts_with(words, "error.") &&
            !(is_bare && strcmp(FIELDS[i], "title") == 0))
            return words;
    }
    return NULL;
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
    if (request->has_key_in_query)
        url.text = apr_pstrcat(pool, url.text, strchr(request->target, '?') ? "&" : "?",
                               "api_key=", apr_pescape_urlencoded(pool, appstle->key), NULL);
    const char *partner_key = session->client ? session->client->partner_key : NULL;
    const char *const headers[] = {header_line("X-App-Key", partner_key, pool),
                                   header_line("X-API-Key", appstle->key, pool),
                                   header_line("Content-Type", request->content_type, pool),
                                   header_line("Accept", sr_text_or(request->accept, "*/*"), pool),
                                   "Expect:",
                                   NULL};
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
    sr_mask_secrets(response.body->data, response.body->length, session);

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
    const char *failure = "its rate limit allows no call before the deadline";
    for (int failures = 0, throttles = 0; sr_pace_wait(session, request->is_change, time_needed);) {
        if (request->is_change) {
            SR_TRY(sr_session_check_client(session, pool));
            SR_TRY(sr_session_insist(session, pool));
        }
        sr_response response = send_once(session, request, pool);
        *reply = (sr_appstle_reply){(int)response.status, response.body, NULL};
        failure = failure_of(&response, pool);
        if (response.status == 429) {
            sr_pace_cool_down(session->shop, cool_down(&response, throttles++));
            continue;
        }
        session->has_sent_change |= request->is_change && response.send_count > 0;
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

/* A 403 may be about one contract or one route. Another session keeps that reply's headers. */
static bool refuses_everything(const sr_session *session, apr_pool_t *pool)
{
    sr_session *probe = sr_session_make(session->shop, pool);
    sr_appstle_reply reply = {0};
    probe->deadline = session->deadline;
    probe->client = session->client;
    probe->stay = session->stay;
    return !send_until_answered(&reply, probe,
                                &(sr_appstle_request){.method = "GET", .target = SR_APPSTLE_PROBE},
                                pool) &&
           (reply.status == 401 || reply.status == 403);
}

static sr_error *key_rejected(const sr_appstle_reply *reply, apr_pool_t *pool)
{
    const char *words = sr_appstle_words(sr_appstle_json(reply, pool));
    return sr_fail(pool, SR_APPSTLE_KEY_REJECTED,
                   "Appstle does not accept the shop's key (HTTP %d%s%s), and nothing was changed. "
                   "Check key= of "
                   "SubRemoveAppstle, and that the shop's plan has API access.",
                   reply->status, words ? ": " : "", words ? sr_text_excerpt(words, pool) : "");
}

sr_error *sr_appstle_send(sr_appstle_reply *reply, sr_session *session,
                          const sr_appstle_request *request, apr_pool_t *pool)
{
    SR_TRY(sr_session_begin_wait(session, pool));
    sr_error *error = send_until_answered(reply, session, request, pool);
    if (!error && !reply->doubt &&
        (reply->status == 401 || (reply->status == 403 && refuses_everything(session, pool))))
        error = key_rejected(reply, pool);
    sr_wait_end();
    return error;
}
