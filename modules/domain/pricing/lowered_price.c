/* The whole price first shrinks in proportion. Then each share whose rule is known moves from
 * there to what that rule gives. */
#include "domain/pricing/lowered_price.h"

#include <apr_strings.h>

#include "domain/pricing/allocations.h"
#include "domain/pricing/pricing.h"
#include "domain/pricing/stated_prices.h"

typedef struct lowering {
    const sr_contract *contract; /* before */
    const sr_line *from;
    const sr_line *to;
    sr_decimal unit;
    const sr_line_price *stated;
    sr_line_price price;
    sr_decimal unnamed; /* of the stated reduction; negative in a price above the full one */
    sr_line_shares *shares;
    const bool *is_dealt;
    bool follows_rules; /* in the shares of its unnamed reduction */
} lowering;

static sr_decimal shrunk(const lowering *work, sr_decimal amount)
{
    return amount * work->to->quantity / work->from->quantity / work->unit * work->unit;
}

/* What cutting leaves over goes to the last allocation: of a free line, so that it stays free, and
 * of those that made up the unnamed reduction, so that they still do. */
static void shrink_all(lowering *work, apr_pool_t *pool)
{
    sr_line_price *price = &work->price;
    sr_allocation *last = NULL;
    sr_allocation *last_unnamed = NULL;
    sr_decimal itemised[2] = {0, 0}; /* before and after */
    *price = *work->stated;
    price->allocations = apr_pmemdup(pool, price->allocations,
                                     sizeof(sr_allocation) * (size_t)price->allocation_count);
    work->unnamed = sr_full_price(work->from) - price->total;
    price->total = sr_full_price(work->to);
    for (int i = 0; i < price->allocation_count; i++) {
        sr_allocation *part = &price->allocations[i];
        sr_decimal amount = shrunk(work, part->amount);
        last = part->amount > 0 ? part : last;
        if (part->discount == SR_UNNAMED) {
            last_unnamed = part->amount > 0 ? part : last_unnamed;
            itemised[0] += part->amount;
            itemised[1] += amount;
        } else {
            work->unnamed -= part->amount;
            price->total -= amount;
        }
        part->amount = amount;
    }
    if (last_unnamed && itemised[0] == work->unnamed)
        last_unnamed->amount += shrunk(work, work->unnamed) - itemised[1];
    price->total = sr_decimal_max(price->total - shrunk(work, work->unnamed), 0);
    if (work->stated->total > 0)
        return;
    if (last)
        last->amount += price->total;
    price->total = 0;
}

/* Rounded for the whole line, in either direction. What was rounded for each item shrinks exactly.
 */
static bool is_as_by_rule(const lowering *work, sr_decimal stated, sr_decimal by_rule)
{
    return stated == by_rule || (sr_decimal_distance(stated, by_rule) <= work->unit &&
                                 stated % (work->unit * work->from->quantity) != 0);
}

/* `given_back` is by how much the earlier shares have moved from their shrunk amounts. */
static void move_named_share(const lowering *work, sr_share *share, sr_decimal given_back)
{
    sr_decimal stated = share->before;
    sr_decimal left = sr_full_price(work->to);
    sr_decimal base = 0;
    share->before = 0;
    for (int i = 0; i < work->price.allocation_count; i++) {
        sr_allocation part = work->price.allocations[i];
        if (part.discount == share->discount) {
            share->before += part.amount;
            base = sr_decimal_max(left + given_back, 0);
        }
        left -= part.amount;
    }
    if (work->is_dealt[share->discount])
        return;
    share->after = share->before;
    if (stated == 0 || sr_discount_is_split(work->contract, share->discount))
        return;
    sr_decimal on_base = sr_percentage_share(work->contract, share->discount, share->base);
    if (is_as_by_rule(work, stated, share->by_rules_before))
        share->after = share->by_rules_after;
    else if (on_base >= 0 && is_as_by_rule(work, stated, on_base))
        share->after = sr_percentage_share(work->contract, share->discount, base);
}

/* An unnamed reduction shrinks as one, unless the rules explain all of it or it holds a split
 * amount. That does not shrink, and so changes what the other shares are taken from. */
static bool rules_hold(const lowering *work)
{
    const sr_line_shares *line = work->shares;
    bool has_split = false;
    for (const sr_share *share = line->shares; share < line->shares + line->count; share++)
        has_split = has_split || (work->is_dealt[share->discount] && share->before > 0);
    return line->unaccounted == 0 || (line->unaccounted > 0 && has_split);
}

static bool stands_apart(const lowering *work, const sr_share *share)
{
    return share->evidence == SR_SHARE_INFERRED &&
           (work->is_dealt[share->discount] || work->follows_rules);
}

static void move_inferred_shares(const lowering *work)
{
    const sr_line_shares *line = work->shares;
    sr_share *end = line->shares + line->count;
    sr_decimal rest = work->unnamed;
    for (const sr_share *share = line->shares; share < end; share++)
        rest -= stands_apart(work, share) ? share->before : 0;
    sr_decimal apart = line->unnamed_reduction - shrunk(work, rest);
    sr_share *last = NULL;
    for (sr_share *share = line->shares; share < end; share++) {
        if (share->evidence != SR_SHARE_INFERRED)
            continue;
        share->before = shrunk(work, share->before);
        if (!stands_apart(work, share) || rest < -line->rounding) {
            share->after = share->before;
            continue;
        }
        share->after = work->is_dealt[share->discount] ? share->after : share->by_rules_after;
        apart -= share->before;
        last = share;
    }
    if (last)
        last->before += apart;
}

sr_line_price sr_lowered_price(const sr_contract *before, const sr_contract *after, int line,
                               sr_line_shares *shares, const bool *is_dealt, apr_pool_t *pool)
{
    lowering work = {.contract = before,
                     .from = &before->document->lines[line],
                     .to = &after->document->lines[line],
                     .unit = sr_decimal_unit(sr_currency_digits(before->document->currency)),
                     .stated = &before->state.prices[line],
                     .shares = shares,
                     .is_dealt = is_dealt};
    work.follows_rules = rules_hold(&work);
    shrink_all(&work, pool);
    shares->unnamed_reduction = sr_unnamed_reduction(work.to, &work.price);
    /* A shrunk price that equals the rules' does so by chance, and is no reason to stop there. */
    shares->total_by_rules_after = -1;
    move_inferred_shares(&work);
    sr_decimal given_back = 0;
    for (sr_share *share = shares->shares; share < shares->shares + shares->count; share++) {
        if (share->evidence == SR_SHARE_NAMED)
            move_named_share(&work, share, given_back);
        given_back += share->before - share->after;
    }
    sr_reallocate(&work.price, shares, sr_full_price(work.to), pool);
    return work.price;
}
