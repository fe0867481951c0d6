#include "scenario.h"

#include <apr_strings.h>

#include "domain/contract/contract_json.h"
#include "store/codec/codec.h"

enum {
    SEEDS = 2000
};

/* Returns whether the scenario gave the property anything to check. */
typedef bool property(const scenario *given, const sr_plan *plan);

static uint64_t seed;

#define HOLDS(condition)                                                                           \
    do {                                                                                           \
        if (!(condition))                                                                          \
            fail_msg("seed %d: %s", (int)seed, #condition);                                        \
    } while (0)

static const sr_plan *plan_of(const scenario *given, const sr_contract *contract, sr_edit edit)
{
    return sr_plan_edit(contract, given->rules, &edit, apr_time_from_sec(1), pool);
}

static void check(property *holds)
{
    int exercised = 0;
    for (seed = 1; seed <= SEEDS; seed++) {
        apr_pool_clear(pool);
        scenario given = scenario_make(seed);
        exercised += holds(&given, plan_of(&given, &given.contract, given.edit));
    }
    assert_in_range(exercised, SEEDS / 10, SEEDS);
}

/* Without updatedAt, which counts requests. */
static const char *text_of(sr_contract contract)
{
    sr_buffer *text = sr_contract_buffer(&contract, pool);
    contract.state.updated_at = 0;
    sr_put_contract(text, &contract, false);
    return text->data;
}

static bool recurring_line_remains(const scenario *given, const sr_plan *plan)
{
    const sr_document *document = given->contract.document;
    int remaining = 0;
    for (int i = 0; i < document->line_count; i++) {
        const char *members = document->lines[i].members;
        remaining += !plan->after.state.line_is_removed[i] && !strstr(members, "one-time") &&
                     !strstr(members, "free-product");
    }
    HOLDS(plan->step_count == 0 || remaining > 0);
    return plan->step_count > 0;
}

static bool batch_equals_singles(const scenario *given, const sr_plan *plan)
{
    sr_contract contract = given->contract;
    sr_edit one = given->edit;
    const sr_error *refusal = NULL;
    int removed = 0;
    for (one.count = 1; !refusal && removed < given->edit.count; one.ids++) {
        const sr_plan *single = plan_of(given, &contract, one);
        refusal = single->refusal;
        contract = single->after;
        if (refusal)
            break;
        sr_contract stepped = {contract.document, plan->steps[removed++].after, contract.cycle};
        if (!stepped.state.prices)
            sr_reprice(&stepped, pool);
        HOLDS(strcmp(text_of(stepped), text_of(contract)) == 0);
    }
    HOLDS(plan->step_count == removed);
    HOLDS((refusal ? refusal->code : SR_OK) == (plan->refusal ? plan->refusal->code : SR_OK));
    HOLDS(strcmp(text_of(plan->after), text_of(contract)) == 0);
    return removed > 1;
}

static bool atomic_ignores_order(const scenario *given, const sr_plan *sequential)
{
    sr_edit edit = given->edit;
    edit.is_atomic = true;
    const sr_plan *forward = plan_of(given, &given->contract, edit);
    const char **reversed = apr_palloc(pool, sizeof *reversed * (size_t)edit.count);
    for (int i = 0; i < edit.count; i++)
        reversed[i] = edit.ids[edit.count - 1 - i];
    edit.ids = reversed;
    const sr_plan *backward = plan_of(given, &given->contract, edit);
    HOLDS(forward->step_count == (forward->refusal ? 0 : edit.count));
    HOLDS(sequential->refusal || !forward->refusal);
    HOLDS(strcmp(text_of(forward->after), text_of(backward->after)) == 0);
    return forward->step_count > 1;
}

static bool allocations_add_up(const scenario *given, const sr_plan *plan)
{
    const sr_document *document = given->contract.document;
    const sr_state *state = &plan->after.state;
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(document->currency));
    sr_decimal *left = apr_palloc(pool, sizeof *left * (size_t)document->line_count);
    bool has_split = false;
    for (int i = 0; i < document->line_count; i++)
        left[i] = document->lines[i].unit_price * document->lines[i].quantity;
    for (int index = 0; index < document->discount_count; index++) {
        const sr_discount *discount = &document->discounts[index];
        sr_decimal available = 0;
        sr_decimal allocated = 0;
        for (int i = 0; i < document->line_count; i++) {
            if (state->line_is_removed[i] || !sr_discount_covers(discount, i))
                continue;
            available += left[i] / unit * unit;
            for (int j = 0; j < state->prices[i].allocation_count; j++) {
                sr_allocation part = state->prices[i].allocations[j];
                allocated += part.discount == index ? part.amount : 0;
                left[i] -= part.discount == index ? part.amount : 0;
            }
        }
        sr_decimal amount = discount->value / unit * unit;
        if (state->discounts[index].is_dropped || discount->is_spent || discount->is_rejected ||
            discount->targets_shipping) {
            HOLDS(allocated == 0);
        } else if (!discount->is_percentage && !discount->applies_on_each_item &&
                   !state->discounts[index].is_resynced) {
            HOLDS(allocated == (amount < available ? amount : available));
            has_split = true;
        }
    }
    for (int i = 0; i < document->line_count; i++)
        HOLDS(state->line_is_removed[i] || state->prices[i].total == left[i]);
    return has_split;
}

static bool no_price_is_negative(const scenario *given, const sr_plan *plan)
{
    bool has_allocation = false;
    for (int i = 0; i < given->contract.document->line_count; i++) {
        const sr_line_price *price = &plan->after.state.prices[i];
        HOLDS(price->total >= 0);
        for (int j = 0; j < price->allocation_count; j++)
            HOLDS(price->allocations[j].amount > 0);
        has_allocation = has_allocation || price->allocation_count > 0;
    }
    sr_totals totals = sr_contract_totals(&plan->after);
    HOLDS(totals.total >= totals.subtotal);
    return has_allocation;
}

static bool storing_and_exporting_lose_nothing(const scenario *given, const sr_plan *plan)
{
    const sr_document *document = given->contract.document;
    sr_state state = plan->after.state;
    const char *expected = text_of(plan->after);
    for (int has_prices = 1; has_prices >= 0; has_prices--) {
        sr_contract decoded;
        state.prices = has_prices ? state.prices : NULL;
        must(sr_contract_decode(&decoded, apr_pstrdup(pool, sr_document_encode(document, pool)),
                                apr_pstrdup(pool, sr_state_encode(document, &state, pool)), pool));
        HOLDS(strcmp(text_of(decoded), expected) == 0);
        HOLDS(strcmp(decoded.document->lines[0].title, "tab\t\\t") == 0);
    }
    HOLDS(json_equal(json_from(text_of(contract_from(expected))), json_from(expected)));
    return plan->step_count > 0;
}

TEST(a_recurring_line_always_remains)
{
    check(recurring_line_remains);
}

TEST(a_batch_equals_its_single_removals_in_turn)
{
    check(batch_equals_singles);
}

TEST(an_atomic_batch_is_all_or_nothing_in_any_order)
{
    check(atomic_ignores_order);
}

TEST(allocations_add_up_exactly)
{
    check(allocations_add_up);
}

TEST(no_price_goes_negative)
{
    check(no_price_is_negative);
}

TEST(a_contract_survives_the_store_and_an_export)
{
    check(storing_and_exporting_lose_nothing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_recurring_line_always_remains),
        CASE(a_batch_equals_its_single_removals_in_turn),
        CASE(an_atomic_batch_is_all_or_nothing_in_any_order),
        CASE(allocations_add_up_exactly),
        CASE(no_price_goes_negative),
        CASE(a_contract_survives_the_store_and_an_export),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
