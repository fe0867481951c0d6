#include "httpd/routes/app_proxy.h"

#include "base/json/json.h"
#include "domain/portal/app_proxy.h"

static const apr_interval_time_t TOKEN_LIFE = apr_time_from_sec(3600);

/* No refusal quotes the query: shoppers must not see their signature. */
sr_error *sr_handle_app_proxy(sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    apr_time_t now = apr_time_now();
    sr_proxy_visit visit;
    const sr_shop *shop = sr_proxy_visit_parse(&visit, exchange->query, pool)
                              ? sr_site_shop(exchange->site, visit.shop)
                              : NULL;
    const sr_portal *portal = shop ? shop->portal : NULL;
    exchange->call.shop = portal ? shop : NULL;
    if (!portal || !portal->proxy_secret ||
        !sr_proxy_visit_is_genuine(&visit, portal->proxy_secret))
        return sr_fail(pool, SR_UNAUTHENTICATED,
                       "The request is not signed by the app proxy of a shop served here.");
    if (!sr_proxy_visit_is_fresh(&visit, now))
        return sr_fail(pool, SR_TOKEN_EXPIRED,
                       "The app proxy's timestamp is more than %d s from this server's clock.",
                       SR_PROXY_SKEW_SECONDS);
    if (!visit.customer_id)
        return sr_fail(pool, SR_UNAUTHENTICATED, "No customer is signed in to the shop.");
    sr_buffer *body = sr_buffer_make(pool, 255);
    sr_put_char(body, '{');
    sr_put_text_member(
        body, "token",
        sr_token_make(portal->secret, shop->domain, visit.customer_id, now + TOKEN_LIFE, pool));
    sr_put_char(body, '}');
    exchange->answer = sr_answer_ok(body);
    return NULL;
}
