#include "domain/pricing/repricing.h"

#include <apr_strings.h>

#include "domain/pricing/allocations.h"
#include "domain/pricing/lowered_price.h"
#include "domain/pricing/pricing.h"

/* One split amount, over all of its lines. */
typedef struct split {
    sr_decimal stated;
    sr_decimal by_rules;
    sr_decimal rounding;
    sr_decimal surplus; /* of the remaining lines' new parts, over the amount */
    sr_decimal given;   /* those parts together */
} split;

typedef struct change {
    const sr_contract *before;
    const sr_contract *after;
    sr_line_shares *lines;
    split *splits;
} change;

static bool has_new_tier(const change *work, int discount)
{
    const sr_discount_state *before = &work->before->state.discounts[discount];
    const sr_discount_state *after = &work->after->state.discounts[discount];
    return after->is_resynced && (!before->is_resynced || before->percentage != after->percentage);
}

/* Not one that was never applied, nor one whose parts come to more than its record's amount. */
static bool is_split_afresh(const change *work, int discount)
{
    const split *whole = &work->splits[discount];
    return sr_discount_is_split(work->after, discount) &&
           (whole->stated > 0 || whole->by_rules == 0) &&
           !work->after->state.discounts[discount].is_dropped &&
           whole->stated <= work->after->document->discounts[discount].value + whole->rounding;
}

static void measure_part(const change *work, int line, sr_share *share)
{
    split *whole = &work->splits[share->discount];
    whole->stated += share->before;
    whole->rounding += work->lines[line].rounding;
    whole->by_rules += share->by_rules_before;
}

static void renew_part(const change *work, int line, sr_share *share)
{
    if (work->after->state.line_is_removed[line] || !is_split_afresh(work, share->discount))
        return;
    if (share->by_rules_after != share->by_rules_before)
        share->after = share->by_rules_after;
    work->splits[share->discount].surplus += share->after - share->by_rules_after;
}

/* A part that stays may not be the rules', so the new ones make the amount add up. */
static void balance_part(const change *work, int line, sr_share *share)
{
    if (work->after->state.line_is_removed[line] || !is_split_afresh(work, share->discount) ||
        share->by_rules_after == share->by_rules_before)
        return;
    split *whole = &work->splits[share->discount];
    sr_decimal correction = sr_decimal_min(whole->surplus, share->after);
    share->after -= correction;
    whole->surplus -= correction;
}

static void count_part(const change *work, int line, sr_share *share)
{
    if (!work->after->state.line_is_removed[line])
        work->splits[share->discount].given += share->after;
}

static void for_each_share(const change *work, void (*visit)(const change *, int, sr_share *))
{
    for (int line = 0; line < work->before->document->line_count; line++) {
        for (int i = 0; i < work->lines[line].count; i++)
            visit(work, line, &work->lines[line].shares[i]);
    }
}

/* `given_back` is by how much the line's earlier discounts have shrunk. */
static sr_decimal share_after(const change *work, const sr_line_shares *line, const sr_share *share,
                              sr_decimal given_back)
{
    int discount = share->discount;
    bool is_new_tier = has_new_tier(work, discount);
    if (work->after->state.discounts[discount].is_dropped)
        return 0;
    if (sr_discount_is_split(work->after, discount) || (!is_new_tier && given_back == 0) ||
        (share->by_rules_before == 0 && share->by_rules_after == 0))
        return share->after;
    if (share->evidence == SR_SHARE_ABSENT)
        return share->by_rules_before == 0 ? share->by_rules_after : 0;
    if (share->evidence == SR_SHARE_INFERRED)
        return share->by_rules_after;
    if (sr_decimal_distance(share->before, share->by_rules_before) <= line->rounding)
        return is_new_tier || share->by_rules_after != share->by_rules_before
                   ? share->by_rules_after
                   : share->before;
    /* It may have been taken from what a discount without a record had left. */
    sr_decimal on_base = sr_percentage_share(work->before, discount, share->base);
    if (on_base >= 0 && sr_decimal_distance(share->before, on_base) <= line->rounding)
        return sr_percentage_share(work->after, discount,
                                   sr_decimal_max(share->base + given_back, 0));
    return is_new_tier ? share->by_rules_after : share->before;
}

/* True of a share that only the line's price has held back. */
static bool waits_for_room(const change *work, int line, const sr_share *share)
{
    const sr_document *document = work->after->document;
    const sr_discount *terms = &document->discounts[share->discount];
    if (!share->ran_out || work->after->state.discounts[share->discount].is_dropped ||
        terms->is_spent || terms->is_rejected || terms->targets_shipping ||
        !sr_discount_covers(terms, line))
        return false;
    if (sr_percentage_share(work->after, share->discount, 0) >= 0)
        return share->before == 0;
    if (sr_discount_is_split(work->after, share->discount))
        return is_split_afresh(work, share->discount);
    return share->before <= terms->value * document->lines[line].quantity;
}

/* What such a share takes of the `room` that the line now has for it. */
static sr_decimal share_of_room(const change *work, int line, const sr_share *share,
                                sr_decimal room)
{
    const sr_document *document = work->after->document;
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(document->currency));
    sr_decimal amount = document->discounts[share->discount].value;
    sr_decimal percentage = sr_percentage_share(work->after, share->discount, room);
    room = room / unit * unit;
    if (percentage >= 0)
        return percentage;
    if (!sr_discount_is_split(work->after, share->discount))
        return sr_decimal_min(amount * document->lines[line].quantity, room);
    split *whole = &work->splits[share->discount];
    sr_decimal more =
        sr_decimal_max(sr_decimal_min(amount / unit * unit - whole->given, room - share->after), 0);
    whole->given += more;
    return share->after + more;
}

/* Those that wait for room come last, as they did when the line ran out. */
static void settle_shares(const change *work, int index)
{
    const sr_line_shares *line = &work->lines[index];
    sr_decimal given_back = 0;
    for (int waits = 0; waits < 2; waits++) {
        for (sr_share *share = line->shares; share < line->shares + line->count; share++) {
            if (waits_for_room(work, index, share) != waits)
                continue;
            sr_decimal room = work->before->state.prices[index].total + given_back + share->before;
            if (!waits)
                share->after = share_after(work, line, share, given_back);
            else if (given_back != 0)
                share->after = share_of_room(work, index, share, sr_decimal_max(room, 0));
            given_back += share->before - share->after;
        }
    }
}

/* True of a share that stays as it was, and that another system may have rounded in its own way. */
static bool may_hold_rounding(const change *work, int line, const sr_share *share, sr_decimal base)
{
    const sr_document *document = work->after->document;
    const sr_discount_state *state = &work->after->state.discounts[share->discount];
    const sr_discount *terms = &document->discounts[share->discount];
    if (share->after == 0 || share->after != share->before)
        return false;
    if (!terms->is_percentage && !state->is_resynced)
        return !terms->applies_on_each_item;
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(document->currency));
    sr_decimal exact =
        sr_decimal_share(base, state->is_resynced ? state->percentage : terms->value, 1);
    return exact % (unit * sr_decimal_max(document->lines[line].quantity, 1)) != 0;
}

static bool has_unnamed_allocation(const sr_line_price *price)
{
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].discount == SR_UNNAMED)
            return true;
    }
    return false;
}

/* A difference within rounding was part of a dropped discount, unless one that stays can own it. */
static void give_rounding_back(const change *work, int index)
{
    const sr_line_shares *line = &work->lines[index];
    bool is_unnamed = has_unnamed_allocation(&work->before->state.prices[index]);
    sr_decimal base = sr_full_price(&work->before->document->lines[index]);
    sr_decimal rounding = 0;
    sr_share *dropped = NULL;
    for (sr_share *share = line->shares; share < line->shares + line->count; share++) {
        if (may_hold_rounding(work, index, share, base))
            return;
        base -= sr_decimal_min(share->before, base);
        rounding += share->before != share->after ? line->rounding : 0;
        if (work->after->state.discounts[share->discount].is_dropped && share->before > 0 &&
            share->before + line->unaccounted > 0 &&
            (share->evidence == SR_SHARE_INFERRED || !is_unnamed))
            dropped = share;
    }
    if (dropped && sr_decimal_distance(line->unaccounted, 0) <= rounding)
        dropped->before += line->unaccounted;
}

static bool has_changed(const change *work, const sr_line_shares *line)
{
    for (const sr_share *share = line->shares; share < line->shares + line->count; share++) {
        if (share->after != share->before ||
            (share->evidence == SR_SHARE_NAMED &&
             work->after->state.discounts[share->discount].is_dropped))
            return true;
    }
    return false;
}

static const sr_line_price *move_stated_prices(const sr_contract *before, const sr_contract *after,
                                               apr_pool_t *result_pool, apr_pool_t *scratch_pool)
{
    const sr_document *document = before->document;
    change work = {before, after, sr_find_shares(before, after, scratch_pool),
                   apr_pcalloc(scratch_pool, sizeof(split) * (size_t)document->discount_count)};
    for_each_share(&work, measure_part);
    for_each_share(&work, renew_part);
    for_each_share(&work, balance_part);
    for_each_share(&work, count_part);
    bool *is_dealt = apr_palloc(scratch_pool, sizeof(bool) * (size_t)document->discount_count);
    for (int i = 0; i < document->discount_count; i++)
        is_dealt[i] = is_split_afresh(&work, i);
    sr_line_price *prices = NULL;
    for (int i = 0; i < document->line_count; i++) {
        bool is_lowered = after->document->lines[i].quantity < document->lines[i].quantity;
        if (after->state.line_is_removed[i])
            continue;
        if (!is_lowered)
            settle_shares(&work, i);
        if (!is_lowered && !has_changed(&work, &work.lines[i]))
            continue;
        if (!prices)
            prices = apr_pmemdup(result_pool, before->state.prices,
                                 sizeof *prices * (size_t)document->line_count);
        if (is_lowered) {
            prices[i] = sr_lowered_price(before, after, i, &work.lines[i], is_dealt, result_pool);
            continue;
        }
        give_rounding_back(&work, i);
        sr_reallocate(&prices[i], &work.lines[i], sr_full_price(&document->lines[i]), result_pool);
    }
    return prices ? prices : before->state.prices;
}

static bool is_priced_by_rules(const sr_contract *before, const sr_contract *after,
                               apr_pool_t *pool)
{
    return before->state.price_source == SR_PRICES_BY_RULES ||
           sr_prices_are(before, sr_rule_prices(before, false, pool)) ||
           (sr_has_rejected_discount(before) && !sr_has_rejected_discount(after) &&
            sr_prices_are(before, sr_rule_prices(before, true, pool)));
}

void sr_reprice_after(sr_contract *after, const sr_contract *before, apr_pool_t *result_pool,
                      apr_pool_t *scratch_pool)
{
    if (is_priced_by_rules(before, after, scratch_pool)) {
        sr_reprice(after, scratch_pool);
        return;
    }
    /* Quantities first, under the discounts that were in force, and then the rest. */
    sr_contract lowered = {after->document, before->state, before->cycle};
    if (after->document != before->document)
        lowered.state.prices = move_stated_prices(before, &lowered, result_pool, scratch_pool);
    after->state.prices = move_stated_prices(&lowered, after, result_pool, scratch_pool);
}
