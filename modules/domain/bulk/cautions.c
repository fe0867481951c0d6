#include "domain/bulk/cautions.h"

#include "base/text/text.h"
#include "domain/pricing/pricing.h"

const char *const SR_CAUTION_NAMES[] = {"SHIPPING_RISES", "NEW_SHIPPING_QUOTE",
                                        "PRICES_RISE",    "NOTHING_TO_SHIP",
                                        "PREPAID",        "LINE_WITHOUT_IDS"};

static sr_decimal shipping_paid(const sr_contract *contract)
{
    sr_totals totals = sr_contract_totals(contract);
    return totals.delivery_price - totals.shipping_discount;
}

static bool ships_every_time(const sr_contract *contract, const sr_line_kind *kinds)
{
    for (int i = 0; i < contract->document->line_count; i++) {
        const sr_line *line = &contract->document->lines[i];
        if (!contract->state.line_is_removed[i] && !kinds[i].is_one_time &&
            line->requires_shipping && line->quantity > 0)
            return true;
    }
    return false;
}

static bool remaining_lines_cost_more(const sr_plan *plan)
{
    sr_decimal rise = 0;
    for (int i = 0; i < plan->after.document->line_count; i++) {
        if (!plan->after.state.line_is_removed[i])
            rise += plan->after.state.prices[i].total - plan->before.state.prices[i].total;
    }
    return rise > 0;
}

unsigned sr_plan_cautions(const sr_plan *plan, const sr_line_kind *kinds)
{
    const bool holds[SR_CAUTIONS] = {
        [SR_CAUTION_SHIPPING_RISES] = shipping_paid(&plan->after) > shipping_paid(&plan->before),
        [SR_CAUTION_NEW_QUOTE] = sr_text_equal(plan->delivery_price_kept, "QUOTE_PENDING"),
        [SR_CAUTION_PRICES_RISE] = remaining_lines_cost_more(plan),
        [SR_CAUTION_NOTHING_TO_SHIP] =
            ships_every_time(&plan->before, kinds) && !ships_every_time(&plan->after, kinds)};
    unsigned cautions = 0;
    for (int i = 0; i < SR_CAUTIONS; i++)
        cautions |= holds[i] ? SR_CAUTION_BIT(i) : 0;
    return cautions;
}
