#include "httpd/request/shoppers.h"

#include <apr_strings.h>

#include "httpd/request/origin.h"
#include "store/tables/answers.h"

enum {
    MINUTE = 60,
    DAY = 86400
};

static sr_error *check_standing(sr_token_standing standing, const sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    if (standing == SR_TOKEN_FORGED)
        return sr_fail(pool, SR_UNAUTHENTICATED, "The token is not signed for a shop served here.");
    if (standing == SR_TOKEN_TOO_LONG_LIVED)
        return sr_fail(pool, SR_UNAUTHENTICATED,
                       "The token expires more than 30 days from now. Its time is in seconds.");
    if (standing == SR_TOKEN_DEAD)
        return sr_fail(pool, SR_TOKEN_EXPIRED,
                       "The token expired more than 90 days ago, too long to ask for a new link.");
    if (standing == SR_TOKEN_LAPSED && !(exchange->route->scope & SR_SCOPE_LAPSED))
        return sr_fail(pool, SR_TOKEN_EXPIRED, "The token has expired.");
    return NULL;
}

sr_error *sr_identify_shopper(sr_exchange *exchange, const char *text)
{
    apr_pool_t *pool = exchange->pool;
    sr_token token;
    if (!sr_token_parse(&token, text, pool))
        return sr_fail(pool, SR_UNAUTHENTICATED,
                       "A customer's token is required, as Authorization: Bearer "
                       "SHOP:CUSTOMER:EXPIRES:MAC.");
    const sr_shop *shop = sr_site_shop(exchange->site, token.shop);
    const sr_portal *portal = shop ? shop->portal : NULL;
    sr_token_standing standing =
        portal ? sr_token_judge(&token, portal->secret, portal->old_secret, apr_time_now())
               : SR_TOKEN_FORGED;
    /* So that the shop's metrics show a wrong secret. */
    exchange->call.shop = portal ? shop : NULL;
    SR_TRY(check_standing(standing, exchange));
    if (!sr_origin_may_use(exchange->request, sr_portal_choice_of(portal)))
        return sr_fail(pool, SR_FORBIDDEN, "This page is not among the portal's origins.");
    sr_credential *credential = apr_palloc(pool, sizeof *credential);
    *credential = (sr_credential){.shop = shop,
                                  .principal = {SR_PRINCIPAL_SHOPPER, token.customer},
                                  .scopes = SR_SCOPE_LAPSED |
                                            (standing == SR_TOKEN_LIVE ? SR_SCOPE_SHOPPER : 0)};
    exchange->credential = credential;
    return NULL;
}

static sr_customer_budget budget_of(const sr_exchange *exchange, const char *what, int64_t limit,
                                    int64_t seconds)
{
    const sr_call *call = &exchange->call;
    return (sr_customer_budget){
        sr_shared_customer_budgets(),
        apr_pstrcat(exchange->pool, what, " ", call->shop->domain, " ", call->principal.name, NULL),
        limit, seconds};
}

SR_NEVER_NULL static sr_error *over_limit(sr_exchange *exchange, int64_t limit, const char *unit,
                                          int wait)
{
    exchange->retry_after = wait;
    return sr_fail(exchange->pool, SR_RATE_LIMITED,
                   "A customer may make %" APR_INT64_T_FMT " %s; try again in %d s.", limit, unit,
                   wait);
}

/* Whoever finds an old link must not be able to use up the calls of its owner. */
sr_error *sr_spend_shoppers_call(sr_exchange *exchange)
{
    bool is_live = exchange->credential->scopes & SR_SCOPE_SHOPPER;
    sr_customer_budget calls =
        budget_of(exchange, is_live ? "calls" : "lapsed",
                  sr_portal_choice_of(exchange->call.shop->portal)->calls_per_minute, MINUTE);
    int wait = sr_customer_budget_spend(&calls);
    return wait ? over_limit(exchange, calls.limit, "calls a minute", wait) : NULL;
}

typedef struct answer_search {
    const sr_call *call;
    bool is_kept;
} answer_search;

static sr_error *find_answer(sr_db *db, void *baton, apr_pool_t *pool)
{
    answer_search *search = baton;
    sr_kept_answer kept = {0};
    SR_TRY(sr_kept_answer_load(&kept, db, search->call->shop->domain, search->call->idempotency_key,
                               apr_time_now(), pool));
    search->is_kept = kept.fingerprint != NULL;
    return NULL;
}

/* The reply to the day's last change can be lost like any other. */
static sr_error *replay_or_refuse(sr_exchange *exchange, int64_t limit, int wait)
{
    answer_search search = {.call = &exchange->call};
    if (exchange->call.idempotency_key)
        SR_TRY(sr_store_read(exchange->call.shop->store, find_answer, &search, exchange->pool));
    return search.is_kept ? exchange->route->handle(exchange)
                          : over_limit(exchange, limit, "changes a day", wait);
}

/* A change is counted first, so that requests side by side cannot pass the limit together. */
sr_error *sr_handle_for_shopper(sr_exchange *exchange)
{
    const sr_route *route = exchange->route;
    if (route->method == M_GET || exchange->call.is_dry_run || route->scope & SR_SCOPE_LAPSED)
        return route->handle(exchange);
    sr_customer_budget changes =
        budget_of(exchange, "changes",
                  sr_portal_choice_of(exchange->call.shop->portal)->changes_per_day, DAY);
    int wait = sr_customer_budget_spend(&changes);
    if (wait)
        return replay_or_refuse(exchange, changes.limit, wait);
    sr_error *error = route->handle(exchange);
    int status = error ? sr_error_status(error) : exchange->answer.status;
    bool is_refused = status >= HTTP_BAD_REQUEST && status != HTTP_GATEWAY_TIME_OUT;
    if (is_refused || exchange->answer.is_replay)
        sr_customer_budget_refund(&changes);
    return error;
}
