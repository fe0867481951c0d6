#include "domain/pricing/allocations.h"

static sr_decimal given_back(const sr_line_shares *line, bool of_inferred)
{
    sr_decimal sum = 0;
    for (int i = 0; i < line->count; i++) {
        if ((line->shares[i].evidence == SR_SHARE_INFERRED) == of_inferred)
            sum += line->shares[i].before - line->shares[i].after;
    }
    return sum;
}

static void cut_short(const sr_line_shares *line, sr_decimal excess)
{
    for (int i = line->count - 1; i >= 0 && excess > 0; i--) {
        sr_share *share = &line->shares[i];
        sr_decimal cut = sr_decimal_min(excess, sr_decimal_max(share->after - share->before, 0));
        share->after -= cut;
        excess -= cut;
    }
}

/* What the reduction that names no discount gives back; negative if it grows. */
static sr_decimal inferred_move(const sr_line_price *price, const sr_line_shares *line)
{
    if (price->total + given_back(line, false) == line->total_by_rules_after)
        return 0;
    return sr_decimal_min(given_back(line, true), line->unnamed_reduction);
}

static void replace_allocation(sr_line_price *price, const sr_share *share)
{
    bool is_placed = false;
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].discount != share->discount)
            continue;
        price->allocations[i].amount = is_placed ? 0 : share->after;
        is_placed = true;
    }
    if (!is_placed)
        price->allocations[price->allocation_count++] =
            (sr_allocation){share->discount, 0, share->after};
}

static sr_allocation *nearest_unnamed(const sr_line_price *price, sr_decimal amount)
{
    sr_allocation *nearest = NULL;
    for (int i = 0; i < price->allocation_count; i++) {
        sr_allocation *part = &price->allocations[i];
        if (part->discount == SR_UNNAMED && part->amount > 0 &&
            (!nearest || sr_decimal_distance(part->amount, amount) <
                             sr_decimal_distance(nearest->amount, amount)))
            nearest = part;
    }
    return nearest;
}

/* Takes `move` from the unnamed allocations, first from the one most like `amount`. Returns how
 * much of it they could give. */
static sr_decimal shrink_unnamed(const sr_line_price *price, sr_decimal amount, sr_decimal move)
{
    sr_decimal taken = 0;
    for (sr_allocation *part = NULL; taken != move && (part = nearest_unnamed(price, amount));) {
        sr_decimal step = sr_decimal_min(move - taken, part->amount);
        part->amount -= step;
        taken += step;
    }
    return taken;
}

/* Growth goes first, while there is still an allocation to take it. */
static void follow_inferred_shares(const sr_line_price *price, const sr_line_shares *line,
                                   sr_decimal move)
{
    for (int shrinks = 0; shrinks < 2; shrinks++) {
        for (const sr_share *share = line->shares; share < line->shares + line->count; share++) {
            if (share->evidence == SR_SHARE_INFERRED && (share->after < share->before) == shrinks)
                move -= shrink_unnamed(price, share->before, share->before - share->after);
        }
    }
    shrink_unnamed(price, 0, move);
}

static void drop_empty_allocations(sr_line_price *price)
{
    int kept = 0;
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].amount > 0)
            price->allocations[kept++] = price->allocations[i];
    }
    price->allocation_count = kept;
}

void sr_reallocate(sr_line_price *price, const sr_line_shares *line, sr_decimal full_price,
                   apr_pool_t *pool)
{
    const sr_allocation *stated = price->allocations;
    price->allocations =
        apr_palloc(pool, sizeof *stated * (size_t)(price->allocation_count + line->count));
    for (int i = 0; i < price->allocation_count; i++)
        price->allocations[i] = stated[i];

    cut_short(line, -(price->total + given_back(line, false) + inferred_move(price, line)));
    sr_decimal unnamed_move = inferred_move(price, line);
    sr_decimal total = price->total + given_back(line, false) + unnamed_move;
    price->total =
        sr_decimal_min(sr_decimal_max(total, 0), sr_decimal_max(full_price, price->total));
    for (int i = 0; i < line->count; i++) {
        const sr_share *share = &line->shares[i];
        if (share->evidence != SR_SHARE_INFERRED && share->after != share->before)
            replace_allocation(price, share);
    }
    if (unnamed_move != 0)
        follow_inferred_shares(price, line, unnamed_move);
    drop_empty_allocations(price);
}
