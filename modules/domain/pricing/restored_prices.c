#include "domain/pricing/restored_prices.h"

#include "domain/pricing/pricing.h"
#include "domain/pricing/stated_prices.h"

static sr_decimal share_of(const sr_line_price *price, int discount)
{
    sr_decimal share = 0;
    for (int i = 0; i < price->allocation_count; i++)
        share += price->allocations[i].discount == discount ? price->allocations[i].amount : 0;
    return share;
}

/* A discount that the rules applied before, and that the stated price does not name, does not move.
 */
static sr_line_price move_shares(const sr_line_price *stated, const sr_line_price *before,
                                 const sr_line_price *after, sr_decimal full_price,
                                 apr_pool_t *pool)
{
    size_t room = (size_t)stated->allocation_count + (size_t)after->allocation_count;
    sr_line_price moved = {stated->total, 0, apr_palloc(pool, sizeof(sr_allocation) * room)};
    for (int i = 0; i < stated->allocation_count; i++) {
        sr_allocation share = stated->allocations[i];
        sr_decimal change =
            share.discount < 0 ? 0
                               : share_of(after, share.discount) - share_of(before, share.discount);
        change = sr_decimal_min(sr_decimal_max(change, -share.amount), moved.total);
        share.amount += change;
        moved.total -= change;
        moved.allocations[moved.allocation_count++] = share;
    }
    for (int i = 0; i < after->allocation_count; i++) {
        sr_allocation share = after->allocations[i];
        if (share_of(before, share.discount) > 0 || share_of(stated, share.discount) > 0)
            continue;
        share.amount = sr_decimal_min(share.amount, moved.total);
        moved.total -= share.amount;
        moved.allocations[moved.allocation_count++] = share;
    }
    moved.total = sr_decimal_min(moved.total, sr_decimal_max(full_price, stated->total));
    return moved;
}

/* Its old allocations may name discounts that have gone, so a moved price has the rules' or none.
 */
static sr_line_price price_of_returned(const sr_line_price *stated, sr_decimal by_rules_then,
                                       const sr_line_price *by_rules, sr_decimal full_price)
{
    if (by_rules->total == by_rules_then)
        return *stated;
    sr_decimal total = sr_decimal_max(stated->total + by_rules->total - by_rules_then, 0);
    total = sr_decimal_min(total, sr_decimal_max(full_price, stated->total));
    return (sr_line_price){total, total <= by_rules->total ? by_rules->allocation_count : 0,
                           by_rules->allocations};
}

sr_decimal sr_reduction_at(int64_t quantity, const sr_contract *contract, int index,
                           sr_decimal by_rules)
{
    const sr_line *line = &contract->document->lines[index];
    const sr_line_price *price = &contract->state.prices[index];
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(contract->document->currency));
    sr_decimal reduction = by_rules - price->total;
    sr_decimal of_units = sr_decimal_min(reduction, sr_unnamed_reduction(line, price));
    return reduction + of_units / line->quantity * (quantity - line->quantity) / unit * unit;
}

void sr_move_restored_prices(sr_contract *after, const sr_contract *before,
                             const sr_decimal *by_rules_then, apr_pool_t *pool)
{
    const sr_document *document = after->document;
    const sr_line_price *old = sr_rule_prices(before, false, pool);
    const sr_line_price *now = sr_rule_prices(after, false, pool);
    sr_line_price *prices = apr_palloc(pool, sizeof *prices * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        const sr_line_price *stated = &after->state.prices[i];
        sr_decimal full_price = sr_full_price(&document->lines[i]);
        if (before->state.line_is_removed[i] ||
            before->document->lines[i].quantity != document->lines[i].quantity)
            prices[i] = price_of_returned(stated, by_rules_then[i], &now[i], full_price);
        else if (sr_line_price_equal(&old[i], &now[i]))
            prices[i] = *stated;
        else
            prices[i] = stated->total == old[i].total
                            ? now[i]
                            : move_shares(stated, &old[i], &now[i], full_price, pool);
    }
    after->state.prices = prices;
}
