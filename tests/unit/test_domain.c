#include "support.h"

#include <apr_strings.h>

#include "domain/contract/line_identity.h"
#include "domain/pricing/pricing.h"

#define ITEM(id, quantity, price, more)                                                            \
    "{'id':'" id "','quantity':" #quantity ",'currentPrice':'" price "'" more "}"
#define WITH(key, value) ",'customAttributes':[{'key':'" key "','value':'" value "'}]"
#define IN_BOX WITH("_appstle-bb-id", "B")
#define OFF(id, value, more) "{'id':'" id "','value':" value more "}"
#define ON(lines) ",'entitledLines':{'all':false,'lines':[" lines "]}"

static sr_contract contract_of(const char *currency, const char *lines, const char *discounts)
{
    return contract_from(apr_psprintf(pool,
                                      "{'id':1,'deliveryMethod':{},'deliveryPrice':{'amount':'4',"
                                      "'currencyCode':'%s'},'lines':[%s],'discounts':[%s]}",
                                      currency, lines, discounts));
}

static void assert_prices(sr_contract contract, const char *expected)
{
    sr_buffer *actual = sr_buffer_make(pool, 0);
    sr_reprice(&contract, pool);
    for (int i = 0; i < contract.document->line_count; i++)
        sr_put_format(actual, "%s%s", i ? " " : "",
                      sr_decimal_text(contract.state.prices[i].total, 0, pool));
    assert_string_equal(actual->data, expected);
}

/* Each letter of `lines` is a line's id. */
static const sr_plan *plan_for(sr_contract contract, const char *rules, const char *lines,
                               sr_edit edit)
{
    const char **ids = apr_palloc(pool, sizeof *ids * strlen(lines));
    for (; lines[edit.count]; edit.count++)
        ids[edit.count] = apr_psprintf(pool, LINE("%c"), lines[edit.count]);
    edit.ids = ids;
    return sr_plan_edit(&contract, rules_from(rules), &edit, 0, pool);
}

TEST(percentages_apply_in_turn_to_what_is_left)
{
    assert_prices(
        contract_of("USD", ITEM("a", 1, "79.95", ""),
                    OFF("x", "{'percentage':25}", "") "," OFF("y", "{'percentage':12}", "")),
        "52.78");
}

TEST(a_split_gives_spare_units_to_the_largest_remainders_then_the_earlier_lines)
{
    const char *equal =
        ITEM("a", 1, "1500", "") "," ITEM("b", 1, "1500", "") "," ITEM("c", 1, "1500", "");
    assert_prices(contract_of("JPY", equal, OFF("x", "{'amount':'1000'}", ON("'c','b','a'"))),
                  "1166 1167 1167");
    assert_prices(contract_of("KWD", ITEM("a", 1, "1", "") "," ITEM("b", 2, "1", ""),
                              OFF("x", "{'amount':'1'}", "")),
                  "0.667 1.333");
}

TEST(no_allocation_exceeds_what_the_line_has_left_cut)
{
    const char *line = ITEM("a", 2, "2.004", "");
    assert_prices(contract_of("USD", line, OFF("x", "{'amount':'9','appliesOnEachItem':true}", "")),
                  "0.008");
    assert_prices(contract_of("USD", line, OFF("x", "{'amount':'9'}", "")), "0.008");
    assert_prices(contract_of("USD", line, OFF("x", "{'percentage':100}", "")), "0.008");
}

TEST(spent_and_shipping_discounts_leave_lines_alone)
{
    sr_contract contract = contract_of(
        "USD", ITEM("a", 1, "10", ""),
        OFF("x", "{'percentage':50}", ",'usageCount':2,'recurringCycleLimit':2") "," OFF(
            "y", "{'percentage':25}", ",'targetType':'SHIPPING_LINE'"));
    assert_prices(contract, "10");
    assert_decimal(sr_contract_totals(&contract).total, "13");
}

TEST(checks_come_in_their_order)
{
    sr_contract contract = contract_of("USD", ITEM("a", 1, "1", WITH("_min-cycles", "9")), "");
    assert_error(plan_for(contract, "{}", "z", (sr_edit){0})->refusal, SR_LINE_NOT_FOUND,
                 "Couldn't find LineId=" LINE("z"));
    assert_error(plan_for(contract, "{}", "a", (sr_edit){0})->refusal, SR_LAST_RECURRING_LINE,
                 "UserGeneratedError:");
}

TEST(a_commitment_ends_in_its_cycle)
{
    sr_contract contract = contract_of(
        "USD", ITEM("a", 1, "1", WITH("_min-cycles", "3")) "," ITEM("b", 1, "1", ""), "");
    contract.cycle = 2;
    assert_error(plan_for(contract, "{}", "a", (sr_edit){0})->refusal, SR_MIN_CYCLES_NOT_MET,
                 "until cycle 3");
    contract.cycle = 3;
    must(plan_for(contract, "{}", "a", (sr_edit){0})->refusal);
}

TEST(a_box_is_bounded_on_both_sides_unless_it_goes_whole)
{
    static const char RULES[] = "{'boxes':[{'ref':'b','minProductCount':3,'maxProductCount':5}]}";
    sr_contract contract = contract_of(
        "USD", ITEM("a", 1, "1", IN_BOX) "," ITEM("b", 6, "1", IN_BOX) "," ITEM("c", 1, "1", ""),
        "");
    assert_error(plan_for(contract, RULES, "a", (sr_edit){0})->refusal, SR_BOX_ABOVE_MAXIMUM,
                 "6 items; its maximum is 5");
    assert_error(plan_for(contract, RULES, "b", (sr_edit){0})->refusal, SR_BOX_BELOW_MINIMUM,
                 "1 item; its minimum is 3");
    must(plan_for(contract, RULES, "ab", (sr_edit){.is_atomic = true})->refusal);
}

TEST(a_lines_own_discount_goes_only_when_asked_or_when_it_cannot_be_kept)
{
    sr_contract contract = contract_of("USD", ITEM("a", 1, "8", "") "," ITEM("b", 1, "8", ""),
                                       OFF("x", "{'percentage':50}", ON("'a'")));
    const sr_plan *kept = plan_for(contract, "{}", "a", (sr_edit){0});
    assert_false(kept->after.state.discounts[0].is_dropped);
    assert_decimal(kept->after.state.prices[1].total, "8");
    assert_true(plan_for(contract, "{}", "a", (sr_edit){.discounts.remove_discount = true})
                    ->after.state.discounts[0]
                    .is_dropped);
    assert_true(plan_for(contract, "{}", "a", (sr_edit){.discounts.forbids_empty = true})
                    ->after.state.discounts[0]
                    .is_dropped);
}

TEST(shipping_counts_recurring_lines_only)
{
    static const char RULES[] = "{'settings':{'shipping':'always'},"
                                "'shippingRates':[{'currencyCode':'USD','price':'7'},"
                                "{'currencyCode':'USD','minSubtotal':'20','price':'0'}]}";
    sr_contract contract = contract_of("USD",
                                       ITEM("a", 1, "5", "") "," ITEM("b", 1, "19.99", "") "," ITEM(
                                           "c", 1, "50", WITH("_appstle-one-time-product", "TRUE")),
                                       "");
    assert_decimal(plan_for(contract, RULES, "a", (sr_edit){0})->after.state.delivery_price, "7");
    assert_decimal(plan_for(contract, RULES, "c", (sr_edit){0})->after.state.delivery_price, "0");
}

TEST(renewed_ids_are_followed_unless_a_twin_has_gone)
{
    sr_contract older = contract_of("USD", ITEM("a", 1, "1", "") "," ITEM("b", 1, "1", ""), "");
    sr_contract renewed = contract_of("USD", ITEM("c", 1, "1", "") "," ITEM("d", 1, "1", ""), "");
    sr_contract fewer = contract_of("USD", ITEM("e", 1, "1", ""), "");
    const char *id = LINE("b");
    sr_follow_line_ids(&id, 1, &older, &fewer, pool, pool);
    assert_string_equal(id, LINE("b"));
    sr_follow_line_ids(&id, 1, &older, &renewed, pool, pool);
    assert_string_equal(id, LINE("d"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(percentages_apply_in_turn_to_what_is_left),
        CASE(a_split_gives_spare_units_to_the_largest_remainders_then_the_earlier_lines),
        CASE(no_allocation_exceeds_what_the_line_has_left_cut),
        CASE(spent_and_shipping_discounts_leave_lines_alone),
        CASE(checks_come_in_their_order),
        CASE(a_commitment_ends_in_its_cycle),
        CASE(a_box_is_bounded_on_both_sides_unless_it_goes_whole),
        CASE(a_lines_own_discount_goes_only_when_asked_or_when_it_cannot_be_kept),
        CASE(shipping_counts_recurring_lines_only),
        CASE(renewed_ids_are_followed_unless_a_twin_has_gone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
