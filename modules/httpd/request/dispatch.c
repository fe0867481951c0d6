#include "httpd/request/dispatch.h"

#include <apr_strings.h>
#include <http_request.h>

#include "base/time/timestamp.h"
#include "domain/shop/reasons.h"
#include "httpd/request/gateway.h"
#include "httpd/request/origin.h"
#include "httpd/request/shoppers.h"
#include "httpd/request/staff.h"
#include "httpd/routes/matching.h"

SR_NEVER_NULL static sr_error *no_route(const sr_exchange *exchange)
{
    const request_rec *request = exchange->request;
    if (exchange->allowed_methods)
        return sr_fail(exchange->pool, SR_METHOD_NOT_ALLOWED, "This route takes %s, not %s.",
                       exchange->allowed_methods, sr_text_excerpt(request->method, exchange->pool));
    /* A token may have strayed into the path. */
    if (exchange->entrance == SR_FOR_SHOPPERS)
        return sr_fail(exchange->pool, SR_ROUTE_NOT_FOUND, "The portal has no such route.");
    return sr_fail(exchange->pool, SR_ROUTE_NOT_FOUND, "There is no route %s.",
                   sr_text_excerpt(request->uri, exchange->pool));
}

/* The first that has that name, however it was encoded. */
static const char *remark_of(const sr_query *query, const char *name, int max_length)
{
    for (int i = 0; i < query->parameters->nelts; i++) {
        const sr_parameter *given = &APR_ARRAY_IDX(query->parameters, i, sr_parameter);
        if (sr_names_resemble(given->name, name))
            return sr_remark_cut(given->value, max_length, query->pool);
    }
    return NULL;
}

/* Clients sent a reason and a note before these meant anything, so neither is ever refused. */
static sr_error *check_parameters(sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    for (const char *const *name = exchange->route->parameters; name && *name; name++) {
        bool is_change = exchange->route->method != M_GET;
        if (is_change && strcmp(*name, "reason") == 0)
            exchange->call.reason = remark_of(query, *name, SR_MAX_REASON_LENGTH);
        else if (is_change && strcmp(*name, "note") == 0)
            exchange->call.note = remark_of(query, *name, SR_MAX_NOTE_LENGTH);
        else
            SR_TRY(sr_query_check_spelling(query, (const char *const[]){*name, NULL}));
    }
    return NULL;
}

static sr_error *prepare_change(sr_exchange *exchange)
{
    sr_call *call = &exchange->call;
    SR_TRY(sr_query_check_spelling(exchange->query, (const char *const[]){"dryRun", NULL}));
    SR_TRY(sr_query_bool(&call->is_dry_run, exchange->query, "dryRun"));
    if (call->is_dry_run && exchange->route->refuses_dry_run) {
        call->is_dry_run = false;
        return sr_fail(exchange->pool, SR_INVALID_PARAMETER,
                       "The parameter dryRun is not supported by this route.");
    }
    call->if_match = apr_table_get(exchange->request->headers_in, "If-Match");
    SR_TRY(sr_idempotency_key_read(exchange));
    if (call->is_dry_run)
        call->idempotency_key = NULL;
    else if (call->shop)
        call->shop->counters->change_asked_at = sr_monotonic_now();
    return NULL;
}

/* A route that asks for no credential may check a signature of its own. No browser sends one. */
static sr_error *admit(sr_exchange *exchange)
{
    const sr_route *route = exchange->route;
    bool is_for_staff = exchange->entrance == SR_FOR_STAFF;
    if (route->scope == SR_SCOPE_NONE && (!is_for_staff || route->method == M_GET)) {
        SR_TRY(sr_query_parse(&exchange->query, exchange->raw_query, exchange->pool));
    } else {
        SR_TRY(sr_authorise(exchange));
        SR_TRY(sr_query_check_spelling(exchange->query, (const char *const[]){"api_key", NULL}));
    }
    return is_for_staff ? sr_check_usual_address(exchange) : NULL;
}

static sr_error *process(sr_exchange *exchange)
{
    if (exchange->entrance == SR_FOR_STAFF)
        SR_TRY(sr_identify(exchange));
    const sr_gateway *gateway = sr_gateway_of(exchange);
    if (gateway)
        sr_route_for_gateway(exchange, gateway);
    const sr_route *route = exchange->route;
    /* With the right key, there might be such a route. */
    if (!route && exchange->site->has_gateway &&
        sr_text_starts_with(exchange->path, SR_EXTERNAL_PREFIX))
        SR_TRY(sr_identify(exchange));
    if (!route)
        return no_route(exchange);
    if (route->method != M_GET && !ap_is_initial_req(exchange->request))
        return sr_fail(exchange->pool, SR_FORBIDDEN,
                       "A change cannot be made by a subrequest or an internal redirect.");
    SR_TRY(admit(exchange));
    if (exchange->call.shop && exchange->call.shop->backend->gateway)
        SR_TRY(sr_client_read(exchange));
    SR_TRY(check_parameters(exchange));
    if (route->method != M_GET)
        SR_TRY(prepare_change(exchange));
    SR_TRY(sr_body_read(exchange));
    if (exchange->call.idempotency_key)
        exchange->call.fingerprint = sr_request_fingerprint(exchange);
    if (gateway && route->method != M_GET) {
        sr_raw_request request = sr_raw_request_of(exchange);
        SR_TRY(gateway->check_change(&request, exchange->pool));
    }
    return sr_is_shopper(&exchange->call.principal) ? sr_handle_for_shopper(exchange)
                                                    : route->handle(exchange);
}

static void account(const sr_exchange *exchange, const sr_error *error)
{
    request_rec *request = exchange->request;
    const sr_answer *answer = &exchange->answer;
    const sr_shop *shop = exchange->call.shop;
    const char *code = sr_code_name(answer->code);
    const char *actor = sr_text_or(sr_actor_of(&exchange->call.principal, exchange->pool), NULL);
    const char *const notes[][2] = {{"subremove-shop", shop ? shop->domain : NULL},
                                    {"subremove-key", actor},
                                    {"subremove-code", answer->code == SR_OK ? NULL : code},
                                    {"subremove-request-id", answer->request_id}};
    for (int i = 0; i < SR_COUNT(notes); i++) {
        if (notes[i][1])
            apr_table_setn(request->notes, notes[i][0], notes[i][1]);
    }
    if (error && answer->status >= 500)
        ap_log_rerror(APLOG_MARK, APLOG_ERR, 0, request, "%s, request %s: %s", code,
                      answer->request_id, sr_error_detail(error));
    ap_log_rerror(APLOG_MARK, APLOG_DEBUG, 0, request, "%s for shop %s with key %s: %d %s%s",
                  sr_route_name(sr_route_index(exchange->route)), shop ? shop->domain : "-",
                  sr_text_or(actor, "-"), answer->status, code,
                  answer->is_replay ? ", replayed" : "");
    sr_count_answer(shop ? sr_counters_of(shop) : exchange->site->keyless_counters,
                    sr_route_index(exchange->route),
                    answer->status == 207 ? SR_PARTIAL_COLUMN : (int)answer->code,
                    apr_time_now() - request->request_time);
}

/* Shoppers can fill only a quarter of the places, so that the rest stay for keys and staff. */
static sr_wait_policy wait_policy_of(const sr_exchange *exchange)
{
    sr_wait_policy policy = exchange->site->wait_policy;
    if (exchange->entrance == SR_FOR_SHOPPERS)
        policy.place_count = (policy.place_count + 3) / 4;
    return policy;
}

int sr_exchange_run(sr_exchange *exchange)
{
    if (exchange->entrance == SR_FOR_SHOPPERS && sr_share_with_origin(exchange) &&
        sr_allow_preflight(exchange)) {
        exchange->request->status = HTTP_NO_CONTENT;
        return OK;
    }
    sr_waits_govern(wait_policy_of(exchange));
    sr_error *error = process(exchange);
    if (error) {
        exchange->answer = sr_answer_refusal(error, NULL, exchange->pool);
        exchange->content_type = NULL;
        exchange->put_more = NULL;
    }
    account(exchange, error);
    return exchange->is_answered_by_filter ? AP_FILTER_ERROR : sr_reply_send(exchange);
}
