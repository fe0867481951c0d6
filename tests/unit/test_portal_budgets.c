/* The table of customers' budgets, with more customers than it has places. */
#include "support.h"

#include <apr_strings.h>

#include "service/portal/budgets.h"

static sr_customer_budgets table;

static int spend(const char *name, int64_t seconds)
{
    return sr_customer_budget_spend(&(sr_customer_budget){&table, name, 2, seconds});
}

TEST(a_crowd_shuts_nobody_out_and_frees_nobody_at_the_limit)
{
    assert_int_equal(spend("flooder", 86400) + spend("flooder", 86400), 0);
    for (int i = 0; i < SR_BUDGET_ROWS * SR_BUDGETS_IN_A_ROW * 3 / 2; i++) {
        char name[16];
        apr_snprintf(name, sizeof name, "%d", i);
        assert_int_equal(spend(name, 86400), 0);
    }
    assert_in_range(spend("flooder", 86400), 80000, 86400);
    sr_customer_budget_refund(&(sr_customer_budget){&table, "flooder", 2, 86400});
    assert_int_equal(spend("flooder", 86400), 0);
    assert_int_not_equal(spend("flooder", 86400), 0);
}

TEST(what_was_spent_ends_with_its_window)
{
    for (int i = 0; i < 5; i++)
        assert_int_equal(spend("in windows of no length", 0), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(what_was_spent_ends_with_its_window),
        CASE(a_crowd_shuts_nobody_out_and_frees_nobody_at_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
