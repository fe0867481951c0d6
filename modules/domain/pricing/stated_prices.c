#include "domain/pricing/stated_prices.h"

#include <apr_strings.h>

#include "domain/pricing/pricing.h"

/* For each discount, what the lines that state their prices have left of its amount. */
static sr_decimal *unallocated_amounts(const sr_contract *contract, const bool *is_unstated,
                                       apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    sr_decimal *left = apr_palloc(pool, sizeof *left * (size_t)document->discount_count);
    for (int i = 0; i < document->discount_count; i++)
        left[i] = document->discounts[i].value;
    for (int i = 0; i < document->line_count; i++) {
        const sr_line_price *price = &contract->state.prices[i];
        for (int j = 0; !is_unstated[i] && j < price->allocation_count; j++) {
            sr_allocation part = price->allocations[j];
            if (part.discount >= 0)
                left[part.discount] -= sr_decimal_min(part.amount, left[part.discount]);
        }
    }
    return left;
}

/* So that an amount is not given away twice. */
static void limit_splits(sr_line_price *price, sr_decimal *left, const sr_contract *contract)
{
    int kept = 0;
    for (int i = 0; i < price->allocation_count; i++) {
        sr_allocation part = price->allocations[i];
        if (sr_discount_is_split(contract, part.discount)) {
            sr_decimal allowed = sr_decimal_min(part.amount, left[part.discount]);
            price->total += part.amount - allowed;
            left[part.discount] -= allowed;
            part.amount = allowed;
        }
        if (part.amount > 0)
            price->allocations[kept++] = part;
    }
    price->allocation_count = kept;
}

const sr_line_price *sr_price_unstated_lines(const sr_contract *contract, const bool *is_unstated,
                                             apr_pool_t *pool)
{
    size_t count = (size_t)contract->document->line_count;
    const sr_line_price *by_rules = sr_rule_prices(contract, false, pool);
    sr_line_price *prices = apr_pmemdup(pool, contract->state.prices, sizeof *prices * count);
    sr_decimal *left = unallocated_amounts(contract, is_unstated, pool);
    for (size_t i = 0; i < count; i++) {
        if (!is_unstated[i])
            continue;
        prices[i] = by_rules[i];
        limit_splits(&prices[i], left, contract);
    }
    return prices;
}

void sr_complete_prices(sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    if (contract->state.price_source != SR_PRICES_INCOMPLETE)
        return;
    bool *is_unstated = apr_palloc(pool, sizeof *is_unstated * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        const sr_line_price *price = &contract->state.prices[i];
        is_unstated[i] =
            price->allocation_count == 0 && price->total == sr_full_price(&document->lines[i]);
    }
    contract->state.prices = sr_price_unstated_lines(contract, is_unstated, pool);
    contract->state.price_source = SR_PRICES_STATED;
}

static int first_other_total(const sr_contract *contract, const sr_line_price *prices)
{
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!contract->state.line_is_removed[i] &&
            contract->state.prices[i].total != prices[i].total)
            return i;
    }
    return SR_UNKNOWN;
}

int sr_unexplained_line(sr_decimal *by_rules, const sr_contract *contract, apr_pool_t *pool)
{
    if (sr_has_rejected_discount(contract) &&
        first_other_total(contract, sr_rule_prices(contract, true, pool)) == SR_UNKNOWN)
        return SR_UNKNOWN;
    const sr_line_price *prices = sr_rule_prices(contract, false, pool);
    int line = first_other_total(contract, prices);
    if (line != SR_UNKNOWN)
        *by_rules = prices[line].total;
    return line;
}

sr_decimal sr_unnamed_reduction(const sr_line *line, const sr_line_price *price)
{
    sr_decimal reduction = sr_full_price(line) - price->total;
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].discount != SR_UNNAMED)
            reduction -= price->allocations[i].amount;
    }
    return sr_decimal_max(reduction, 0);
}
