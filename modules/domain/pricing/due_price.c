#include "domain/pricing/due_price.h"

#include "base/text/text.h"
#include "domain/contract/schedule.h"
#include "domain/pricing/money.h"
#include "domain/pricing/pricing.h"

typedef struct aging {
    const sr_absence *absence;
    const sr_line *line;
    json_t *node;
    const char *currency;
    sr_decimal unit;
    int64_t deliveries_then;
    int64_t deliveries_now;
    apr_pool_t *pool;
} aging;

sr_error *sr_price_unknown(const sr_line *line, const char *cause, apr_pool_t *pool)
{
    return sr_fail(pool, SR_PRICE_UNKNOWN, "The current price of \"%s\" cannot be worked out: %s.",
                   sr_text_excerpt(line->title, pool), cause);
}

static bool read_money(sr_decimal *amount, const aging *work, const json_t *owner, const char *name)
{
    return !sr_field_money(amount, owner, name, work->currency, SR_REQUIRED, work->pool);
}

static void write_money(const aging *work, json_t *owner, const char *name, sr_decimal amount)
{
    json_t *text =
        json_string(sr_decimal_text(amount, sr_currency_digits(work->currency), work->pool));
    if (json_is_object(json_object_get(owner, name)))
        json_object_set_new(json_object_get(owner, name), "amount", text);
    else
        json_object_set_new(owner, name, text);
}

/* The cycle discount in force after that many billings, or NULL. */
static const json_t *step_after(const aging *work, int64_t billings)
{
    const json_t *found = NULL;
    const json_t *step = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(work->node, "pricingPolicy.cycleDiscounts"), i, step) {
        int64_t after = sr_json_integer(step, "afterCycle", work->pool);
        if (after <= billings &&
            (!found || after >= sr_json_integer(found, "afterCycle", work->pool)))
            found = step;
    }
    return found;
}

/* False also if it would have to be rounded: systems differ in how. */
static bool price_of_step(sr_decimal *price, const aging *work, const json_t *step)
{
    const char *type = sr_text_or(sr_json_text(step, "adjustmentType"), "");
    sr_decimal value = 0;
    if (sr_json_get(step, "computedPrice"))
        return read_money(price, work, step, "computedPrice");
    if (strcasecmp(type, "PRICE") == 0)
        return read_money(price, work, step, "adjustmentValue");
    if (!read_money(price, work, work->node, "pricingPolicy.basePrice"))
        return false;
    if (strcasecmp(type, "PERCENTAGE") == 0 &&
        !sr_field_percentage(&value, step, "adjustmentValue.percentage", work->pool)) {
        sr_decimal rest = sr_decimal_share(*price, SR_DECIMAL_HUNDRED - value, work->unit);
        *price -= sr_decimal_share(*price, value, work->unit);
        return *price == rest;
    }
    if (strcasecmp(type, "FIXED_AMOUNT") != 0 || !read_money(&value, work, step, "adjustmentValue"))
        return !step;
    *price = sr_decimal_max(*price - value, 0);
    return true;
}

/* How many times a price of the policy the line cost: a prepaid one's may be for one delivery. 0 if
 * its price was agreed apart from the policy. */
static int64_t multiple_of_policy(const aging *work)
{
    const json_t *steps = sr_json_get(work->node, "pricingPolicy.cycleDiscounts");
    for (size_t i = 0; i <= json_array_size(steps); i++) {
        sr_decimal price = 0;
        if (!price_of_step(&price, work, json_array_get(steps, i)))
            continue;
        if (work->line->unit_price == price)
            return 1;
        if (work->line->unit_price == price * work->deliveries_then)
            return work->deliveries_then;
    }
    return 0;
}

static sr_error *follow_policy(sr_decimal *price, const aging *work)
{
    int64_t cycle_then = sr_json_integer(work->absence->taken, "cycle", work->pool);
    int64_t cycle = work->absence->contract->cycle;
    const json_t *step = step_after(work, cycle - 1);
    if (cycle <= cycle_then || step == step_after(work, cycle_then - 1))
        return NULL;
    int64_t multiple = multiple_of_policy(work);
    if (multiple == 0 || !price_of_step(price, work, step))
        return sr_price_unknown(
            work->line,
            "its pricingPolicy has reached another step, and does not give the price exactly",
            work->pool);
    *price *= multiple;
    return NULL;
}

static const sr_line *find_witness(const aging *work, const json_t *witness)
{
    const sr_contract *contract = work->absence->contract;
    int64_t variant_id = sr_json_integer(witness, "variantId", work->pool);
    for (int i = 0; i < contract->document->line_count; i++) {
        const sr_line *line = &contract->document->lines[i];
        if (!contract->state.line_is_removed[i] && work->absence->kinds[i].is_recurring &&
            (variant_id ? line->variant_id == variant_id
                        : sr_text_equal(line->id, sr_json_text(witness, "id"))))
            return line;
    }
    return NULL;
}

static void join_plan(const aging *work, const sr_line *other)
{
    const json_t *members = sr_json_from_members(other->members, work->pool);
    json_object_set(work->node, "sellingPlanId", json_object_get(members, "sellingPlanId"));
    json_object_set(work->node, "sellingPlanName", json_object_get(members, "sellingPlanName"));
}

/* A new schedule or plan may come with other prices. Those of the lines that stayed show whether a
 * delivery still costs what it did. */
static bool follows_witnesses(const aging *work, const json_t *left)
{
    int64_t period_then = sr_json_integer(left, "period", work->pool);
    int64_t period = sr_billing_days(work->absence->contract->document);
    bool is_rescaled = work->deliveries_now != work->deliveries_then;
    bool has_new_terms = is_rescaled || (period && period_then && period != period_then);
    bool is_witnessed = false;
    bool agree = true;
    const json_t *witness = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(left, "witnesses"), i, witness) {
        const sr_line *line = find_witness(work, witness);
        int64_t plan = sr_json_integer(witness, "plan", work->pool);
        sr_decimal price = 0;
        if (!line || !read_money(&price, work, witness, "price"))
            continue;
        is_witnessed = true;
        agree = agree && line->unit_price * work->deliveries_then == price * work->deliveries_now;
        if (plan && plan == work->line->selling_plan_id && line->selling_plan_id &&
            line->selling_plan_id != plan) {
            has_new_terms = true;
            join_plan(work, line);
        }
    }
    return !has_new_terms || (agree && (is_witnessed || !is_rescaled));
}

/* Without the earlier schedule, a prepaid contract that has grown by half may have been monthly. */
static bool may_have_become_prepaid(const aging *work)
{
    const json_t *taken = work->absence->taken;
    const json_t *element = NULL;
    size_t i = 0;
    sr_decimal left = 0;
    if (work->deliveries_now == 1 || work->absence->is_unchanged ||
        !read_money(&left, work, taken, "subtotalBefore"))
        return false;
    json_array_foreach (sr_json_get(taken, "lines"), i, element) {
        sr_decimal total = 0;
        left -= read_money(&total, work, element, "node.lineDiscountedPrice") ? total : 0;
    }
    return sr_contract_totals(work->absence->contract).subtotal * 2 >= left * 3;
}

static bool rescale(sr_decimal *amount, const aging *work)
{
    sr_decimal whole = *amount * work->deliveries_now;
    bool is_exact = whole % (work->deliveries_then * work->unit) == 0 || work->deliveries_then == 1;
    *amount = whole / work->deliveries_then;
    return is_exact && *amount < SR_DECIMAL_LIMIT;
}

static bool rescale_member(const aging *work, json_t *owner, const char *name)
{
    sr_decimal amount = 0;
    if (!read_money(&amount, work, owner, name))
        return true;
    if (!rescale(&amount, work))
        return false;
    write_money(work, owner, name, amount);
    return true;
}

/* Or billing would later go back to the price of the old number of deliveries. */
static bool rescale_policy(const aging *work)
{
    json_t *step = NULL;
    size_t i = 0;
    if (multiple_of_policy(work) > 1)
        return true;
    bool is_exact = rescale_member(work, sr_json_get(work->node, "pricingPolicy"), "basePrice");
    json_array_foreach (sr_json_get(work->node, "pricingPolicy.cycleDiscounts"), i, step)
        is_exact = is_exact && rescale_member(work, step, "computedPrice") &&
                   rescale_member(work, step, "adjustmentValue");
    return is_exact;
}

sr_error *sr_bring_price_up_to_date(sr_decimal *price, json_t *node, const sr_line *line,
                                    const sr_absence *absence, apr_pool_t *pool)
{
    const sr_document *document = absence->contract->document;
    const json_t *left = sr_json_get(absence->taken, "left");
    int64_t deliveries = sr_json_integer(left, "deliveries", pool);
    aging work = {.absence = absence,
                  .line = line,
                  .node = node,
                  .currency = document->currency,
                  .unit = sr_decimal_unit(sr_currency_digits(document->currency)),
                  .deliveries_then = deliveries ? deliveries : document->deliveries,
                  .deliveries_now = document->deliveries,
                  .pool = pool};
    *price = line->unit_price;
    SR_TRY(follow_policy(price, &work));
    if (left ? !follows_witnesses(&work, left) : may_have_become_prepaid(&work))
        return sr_price_unknown(line,
                                "the contract's schedule or selling plan has changed, and its "
                                "other lines do not show what a delivery costs",
                                pool);
    if (work.deliveries_now != work.deliveries_then &&
        !(rescale(price, &work) && rescale_policy(&work)))
        return sr_price_unknown(line, "its price does not divide into the contract's deliveries",
                                pool);
    if (*price != line->unit_price)
        write_money(&work, node, "currentPrice", *price);
    return NULL;
}
