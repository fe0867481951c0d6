#include "domain/pricing/repricing.h"

#include <apr_strings.h>

#include "domain/pricing/allocations.h"
#include "domain/pricing/pricing.h"

/* One split amount, over all of its lines. */
typedef struct split {
    sr_decimal stated;
    sr_decimal by_rules;
    sr_decimal rounding;
    sr_decimal surplus; /* of the remaining lines' new parts, over the amount */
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

static void for_each_share(const change *work, void (*visit)(const change *, int, sr_share *))
{
    for (int line = 0; line < work->before->document->line_count; line++) {
        for (int i = 0; i < work->lines[line].count; i++)
            visit(work, line, &work->lines[line].shares[i]);
    }
}

/* Of `base`; -1 for a discount that is no percentage. */
static sr_decimal percentage_share(const sr_contract *contract, int discount, sr_decimal base)
{
    const sr_discount *terms = &contract->document->discounts[discount];
    const sr_discount_state *state = &contract->state.discounts[discount];
    if (!state->is_resynced && !terms->is_percentage)
        return -1;
    return sr_decimal_share(base, state->is_resynced ? state->percentage : terms->value,
                            sr_decimal_unit(sr_currency_digits(contract->document->currency)));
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
    sr_decimal on_base = percentage_share(work->before, discount, share->base);
    if (on_base >= 0 && sr_decimal_distance(share->before, on_base) <= line->rounding)
        return percentage_share(work->after, discount, sr_decimal_max(share->base + given_back, 0));
    return is_new_tier ? share->by_rules_after : share->before;
}

/* Returns whether any of them has changed. */
static bool settle_shares(const change *work, const sr_line_shares *line)
{
    sr_decimal given_back = 0;
    bool has_changed = false;
    for (int i = 0; i < line->count; i++) {
        sr_share *share = &line->shares[i];
        share->after = share_after(work, line, share, given_back);
        given_back += share->before - share->after;
        has_changed = has_changed || share->after != share->before ||
                      (share->evidence == SR_SHARE_NAMED &&
                       work->after->state.discounts[share->discount].is_dropped);
    }
    return has_changed;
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
    sr_line_price *prices = NULL;
    for (int i = 0; i < document->line_count; i++) {
        if (after->state.line_is_removed[i] || !settle_shares(&work, &work.lines[i]))
            continue;
        if (!prices)
            prices = apr_pmemdup(result_pool, before->state.prices,
                                 sizeof *prices * (size_t)document->line_count);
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
    if (is_priced_by_rules(before, after, scratch_pool))
        sr_reprice(after, scratch_pool);
    else
        after->state.prices = move_stated_prices(before, after, result_pool, scratch_pool);
}
