/* Customers' tokens and the app proxy's signature, at the very second of each limit. */
#include "support.h"

#include "domain/portal/app_proxy.h"
#include "domain/portal/token.h"

/* From Shopify's page on authenticating app proxies. */
#define EXAMPLE(id, signature)                                                                     \
    "extra=1&extra=2&shop=shop-name.myshopify.com&logged_in_customer_id=" id                       \
    "&path_prefix=%2Fapps%2Fawesome_reviews&timestamp=1317327555&signature=" signature
#define OF_CUSTOMER "4c68c8624d737112c91818c11017d24d334b524cb5c2b8ba08daa056f7395ddb"
#define OF_NOBODY "e072b6d7e6622d85912a5214b860d3100dc1e73d9bc29f43796ac8c9ff8093cb"

static const apr_time_t NOW = apr_time_from_sec(1317327555);

static sr_token_standing standing_with(int64_t seconds_left)
{
    sr_token token;
    const char *text =
        sr_token_make("key", "a.example", INT64_MAX, NOW + apr_time_from_sec(seconds_left), pool);
    assert_true(sr_token_parse(&token, text, pool));
    assert_string_equal(token.customer, "9223372036854775807");
    assert_int_equal(sr_token_judge(&token, "other", "another", NOW), SR_TOKEN_FORGED);
    return sr_token_judge(&token, "key", NULL, NOW);
}

TEST(a_token_lives_for_up_to_30_days_and_then_has_90_of_grace)
{
    const int64_t day = 86400;
    assert_int_equal(standing_with(30 * day + 1), SR_TOKEN_TOO_LONG_LIVED);
    assert_int_equal(standing_with(30 * day), SR_TOKEN_LIVE);
    assert_int_equal(standing_with(1), SR_TOKEN_LIVE);
    assert_int_equal(standing_with(0), SR_TOKEN_LAPSED);
    assert_int_equal(standing_with(-90 * day), SR_TOKEN_LAPSED);
    assert_int_equal(standing_with(-90 * day - 1), SR_TOKEN_DEAD);
}

/* From Shopify's page on the filter hmac_sha256. */
TEST(our_mac_is_liquids)
{
    sr_digest mac = sr_hmac_sha256("Polina", "Polyjuice");
    assert_string_equal(sr_digest_hex(&mac, pool),
                        "8e0d5d65cff1242a4af66c8f4a32854fd5fb80edcc8aabe9b302b29c7c71dc20");
}

static bool is_genuine(sr_proxy_visit *visit, const char *text)
{
    sr_query *query = NULL;
    must(sr_query_parse(&query, text, pool));
    return sr_proxy_visit_parse(visit, query, pool) && sr_proxy_visit_is_genuine(visit, "hush");
}

TEST(shopifys_examples_pass_for_90_seconds_either_way)
{
    sr_proxy_visit visit = {0};
    assert_false(is_genuine(&visit, EXAMPLE("2", OF_CUSTOMER)));
    assert_false(is_genuine(&visit, EXAMPLE("1", OF_NOBODY)));
    assert_true(is_genuine(&visit, EXAMPLE("", OF_NOBODY)));
    assert_int_equal(visit.customer_id, 0);
    assert_true(is_genuine(&visit, EXAMPLE("1", OF_CUSTOMER)));
    assert_int_equal(visit.customer_id, 1);
    assert_string_equal(visit.shop, "shop-name.myshopify.com");
    for (int sign = -1; sign <= 1; sign += 2) {
        assert_true(sr_proxy_visit_is_fresh(&visit, NOW + sign * apr_time_from_sec(90)));
        assert_false(sr_proxy_visit_is_fresh(&visit, NOW + sign * apr_time_from_sec(91)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_token_lives_for_up_to_30_days_and_then_has_90_of_grace),
        CASE(our_mac_is_liquids),
        CASE(shopifys_examples_pass_for_90_seconds_either_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
