#include "domain/pricing/restored_prices.h"

#include <apr_strings.h>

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

static bool has_changed(const sr_contract *after, const sr_contract *before, int line)
{
    return before->state.line_is_removed[line] ||
           before->document->lines[line].quantity != after->document->lines[line].quantity;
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
        if (has_changed(after, before, i))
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

sr_decimal sr_excess_over(const sr_contract *contract, const sr_line_price *prices)
{
    sr_decimal excess = 0;
    for (int i = 0; i < contract->document->line_count; i++)
        excess += contract->state.line_is_removed[i]
                      ? 0
                      : contract->state.prices[i].total - prices[i].total;
    return excess;
}

/* For each line, a split amount that it shares with one that has changed, or SR_UNKNOWN. */
static const int *shared_amounts(const sr_contract *after, const sr_contract *before,
                                 apr_pool_t *pool)
{
    const sr_document *document = after->document;
    int *shared = apr_palloc(pool, sizeof *shared * (size_t)document->line_count);
    int *lines = apr_palloc(pool, sizeof *lines * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++)
        shared[i] = SR_UNKNOWN;
    for (int i = 0; i < document->discount_count; i++) {
        const sr_discount *discount = &document->discounts[i];
        if (discount->targets_shipping || discount->is_spent || discount->is_rejected ||
            after->state.discounts[i].is_dropped || !sr_discount_is_split(after, i))
            continue;
        int count = sr_covered_lines(lines, after, i);
        bool is_touched = false;
        for (int j = 0; j < count; j++)
            is_touched = is_touched || has_changed(after, before, lines[j]);
        for (int j = 0; is_touched && j < count; j++)
            shared[lines[j]] = i;
    }
    return shared;
}

static void shift(sr_line_price *price, sr_decimal change, int discount, apr_pool_t *pool)
{
    price->total += change;
    price->allocations = apr_pmemdup(pool, price->allocations,
                                     sizeof(sr_allocation) * (size_t)price->allocation_count);
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].discount == discount || (discount == SR_UNKNOWN && i == 0))
            price->allocations[i].amount = sr_decimal_max(price->allocations[i].amount - change, 0);
    }
}

void sr_balance_split_amounts(sr_contract *after, const sr_contract *before,
                              sr_decimal excess_taken, apr_pool_t *pool)
{
    const sr_document *document = after->document;
    const sr_line_price *by_rules = sr_rule_prices(after, false, pool);
    const int *shared = shared_amounts(after, before, pool);
    sr_line_price *prices =
        apr_pmemdup(pool, after->state.prices, sizeof *prices * (size_t)document->line_count);
    sr_decimal missing = sr_excess_over(before, sr_rule_prices(before, false, pool)) +
                         excess_taken - sr_excess_over(after, by_rules);
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(document->currency));
    /* First towards the rules' prices, and only then away from them. */
    for (int round = 0; round < 2; round++) {
        for (int i = 0; missing != 0 && i < document->line_count; i++) {
            sr_decimal goal = round == 0    ? by_rules[i].total
                              : missing > 0 ? sr_full_price(&document->lines[i])
                                            : 0;
            sr_decimal room = goal - prices[i].total;
            bool is_rounding =
                has_changed(after, before, i) &&
                sr_decimal_distance(missing, 0) <= unit * document->lines[i].quantity;
            if ((shared[i] == SR_UNKNOWN && !is_rounding) || room == 0 ||
                (room > 0) != (missing > 0))
                continue;
            sr_decimal change =
                missing > 0 ? sr_decimal_min(room, missing) : sr_decimal_max(room, missing);
            if (round == 0 && change == room)
                prices[i] = by_rules[i];
            else
                shift(&prices[i], change, shared[i], pool);
            missing -= change;
        }
    }
    after->state.prices = prices;
}
