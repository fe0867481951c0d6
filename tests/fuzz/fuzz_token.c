/* The input is tried as a customer's token, and as the query of Shopify's app proxy. */
#include "fuzz.h"

#include <apr_strings.h>
#include <string.h>

#include "base/id.h"
#include "domain/portal/app_proxy.h"
#include "domain/portal/token.h"

/* The seeds are signed with another. */
#define SECRET "a secret that the fuzzer does not have"

static void try_token(const char *text, apr_time_t now, apr_pool_t *pool)
{
    sr_token token;
    int64_t customer_id = 0;
    if (!sr_token_parse(&token, text, pool))
        return;
    REQUIRE(sr_shop_domain_is_valid(token.shop) && sr_id_parse(&customer_id, token.customer));
    REQUIRE(strcmp(token.customer, apr_psprintf(pool, "%" APR_INT64_T_FMT, customer_id)) == 0);
    REQUIRE(sr_token_judge(&token, SECRET, NULL, now) == SR_TOKEN_FORGED);
    token.mac = sr_hmac_sha256(SECRET, token.signed_text);
    REQUIRE((sr_token_judge(&token, "new", SECRET, now) == SR_TOKEN_LIVE) ==
            (token.expires > apr_time_sec(now) &&
             token.expires <= apr_time_sec(now + SR_TOKEN_MAX_LIFE)));

    sr_token made;
    REQUIRE(sr_token_parse(&made, sr_token_make(SECRET, token.shop, customer_id, now, pool), pool));
    REQUIRE(strcmp(made.shop, token.shop) == 0 && strcmp(made.customer, token.customer) == 0);
}

static void try_proxy(const char *text, apr_time_t now, apr_pool_t *pool)
{
    static const char NAME[] = "logged_in_customer_id=";
    sr_query *query = NULL;
    sr_proxy_visit visit;
    if (sr_query_parse(&query, text, pool) || !sr_proxy_visit_parse(&visit, query, pool))
        return;
    REQUIRE(!sr_proxy_visit_is_genuine(&visit, SECRET));
    REQUIRE(!sr_proxy_visit_is_fresh(&visit, now) || visit.timestamp > apr_time_sec(now) - 100);
    /* The signed text alone decides who the customer is, however it was cut into parameters. */
    const char *id = strstr(visit.signed_text, NAME) + strlen(NAME);
    int64_t signed_id = 0;
    sr_id_parse(&signed_id, apr_pstrmemdup(pool, id, strspn(id, "0123456789")));
    REQUIRE(visit.customer_id == signed_id);
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    (void)length;
    apr_time_t now = apr_time_from_sec(1317327555);
    try_token(text, now, pool);
    try_proxy(text, now, pool);
}
