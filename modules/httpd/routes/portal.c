#include "base/id.h"
#include "base/json/fields.h"
#include "domain/portal/token.h"
#include "httpd/routes/handlers.h"
#include "httpd/routes/narrowing.h"
#include "httpd/routes/portal_handlers.h"
#include "service/backend.h"
#include "service/ownership.h"
#include "service/portal/changes.h"
#include "service/portal/links.h"
#include "service/portal/subscriptions.h"
#include "service/portal/wording.h"

enum {
    DEFAULT_LINK_SECONDS = 86400
};

/* What the handler has read of the request. */
typedef struct wish {
    sr_edit_request edit;
    bool is_once;
    int64_t one_off_id;
    bool needs_upstream; /* also where there is a mirror */
} wish;

typedef sr_error *use_case(sr_exchange *exchange, const wish *wanted);

/* Complaints about the request's form come before this, and quote only the request. */
static sr_error *serve(sr_exchange *exchange, use_case *run, const wish *wanted)
{
    sr_call *call = &exchange->call;
    sr_stay stay;
    const sr_backend *backend = call->shop->backend;
    if (backend->gateway || (backend->refresh_contract && wanted->needs_upstream)) {
        exchange->retry_after = sr_stay_begin(&stay, &call->shop->counters->shoppers,
                                              sr_shopper_id(call), exchange->pool);
        call->stay = exchange->retry_after ? NULL : &stay;
    }
    sr_error *error = exchange->retry_after
                          ? sr_fail(exchange->pool, SR_RATE_LIMITED,
                                    "Shoppers have used up their share of the back end's calls.")
                          : run(exchange, wanted);
    if (call->stay)
        sr_stay_end(call->stay);
    call->stay = NULL;
    return sr_error_for_shopper(error, exchange->pool);
}

static sr_error *list(sr_exchange *exchange, const wish *wanted)
{
    (void)wanted;
    return sr_list_subscriptions(&exchange->answer, &exchange->call, exchange->pool);
}

sr_error *sr_handle_portal_subscriptions(sr_exchange *exchange)
{
    return serve(exchange, list, &(wish){0});
}

static sr_error *edit(sr_exchange *exchange, const wish *wanted)
{
    return sr_portal_edit(&exchange->answer, &exchange->call, &wanted->edit, wanted->is_once,
                          exchange->pool);
}

sr_error *sr_handle_portal_edit(sr_exchange *exchange)
{
    wish wanted = {.needs_upstream = true};
    SR_TRY(sr_edit_request_read(&wanted.edit, &wanted.is_once, exchange));
    return serve(exchange, edit, &wanted);
}

static sr_error *remove_one_off(sr_exchange *exchange, const wish *wanted)
{
    return sr_portal_remove_one_off(&exchange->answer, &exchange->call, wanted->edit.contract_id,
                                    wanted->one_off_id, exchange->pool);
}

sr_error *sr_handle_portal_one_off(sr_exchange *exchange)
{
    wish wanted = {0};
    SR_TRY(sr_refuse_unlisted(exchange));
    SR_TRY(sr_path_id(&wanted.edit.contract_id, exchange));
    if (!sr_id_parse(&wanted.one_off_id, exchange->path_second_id))
        return sr_parameter_error("oneOffId in the path", SR_ID_EXPECTATION,
                                  exchange->path_second_id, exchange->pool);
    return serve(exchange, remove_one_off, &wanted);
}

static sr_error *restore(sr_exchange *exchange, const wish *wanted)
{
    (void)wanted;
    return sr_portal_restore(&exchange->answer, &exchange->call,
                             sr_text_one_line(exchange->path_id, exchange->pool), exchange->pool);
}

sr_error *sr_handle_portal_restore(sr_exchange *exchange)
{
    SR_TRY(sr_refuse_unlisted(exchange));
    return serve(exchange, restore, &(wish){.needs_upstream = true});
}

static sr_error *mail_link(sr_exchange *exchange, const wish *wanted)
{
    (void)wanted;
    return sr_mail_portal_link(&exchange->answer, &exchange->retry_after, &exchange->call,
                               exchange->pool);
}

sr_error *sr_handle_portal_mail_link(sr_exchange *exchange)
{
    return serve(exchange, mail_link, &(wish){.needs_upstream = true});
}

static sr_error *read_life(int64_t *seconds, const sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    int64_t longest = apr_time_sec(SR_TOKEN_MAX_LIFE);
    int64_t in_query = 0;
    json_t *body = NULL;
    SR_TRY(sr_query_int(&in_query, exchange->query, "expiresIn", 1, longest));
    SR_TRY(sr_body_json(&body, exchange));
    bool is_in_body = json_object_get(body, "expiresIn") != NULL;
    if (body && (!json_is_object(body) || json_object_size(body) > is_in_body))
        return sr_fail(pool, SR_INVALID_BODY, "The body must be an object with only expiresIn.");
    if (in_query && is_in_body)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "Give expiresIn in the query or in the body, not in both.");
    *seconds = in_query ? in_query : DEFAULT_LINK_SECONDS;
    return is_in_body ? sr_field_int(seconds, body, "expiresIn", SR_REQUIRED, 1, longest, pool)
                      : NULL;
}

sr_error *sr_handle_portal_link(sr_exchange *exchange)
{
    int64_t customer_id = 0;
    int64_t seconds = 0;
    SR_TRY(sr_check_scope(exchange, SR_SCOPE_READ, "a portal link"));
    SR_TRY(sr_path_id(&customer_id, exchange));
    SR_TRY(read_life(&seconds, exchange));
    return sr_make_portal_link(&exchange->answer, &exchange->call, customer_id,
                               apr_time_from_sec(seconds), exchange->pool);
}
