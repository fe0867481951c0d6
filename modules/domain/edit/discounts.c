#include "domain/edit/discounts.h"

#include "base/text/text.h"

typedef struct settling {
    const sr_contract *contract;
    int line;
    const sr_line_kind *kinds;
    const sr_rules *rules;
    sr_discount_policy policy;
    int *covered; /* the remaining lines of the discount in hand */
    int covered_count;
} settling;

/* The tiers that govern the discount, and the quantity to measure by; NULL if it has none. */
static const sr_tiers *find_tiers(int64_t *quantity, const settling *work,
                                  const sr_discount *discount)
{
    const sr_line_kind *kind = &work->kinds[work->line];
    if (kind->is_recurring && kind->box && kind->box->tiers.count > 0 &&
        sr_text_starts_with(discount->title, SR_BOX_DISCOUNT_PREFIX)) {
        *quantity = sr_box_total(work->contract, work->kinds, kind->box);
        return &kind->box->tiers;
    }
    const sr_tiers *tiers = sr_product_discount_tiers(work->rules, discount->title);
    *quantity = 0;
    for (int i = 0; tiers && i < work->covered_count; i++) {
        if (work->kinds[work->covered[i]].is_recurring)
            *quantity += work->contract->document->lines[work->covered[i]].quantity;
    }
    return tiers;
}

static sr_discount_fate resync(sr_discount_state *state, const sr_discount *discount,
                               const sr_tier *tier)
{
    if (!tier)
        return SR_DISCOUNT_NO_TIER;
    bool is_current = state->is_resynced
                          ? state->percentage == tier->percentage
                          : discount->is_percentage && discount->value == tier->percentage;
    if (is_current)
        return SR_DISCOUNT_KEPT;
    state->is_resynced = true;
    state->percentage = tier->percentage;
    return SR_DISCOUNT_RESYNCED;
}

static sr_discount_fate decide_fate(sr_discount_state *state, settling *work, int index)
{
    const sr_discount *discount = &work->contract->document->discounts[index];
    if (discount->is_rejected)
        return SR_DISCOUNT_REJECTED;
    bool covered_line = sr_discount_covers(discount, work->line);
    if (discount->targets_shipping || (!covered_line && !work->policy.forbids_empty))
        return SR_DISCOUNT_KEPT;

    work->covered_count = sr_covered_lines(work->covered, work->contract, index);
    bool covers_nothing = !discount->covers_all && work->covered_count == 0;
    int64_t quantity = 0;
    const sr_tiers *tiers = covered_line ? find_tiers(&quantity, work, discount) : NULL;
    sr_discount_fate fate = SR_DISCOUNT_KEPT;
    if (tiers)
        fate = resync(state, discount, sr_tier_reached(tiers, quantity));
    else if (covered_line && covers_nothing && work->policy.remove_discount)
        fate = SR_DISCOUNT_ONLY_LINE;
    if (fate <= SR_DISCOUNT_RESYNCED && covers_nothing && work->policy.forbids_empty)
        return SR_DISCOUNT_COVERS_NOTHING;
    return fate;
}

apr_array_header_t *sr_discounts_settle(sr_contract *contract, int line, const sr_line_kind *kinds,
                                        const sr_rules *rules, sr_discount_policy policy,
                                        apr_pool_t *result_pool, apr_pool_t *scratch_pool)
{
    const sr_document *document = contract->document;
    int *covered = apr_palloc(scratch_pool, sizeof *covered * (size_t)document->line_count);
    settling work = {contract, line, kinds, rules, policy, covered, 0};
    apr_array_header_t *changes = apr_array_make(result_pool, 1, sizeof(sr_discount_change));
    sr_discount_state *states = NULL;
    for (int i = 0; i < document->discount_count; i++) {
        sr_discount_state before = contract->state.discounts[i];
        sr_discount_state after = before;
        sr_discount_fate fate =
            before.is_dropped ? SR_DISCOUNT_KEPT : decide_fate(&after, &work, i);
        if (fate == SR_DISCOUNT_KEPT)
            continue;
        after.is_dropped = fate != SR_DISCOUNT_RESYNCED;
        if (!states)
            states = sr_own_discount_states(contract, result_pool);
        states[i] = after;
        APR_ARRAY_PUSH(changes, sr_discount_change) = (sr_discount_change){i, fate, before, after};
    }
    return changes;
}

void sr_discounts_follow_tiers(sr_contract *contract, int line, const sr_line_kind *kinds,
                               const sr_rules *rules, const sr_contract *before, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    int *covered = apr_palloc(pool, sizeof *covered * (size_t)document->line_count);
    settling work = {contract, line, kinds, rules, {0}, covered, 0};
    sr_discount_state *states = sr_own_discount_states(contract, pool);
    for (int i = 0; i < document->discount_count; i++) {
        const sr_discount *discount = &document->discounts[i];
        int64_t quantity = 0;
        if (discount->is_rejected || discount->targets_shipping ||
            !sr_discount_covers(discount, line))
            continue;
        work.covered_count = sr_covered_lines(covered, contract, i);
        const sr_tiers *tiers = find_tiers(&quantity, &work, discount);
        if (tiers &&
            resync(&states[i], discount, sr_tier_reached(tiers, quantity)) == SR_DISCOUNT_NO_TIER)
            states[i].is_dropped = before->state.discounts[i].is_dropped;
    }
}

bool sr_title_has_tiers(const sr_rules *rules, const char *title)
{
    return sr_text_starts_with(title, SR_BOX_DISCOUNT_PREFIX) ||
           sr_product_discount_tiers(rules, title);
}

sr_discount_change sr_discount_drop(sr_discount_state *states, int discount, sr_discount_fate fate)
{
    sr_discount_state before = states[discount];
    states[discount].is_dropped = true;
    states[discount].is_dropped_by_name = fate == SR_DISCOUNT_REQUESTED;
    return (sr_discount_change){discount, fate, before, states[discount]};
}
