#include "backends/shopify/api/client.h"

#include <apr_strings.h>
#include <apr_tables.h>

#include "backends/shopify/api/token.h"
#include "base/asset.h"
#include "base/crypto.h"
#include "base/decimal.h"
#include "base/log.h"
#include "base/time/timestamp.h"

#define IMPORT_MARK "#import \""

enum {
    MAX_FAILED_ATTEMPTS = 6
};

typedef enum verdict {
    ANSWERED,
    THROTTLED, /* not run; wait and send again */
    UNAUTHORISED,
    NOT_REACHED, /* not run; worth a few more tries */
    UNSURE,
    REFUSED /* not run, and never will be */
} verdict;

typedef struct judgement {
    verdict verdict;
    apr_interval_time_t wait;
    sr_error *error; /* what to say if this is the last try */
} judgement;

/* Appends the file and, once each, the files that it imports. */
static void put_source(sr_buffer *source, const char *file, apr_table_t *included)
{
    if (apr_table_get(included, file))
        return;
    apr_table_set(included, file, "");
    const char *text = sr_asset_find("modules/backends/shopify/api/graphql", file)->data;
    sr_put(source, text);
    for (text = strstr(text, IMPORT_MARK); text; text = strstr(text, IMPORT_MARK)) {
        text += strlen(IMPORT_MARK);
        put_source(source, apr_pstrmemdup(source->pool, text, strcspn(text, "\"")), included);
    }
}

static const char *request_body(const char *operation, const json_t *variables, apr_pool_t *pool)
{
    sr_buffer *source = sr_buffer_make(pool, 6000);
    put_source(source, apr_pstrcat(pool, operation, ".graphql", NULL), apr_table_make(pool, 5));
    sr_buffer *body = sr_buffer_make(pool, source->length + 1024);
    sr_put_char(body, '{');
    sr_put_text_member(body, "query", source->data);
    sr_put_key(body, "variables");
    sr_put_json(body, variables);
    sr_put_char(body, '}');
    return body->data;
}

static sr_error *unavailable(const char *reason, apr_pool_t *pool)
{
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE, "Shopify is unavailable (%s); try again shortly.",
                   reason);
}

/* Never advise uninstalling: 48 hours later Shopify cancels the app's contracts. */
static judgement missing_scope(const char *detail, apr_pool_t *pool)
{
    return (judgement){REFUSED, 0,
                       sr_fail(pool, SR_SHOPIFY_SCOPE_MISSING,
                               "Shopify denied access (%s). Have the owning app ask for that "
                               "scope, and the merchant approve it.",
                               detail)};
}

static sr_decimal cost_figure(const json_t *json, const char *path, apr_pool_t *pool)
{
    sr_decimal figure = 0;
    const json_t *value = sr_json_get(sr_json_get(json, "extensions.cost"), path);
    return sr_decimal_parse(&figure, sr_text_or(sr_json_scalar(value, pool), "")) ? figure : 0;
}

/* Until the bucket will hold the query's cost; 0 if the reply lacks the figures, or the bucket is
 * not the cause, as when one contract's commits are throttled. */
static apr_interval_time_t throttle_wait(const json_t *json, apr_pool_t *pool)
{
    sr_decimal lacking = cost_figure(json, "requestedQueryCost", pool) -
                         cost_figure(json, "throttleStatus.currentlyAvailable", pool);
    sr_decimal rate = cost_figure(json, "throttleStatus.restoreRate", pool);
    if (rate == 0 || lacking <= 0 || lacking / rate > 3600)
        return 0;
    return apr_time_from_msec((apr_interval_time_t)(lacking * 1000 / rate) + 1);
}

/* These fields need scopes of their own, and a removal works without them. */
static bool is_optional_denial(const json_t *error)
{
    static const char *const OPTIONAL_FIELDS[] = {"customer", "contact", "customerPaymentMethod",
                                                  "originOrder", "address"};
    const json_t *step = NULL;
    size_t i = 0;
    /* A protected field's denial may have no code. */
    if (strcmp(sr_text_or(sr_json_text(error, "extensions.code"), "ACCESS_DENIED"),
               "ACCESS_DENIED") != 0)
        return false;
    json_array_foreach (sr_json_get(error, "path"), i, step) {
        for (int field = 0; field < SR_COUNT(OPTIONAL_FIELDS); field++) {
            if (sr_text_equal(sr_json_text(step, ""), OPTIONAL_FIELDS[field]))
                return true;
        }
    }
    return false;
}

/* A code that is not known to come before the operation starts may have come after it. */
static bool may_have_run(const json_t *error, const char *code)
{
    static const char *const EARLY_CODES[] = {
        "ACCESS_DENIED",      "BAD_REQUEST",   "INVALID_VARIABLE",        "MAX_COST_EXCEEDED",
        "RESOURCE_NOT_FOUND", "SHOP_INACTIVE", "MAX_INPUT_SIZE_EXCEEDED", "undefinedField"};
    for (int i = 0; i < SR_COUNT(EARLY_CODES); i++) {
        if (strcmp(code, EARLY_CODES[i]) == 0)
            return json_array_size(sr_json_get(error, "path")) > 1;
    }
    return true;
}

static judgement judge_error(sr_reply *reply, const json_t *error, const json_t *json,
                             sr_repetition repetition, apr_pool_t *pool)
{
    const char *code = sr_text_or(sr_json_text(error, "extensions.code"), "no code");
    const char *message = sr_text_excerpt(sr_text_or(sr_json_text(error, "message"), ""), pool);
    reply->is_about_a_field = json_array_size(sr_json_get(error, "path")) > 1;
    bool has_run = repetition != SR_REPEATABLE && may_have_run(error, code);
    if (strcmp(code, "THROTTLED") == 0)
        return (judgement){THROTTLED, throttle_wait(json, pool), unavailable("throttled", pool)};
    if (has_run || strcmp(code, "INTERNAL_SERVER_ERROR") == 0 || strcmp(code, "no code") == 0)
        return (judgement){UNSURE, 0, unavailable(message, pool)};
    if (strcmp(code, "SHOP_INACTIVE") == 0)
        return (judgement){REFUSED, 0, sr_shop_is_frozen(pool)};
    if (strcmp(code, "ACCESS_DENIED") == 0)
        return missing_scope(
            sr_text_one_line(sr_text_or(sr_json_text(error, "extensions.requiredAccess"), message),
                             pool),
            pool);
    reply->user_code = code;
    reply->user_message = message;
    if (strcmp(code, "RESOURCE_NOT_FOUND") == 0)
        return (judgement){ANSWERED, 0, NULL};
    return (judgement){REFUSED, 0, sr_shopify_refusal(reply, pool)};
}

static judgement judge_body(sr_reply *reply, const json_t *json, sr_repetition repetition,
                            apr_pool_t *pool)
{
    const json_t *error = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(json, "errors"), i, error) {
        if (!is_optional_denial(error))
            return judge_error(reply, error, json, repetition, pool);
    }
    json_t *data = sr_json_get(json, "data");
    if (json_object_size(data) == 0)
        return (judgement){UNSURE, 0, unavailable("its reply could not be read", pool)};
    reply->result = sr_json_get(json_object_iter_value(json_object_iter(data)), "");
    const json_t *user_error = json_array_get(sr_json_get(reply->result, "userErrors"), 0);
    if (user_error) {
        reply->user_code = sr_text_or(sr_json_text(user_error, "code"), "INVALID");
        reply->user_message = sr_text_or(sr_json_text(user_error, "message"), "");
    }
    return (judgement){ANSWERED, 0, NULL};
}

static void note_bucket(sr_session *session, const json_t *json, apr_pool_t *pool)
{
    sr_decimal size = cost_figure(json, "throttleStatus.maximumAvailable", pool);
    if (size > 0)
        session->bucket = (sr_cost_bucket){
            (int64_t)(size / SR_DECIMAL_ONE),
            (int64_t)(cost_figure(json, "throttleStatus.currentlyAvailable", pool) /
                      SR_DECIMAL_ONE),
            (int64_t)(cost_figure(json, "throttleStatus.restoreRate", pool) / SR_DECIMAL_ONE),
            sr_monotonic_now()};
}

/* The app that owns the contracts bills from the same bucket. */
static void charge_shopper(const sr_session *session, const json_t *json, apr_pool_t *pool)
{
    const sr_cost_bucket *bucket = &session->bucket;
    int64_t cost = (int64_t)(cost_figure(json, "actualQueryCost", pool) / SR_DECIMAL_ONE);
    if (!session->stay || bucket->rate <= 0 || cost <= 0)
        return;
    session->stay->shares->fill_time = apr_time_from_sec(bucket->size) / bucket->rate;
    sr_stay_charge(session->stay, apr_time_from_sec(cost) / bucket->rate);
}

apr_interval_time_t sr_time_until_spare(const sr_session *session, int64_t cost)
{
    const sr_cost_bucket *bucket = &session->bucket;
    int64_t needed =
        bucket->size / 2 + cost < bucket->size ? bucket->size / 2 + cost : bucket->size;
    if (bucket->rate == 0 || bucket->level >= needed)
        return 0;
    apr_interval_time_t left = bucket->seen_at +
                               apr_time_from_sec(needed - bucket->level) / bucket->rate + 1000 -
                               sr_monotonic_now();
    return left > 0 ? left : 0;
}

static judgement judge(sr_reply *reply, sr_session *session, const sr_response *response,
                       sr_repetition repetition, apr_pool_t *pool)
{
    const char *status = apr_psprintf(pool, "HTTP %ld", response->status);
    switch (response->status) {
    case 0:
        return (judgement){response->send_count > 0 ? UNSURE : NOT_REACHED, 0,
                           unavailable(curl_easy_strerror(response->result), pool)};
    case 200: {
        const json_t *json = sr_response_json(response, pool);
        note_bucket(session, json, pool);
        charge_shopper(session, json, pool);
        return judge_body(reply, json, repetition, pool);
    }
    case 401:
        return (judgement){UNAUTHORISED, 0,
                           sr_fail(pool, SR_SHOPIFY_TOKEN_REJECTED,
                                   "Shopify rejected the access token. Give SubRemoveShopify a "
                                   "current one from the app that owns the contracts.")};
    case 402:
    case 423:
        return (judgement){REFUSED, 0, sr_shop_is_frozen(pool)};
    case 403:
        return (judgement){UNAUTHORISED, 0,
                           sr_access_is_forbidden(sr_shopify_words(session, response, pool), pool)};
    case 429:
        return (judgement){THROTTLED, response->retry_after, unavailable(status, pool)};
    default:
        return (judgement){response->status >= 500 ? UNSURE : REFUSED, response->retry_after,
                           unavailable(status, pool)};
    }
}

static judgement send_once(sr_reply *reply, sr_session *session, const char *operation,
                           const char *body, sr_repetition repetition, apr_pool_t *pool)
{
    const sr_shop *shop = session->shop;
    const char *const headers[] = {
        "Content-Type: application/json",
        "Expect:", apr_pstrcat(pool, "X-Shopify-Access-Token: ", session->token, NULL), NULL};
    sr_http_request request = {.method = "POST",
                               .url = &sr_shopify_of(shop)->graphql_url,
                               .headers = headers,
                               .body = body,
                               .body_length = strlen(body),
                               .needs_new_connection = repetition == SR_EXACTLY_ONCE};
    sr_response response = sr_session_send(session, &request, pool);
    const char *request_id =
        sr_text_excerpt(sr_session_header(session, "X-Request-Id", pool), pool);
    const char *version =
        sr_text_excerpt(sr_session_header(session, "X-Shopify-API-Version", pool), pool);
    *reply = (sr_reply){.was_repeated = reply->was_repeated || response.send_count > 1};
    judgement found = judge(reply, session, &response, repetition, pool);

    sr_call_outcome failure = found.verdict == THROTTLED ? SR_CALL_THROTTLED : SR_CALL_FAILED;
    shop->counters->upstream_calls[found.error ? failure : SR_CALL_OK]++;
    sr_log(found.error ? SR_LOG_INFO : SR_LOG_DEBUG, "%s: Shopify request %s for %s: %s",
           shop->domain, sr_text_or(request_id, "-"), operation,
           found.error ? found.error->message : sr_text_or(reply->user_code, "ok"));
    if (*version && strcmp(version, SR_SHOPIFY_API_VERSION) != 0)
        sr_log(SR_LOG_WARNING,
               "%s: Shopify answered with API version %s instead of " SR_SHOPIFY_API_VERSION
               "; upgrade mod_subremove",
               shop->domain, version);
    return found;
}

static sr_error *send_until_answered(sr_reply *reply, sr_session *session, const char *operation,
                                     const char *body, sr_repetition repetition, apr_pool_t *pool)
{
    bool may_renew_token = true;
    SR_TRY(sr_token_prepare(session, pool));
    if (!sr_session_wait(session, 0))
        return unavailable("the deadline has passed", pool);
    for (int failures = 0, throttles = 0;;) {
        judgement found = send_once(reply, session, operation, body, repetition, pool);
        bool tries_again = false;
        if (found.verdict == THROTTLED) {
            apr_interval_time_t wait =
                found.wait ? found.wait : apr_time_from_sec(1) << (throttles < 4 ? throttles++ : 4);
            tries_again = sr_session_wait(session, wait + sr_random_below(apr_time_from_msec(100)));
        } else if (found.verdict == UNAUTHORISED && may_renew_token) {
            const char *rejected = session->token;
            SR_TRY(sr_token_obtain(session, pool));
            may_renew_token = false;
            tries_again = strcmp(rejected, session->token) != 0;
        } else if (found.verdict == UNSURE && repetition != SR_REPEATABLE) {
            sr_session_wait(session, found.wait);
            reply->is_unsure = true;
            return NULL;
        } else if (found.verdict == UNSURE || found.verdict == NOT_REACHED) {
            reply->was_repeated = reply->was_repeated || found.verdict == UNSURE;
            tries_again = ++failures < MAX_FAILED_ATTEMPTS &&
                          (found.wait ? sr_session_wait(session, found.wait)
                                      : sr_session_back_off(session, failures));
        }
        if (!tries_again)
            return found.error;
    }
}

sr_error *sr_shopify_call(sr_reply *reply, sr_session *session, const char *operation,
                          json_t *variables, sr_repetition repetition, apr_pool_t *pool)
{
    const char *body = request_body(operation, sr_json_own(variables, pool), pool);
    *reply = (sr_reply){0};
    SR_TRY(sr_session_begin_wait(session, pool));
    apr_interval_time_t pause =
        session->yields_for ? sr_time_until_spare(session, session->yields_for) : 0;
    session->deadline += pause;
    sr_session_wait(session, pause);
    sr_error *error = send_until_answered(reply, session, operation, body, repetition, pool);
    sr_wait_end();
    SR_TRY(sr_session_check_refusal(session, pool));
    return error;
}

sr_error *sr_outcome_unknown(const sr_error *cause, apr_pool_t *pool)
{
    sr_error *error = sr_fail(pool, SR_SHOPIFY_OUTCOME_UNKNOWN,
                              "The change was sent to Shopify, but its outcome could not be "
                              "confirmed. If it was applied it will be logged and mailed, once. "
                              "Repeat the request with the same Idempotency-Key, or read the "
                              "contract later.");
    error->cause = cause ? sr_error_detail(cause) : NULL;
    return error;
}

sr_error *sr_shopify_refusal(const sr_reply *reply, apr_pool_t *pool)
{
    if (strcmp(reply->user_code, "HAS_FUTURE_EDITS") == 0)
        return sr_fail(
            pool, SR_HAS_FUTURE_EDITS,
            "Shopify will not edit a contract whose current or a later billing cycle has "
            "been edited. Delete those billing-cycle edits, or wait until they are "
            "billed, and try again.");
    return sr_fail(pool, SR_SHOPIFY_REFUSED, "Shopify refused the change (%s): %s",
                   sr_text_excerpt(reply->user_code, pool),
                   sr_text_one_line(reply->user_message, pool));
}

const char *sr_next_cursor(const json_t *connection)
{
    if (!json_is_true(sr_json_get(connection, "pageInfo.hasNextPage")))
        return NULL;
    return sr_json_text(connection, "pageInfo.endCursor");
}

sr_error *sr_shopify_unreadable(sr_error *cause, apr_pool_t *pool)
{
    if (!cause || cause->code != SR_INVALID_BODY)
        return cause;
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE, "Shopify's reply could not be used: %s.",
                   cause->message);
}
