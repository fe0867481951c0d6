#include "domain/pricing/shares.h"

#include <stdlib.h>

#include "domain/pricing/pricing.h"
#include "domain/pricing/stated_prices.h"

typedef struct discount_facts {
    sr_share *on_line_in_hand;
    bool is_named;    /* on some line */
    bool is_inferred; /* on some line */
    bool cannot_take_excess;
    sr_decimal excess; /* of its lines' unnamed reductions, over what the rules give */
} discount_facts;

typedef struct search {
    const sr_contract *before;
    const sr_line_price *rules_before[2]; /* without and with dead codes */
    const sr_line_price *rules_after[2];
    discount_facts *discounts;
    sr_line_shares *lines;
    apr_pool_t *pool;
} search;

/* Only on evidence, since a price would rise by a dead code that it never had. */
static bool includes_dead_code(const search *work, int line)
{
    const sr_line_price *stated = &work->before->state.prices[line];
    const sr_line_price *with = &work->rules_before[true][line];
    for (int i = 0; i < stated->allocation_count; i++) {
        int discount = stated->allocations[i].discount;
        if (discount >= 0 && work->before->document->discounts[discount].is_rejected)
            return true;
    }
    sr_decimal distance = sr_decimal_distance(stated->total, with->total);
    return distance <= work->lines[line].rounding * with->allocation_count &&
           distance < sr_decimal_distance(stated->total, work->rules_before[false][line].total);
}

static sr_share *share_for(const search *work, sr_line_shares *line, int discount)
{
    sr_share **share = &work->discounts[discount].on_line_in_hand;
    if (!*share) {
        *share = &line->shares[line->count++];
        **share = (sr_share){.discount = discount};
    }
    return *share;
}

static void add_named_shares(const search *work, int index)
{
    const sr_line_price *stated = &work->before->state.prices[index];
    sr_decimal left = sr_full_price(&work->before->document->lines[index]);
    for (int i = 0; i < stated->allocation_count; i++) {
        sr_allocation part = stated->allocations[i];
        if (part.discount >= 0) {
            sr_share *share = share_for(work, &work->lines[index], part.discount);
            share->evidence = SR_SHARE_NAMED;
            share->base = left;
            share->before += part.amount;
            work->discounts[part.discount].is_named = true;
        }
        left -= sr_decimal_min(part.amount, left);
    }
}

static int by_discount(const void *left, const void *right)
{
    return ((const sr_share *)left)->discount - ((const sr_share *)right)->discount;
}

static void list_shares(const search *work, int index)
{
    const sr_document *document = work->before->document;
    const sr_line_price *stated = &work->before->state.prices[index];
    sr_line_shares *line = &work->lines[index];
    line->rounding = sr_decimal_unit(sr_currency_digits(document->currency)) *
                     (document->lines[index].quantity + 1);
    line->unnamed_reduction = sr_unnamed_reduction(&document->lines[index], stated);
    bool has_dead_code = includes_dead_code(work, index);
    const sr_line_price *before = &work->rules_before[has_dead_code][index];
    const sr_line_price *after = &work->rules_after[has_dead_code][index];
    int room = stated->allocation_count + before->allocation_count + after->allocation_count;
    line->total_by_rules_after = after->total;
    line->shares =
        apr_palloc(work->pool,
                   sizeof(sr_share) *
                       (size_t)(room < document->discount_count ? room : document->discount_count));
    add_named_shares(work, index);
    for (int i = 0; i < before->allocation_count; i++)
        share_for(work, line, before->allocations[i].discount)->by_rules_before =
            before->allocations[i].amount;
    for (int i = 0; i < after->allocation_count; i++)
        share_for(work, line, after->allocations[i].discount)->by_rules_after =
            after->allocations[i].amount;
    for (int i = 0; i < line->count; i++)
        work->discounts[line->shares[i].discount].on_line_in_hand = NULL;
    qsort(line->shares, (size_t)line->count, sizeof(sr_share), by_discount);
}

static bool names_every_allocation(const sr_line_price *price)
{
    for (int i = 0; i < price->allocation_count; i++) {
        if (price->allocations[i].discount == SR_UNNAMED)
            return false;
    }
    return price->allocation_count > 0;
}

static void infer(sr_share *share)
{
    share->evidence = SR_SHARE_INFERRED;
    share->before = share->by_rules_before;
}

static void infer_from_reduction(const search *work, int index)
{
    const sr_line_shares *line = &work->lines[index];
    bool is_itemised =
        line->count > 0 && names_every_allocation(&work->before->state.prices[index]);
    for (int i = 0; line->unnamed_reduction > 0 && i < line->count; i++) {
        discount_facts *facts = &work->discounts[line->shares[i].discount];
        if (line->shares[i].evidence == SR_SHARE_NAMED || (is_itemised && facts->is_named))
            continue;
        infer(&line->shares[i]);
        facts->is_inferred = true;
    }
}

/* A split amount is on all of its lines or on none, though a line's part may be 0. Returns the
 * line's first inferred one, if any. *excess is what the rules leave of the line's reduction. */
static sr_share *infer_splits(sr_decimal *excess, const search *work, const sr_line_shares *line)
{
    sr_share *first = NULL;
    *excess = line->unnamed_reduction;
    for (sr_share *share = line->shares; share < line->shares + line->count; share++) {
        const discount_facts *facts = &work->discounts[share->discount];
        bool is_split = sr_discount_is_split(work->before, share->discount);
        if (is_split && facts->is_inferred && !facts->is_named)
            infer(share);
        if (share->evidence != SR_SHARE_INFERRED)
            continue;
        *excess -= share->before;
        if (is_split && !first)
            first = share;
    }
    return first;
}

/* Where the lines' excesses cancel out, another system has only split the amount in its own way. */
static void follow_other_splits(const search *work)
{
    size_t count = (size_t)work->before->document->line_count;
    sr_share **splits = apr_pcalloc(work->pool, sizeof(sr_share *) * count);
    sr_decimal *excesses = apr_pcalloc(work->pool, sizeof *excesses * count);
    for (size_t i = 0; i < count; i++) {
        if (work->lines[i].count > 0)
            splits[i] = infer_splits(&excesses[i], work, &work->lines[i]);
        if (!splits[i])
            continue;
        discount_facts *facts = &work->discounts[splits[i]->discount];
        facts->excess += excesses[i];
        facts->cannot_take_excess = facts->cannot_take_excess || splits[i]->before < -excesses[i];
    }
    for (size_t i = 0; i < count; i++) {
        const discount_facts *facts = splits[i] ? &work->discounts[splits[i]->discount] : NULL;
        if (facts && facts->excess == 0 && !facts->cannot_take_excess)
            splits[i]->before += excesses[i];
    }
}

static bool is_last_allocation(const sr_line_price *price, int discount)
{
    int i = price->allocation_count - 1;
    while (price->allocations[i].discount != discount && price->allocations[i].amount == 0)
        i--;
    return price->allocations[i].discount == discount;
}

/* On a line that costs nothing, an absent share may only have found nothing left. */
static void mark_run_out(const search *work, int index)
{
    const sr_document *document = work->before->document;
    const sr_line_price *stated = &work->before->state.prices[index];
    const sr_line_shares *line = &work->lines[index];
    bool is_last = true;
    if (line->count == 0 ||
        stated->total >= sr_decimal_unit(sr_currency_digits(document->currency)))
        return;
    for (int i = line->count - 1; i >= 0; i--) {
        sr_share *share = &line->shares[i];
        if (share->evidence == SR_SHARE_NAMED)
            share->ran_out = is_last_allocation(stated, share->discount);
        else if (share->evidence == SR_SHARE_ABSENT)
            share->ran_out = is_last && (share->by_rules_before == 0 ||
                                         work->discounts[share->discount].is_named);
        is_last = is_last && share->before == 0;
    }
}

static void open_shares(const search *work, int index)
{
    sr_line_shares *line = &work->lines[index];
    if (line->count == 0)
        return;
    const sr_line_price *stated = &work->before->state.prices[index];
    line->unaccounted = sr_full_price(&work->before->document->lines[index]) - stated->total;
    for (int i = 0; i < stated->allocation_count; i++) {
        if (stated->allocations[i].discount == SR_UNKNOWN)
            line->unaccounted -= stated->allocations[i].amount;
    }
    for (int i = 0; i < line->count; i++) {
        line->shares[i].after = line->shares[i].before;
        line->unaccounted -= line->shares[i].before;
    }
}

static void price_both_ways(const sr_line_price *prices[2], const sr_contract *contract,
                            apr_pool_t *pool)
{
    prices[false] = sr_rule_prices(contract, false, pool);
    prices[true] =
        sr_has_rejected_discount(contract) ? sr_rule_prices(contract, true, pool) : prices[false];
}

sr_line_shares *sr_find_shares(const sr_contract *before, const sr_contract *after,
                               apr_pool_t *pool)
{
    const sr_document *document = before->document;
    search work = {
        .before = before,
        .discounts = apr_pcalloc(pool, sizeof(discount_facts) * (size_t)document->discount_count),
        .lines = apr_pcalloc(pool, sizeof(sr_line_shares) * (size_t)document->line_count),
        .pool = pool};
    price_both_ways(work.rules_before, before, pool);
    price_both_ways(work.rules_after, after, pool);
    for (int i = 0; i < document->line_count; i++) {
        if (!before->state.line_is_removed[i])
            list_shares(&work, i);
    }
    for (int i = 0; i < document->line_count; i++)
        infer_from_reduction(&work, i);
    follow_other_splits(&work);
    for (int i = 0; i < document->line_count; i++) {
        mark_run_out(&work, i);
        open_shares(&work, i);
    }
    return work.lines;
}
