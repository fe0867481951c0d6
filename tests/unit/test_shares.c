/* Shoppers' shares of an upstream's rate. */
#include "service/portal/share.h"
#include "support.h"

static const apr_interval_time_t HOUR = apr_time_from_sec(3600);

/* The seconds to wait, or 0 once a request has made calls that take that long. */
static int visit(sr_shares *shares, int64_t customer_id, apr_interval_time_t taken)
{
    sr_stay stay;
    int wait = sr_stay_begin(&stay, shares, customer_id, pool);
    if (wait)
        return wait;
    sr_stay_charge(&stay, taken);
    sr_stay_end(&stay);
    return 0;
}

TEST(a_customer_who_has_had_their_share_waits_and_the_others_do_not)
{
    sr_shares *shares = apr_pcalloc(pool, sizeof *shares);
    assert_int_equal(visit(shares, 1, apr_time_from_sec(29)), 0);
    assert_in_range(visit(shares, 1, 0), 1, 3 * 29);
    for (int64_t other = 2; other < (int64_t)SR_SHARES * 10; other++)
        assert_int_equal(visit(shares, other, 0), 0);
    assert_in_range(visit(shares, 1, 0), 1, 3 * 29);
}

TEST(all_shoppers_together_get_half)
{
    sr_shares *shares = apr_pcalloc(pool, sizeof *shares);
    assert_int_equal(visit(shares, 1, HOUR), 0);
    assert_in_range(visit(shares, 2, 0), 6600, 7200);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_customer_who_has_had_their_share_waits_and_the_others_do_not),
        CASE(all_shoppers_together_get_half)};
    return cmocka_run_group_tests_name("shares", tests, NULL, NULL);
}
