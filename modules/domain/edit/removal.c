#include "domain/edit/removal.h"

#include <apr_strings.h>
#include <stdlib.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/pricing/repricing.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/stated_prices.h"

/* Prices that the rules cannot work out again are held for each step that moves one. */
enum {
    MAX_HELD_PRICES = 250000
};

typedef struct planning {
    sr_plan *plan;
    const sr_rules *rules;
    const sr_removal *removal;
    const sr_line_kind *kinds;
    apr_time_t now;
    int held_prices;
    apr_pool_t *pool;
    apr_pool_t *prices_pool; /* lasts for one unit */
} planning;

static sr_error *check_recurring_remains(const planning *work, const sr_contract *after)
{
    for (int i = 0; i < after->document->line_count; i++) {
        if (!after->state.line_is_removed[i] &&
            sr_line_sustains(&after->document->lines[i], &work->kinds[i]))
            return NULL;
    }
    /* Clients match on these words, misspelling included. */
    return sr_fail(work->pool, SR_LAST_RECURRING_LINE,
                   "UserGeneratedError:Cannot remove line item. Atleast one subscription product "
                   "must be present in a subscription");
}

static const char *line_name(const planning *work, int line)
{
    const sr_line *found = &work->plan->before.document->lines[line];
    return sr_text_excerpt(sr_text_or(found->title, found->id), work->pool);
}

static sr_error *check_commitment(const planning *work, int line)
{
    int64_t cycle = work->plan->before.cycle;
    if (cycle >= work->kinds[line].min_cycles)
        return NULL;
    return sr_fail(work->pool, SR_MIN_CYCLES_NOT_MET,
                   "\"%s\" is committed until cycle %" APR_INT64_T_FMT
                   ", and the subscription is in cycle %" APR_INT64_T_FMT ".",
                   line_name(work, line), work->kinds[line].min_cycles, cycle);
}

static sr_error *check_box(const planning *work, const sr_contract *after, int line)
{
    const sr_box *box = work->kinds[line].box;
    if (!box || !work->kinds[line].is_recurring)
        return NULL;
    int64_t total = sr_box_total(after, work->kinds, box);
    bool is_below = total > 0 && total < box->min_count;
    if (!is_below && (box->max_count == 0 || total <= box->max_count))
        return NULL;
    return sr_fail(work->pool, is_below ? SR_BOX_BELOW_MINIMUM : SR_BOX_ABOVE_MAXIMUM,
                   "Without \"%s\" the box \"%s\" would hold %" APR_INT64_T_FMT
                   " item%s; its %s is %" APR_INT64_T_FMT ".",
                   line_name(work, line), sr_text_excerpt(box->ref, work->pool), total,
                   total == 1 ? "" : "s", is_below ? "minimum" : "maximum",
                   is_below ? box->min_count : box->max_count);
}

/* Checks the request's lines from `first` up to `end` as one unit, and notes them in their steps.
 * On a refusal, the plan's refused_index is the line to blame. */
static sr_error *check_unit(planning *work, int first, int end)
{
    sr_plan *plan = work->plan;
    sr_contract after = plan->after;
    bool *is_removed = sr_own_removed_flags(&after, work->pool);
    int last_recurring = end - 1;
    for (int i = first; i < end; i++) {
        const char *line_id = work->removal->line_ids[i];
        int line = plan->steps[i].line = sr_contract_find_line(&after, line_id);
        plan->refused_index = i;
        if (line == SR_UNKNOWN)
            return sr_fail(work->pool, SR_LINE_NOT_FOUND,
                           "Couldn't find LineId=%s on contract %" APR_INT64_T_FMT ".", line_id,
                           after.document->id);
        is_removed[line] = true;
        if (sr_line_sustains(&after.document->lines[line], &work->kinds[line]))
            last_recurring = i;
    }
    if (work->held_prices > MAX_HELD_PRICES)
        return sr_fail(work->pool, SR_TOO_MANY_LINES,
                       "This contract is too large to reprice so often in one request; send the "
                       "remaining lines in another, or use atomic=true.");
    plan->refused_index = last_recurring;
    SR_TRY(check_recurring_remains(work, &after));
    if (work->removal->overrides_rules)
        return NULL;
    for (plan->refused_index = first; plan->refused_index < end; plan->refused_index++)
        SR_TRY(check_commitment(work, plan->steps[plan->refused_index].line));
    for (plan->refused_index = end - 1; plan->refused_index >= first; plan->refused_index--)
        SR_TRY(check_box(work, &after, plan->steps[plan->refused_index].line));
    return NULL;
}

static sr_shipping shipping_of(const planning *work)
{
    return (sr_shipping){work->rules, work->kinds, work->removal->can_ask_for_quote};
}

/* Returns the contract as the unit finds it. */
static sr_contract begin_unit(const planning *work)
{
    sr_shipping shipping = shipping_of(work);
    sr_complete_prices(&work->plan->after, work->pool);
    sr_shipping_decide(&work->plan->after, &shipping);
    return work->plan->after;
}

static void finish_unit(planning *work, sr_step *steps, int count, const sr_contract *before)
{
    sr_contract *contract = &work->plan->after;
    sr_shipping shipping = shipping_of(work);
    if (work->prices_pool != work->pool)
        apr_pool_clear(work->prices_pool);
    sr_reprice_after(contract, before, work->pool, work->prices_pool);
    work->plan->delivery_price_kept = sr_shipping_follow(contract, &shipping);
    for (int i = 0; i < count; i++)
        steps[i].delivery_price_kept = work->plan->delivery_price_kept;
    contract->state.updated_at = sr_time_advance(work->plan->before.state.updated_at, work->now);
    steps[count - 1].after = contract->state;
    if (contract->state.price_source == SR_PRICES_BY_RULES)
        steps[count - 1].after.prices = NULL;
    else if (contract->state.prices != before->state.prices)
        work->held_prices += contract->document->line_count;
}

static void take_step(planning *work, sr_step *step)
{
    sr_contract *contract = &work->plan->after;
    sr_line_price *price = &step->price_before;
    *price = contract->state.prices[step->line];
    price->allocations = apr_pmemdup(work->pool, price->allocations,
                                     sizeof(sr_allocation) * (size_t)price->allocation_count);
    step->is_one_time = work->kinds[step->line].is_one_time;
    step->delivery_price_before = contract->state.delivery_price;

    sr_own_removed_flags(contract, work->pool)[step->line] = true;
    step->discount_changes =
        sr_discounts_settle(contract, step->line, work->kinds, work->rules,
                            work->removal->discounts, work->pool, work->prices_pool);
    step->after = contract->state;
    step->after.prices = NULL;
}

static int by_line(const void *left, const void *right)
{
    return (*(sr_step *const *)left)->line - (*(sr_step *const *)right)->line;
}

/* The lines go in the contract's order and are priced once, so that the request's order cannot
 * change the outcome. The unit's last step holds that outcome. */
static void take_unit(planning *work, sr_step *steps, int count)
{
    sr_contract before = begin_unit(work);
    sr_step **ordered = apr_palloc(work->pool, sizeof(sr_step *) * (size_t)count);
    for (int i = 0; i < count; i++)
        ordered[i] = &steps[i];
    qsort(ordered, (size_t)count, sizeof(sr_step *), by_line);
    for (int i = 0; i < count; i++)
        take_step(work, ordered[i]);
    finish_unit(work, steps, count, &before);
}

static void plan_lines(planning *work)
{
    sr_plan *plan = work->plan;
    const sr_removal *removal = work->removal;
    int unit_size = removal->is_atomic ? removal->line_count : 1;
    if (unit_size < removal->line_count)
        apr_pool_create(&work->prices_pool, work->pool);
    while (plan->step_count < removal->line_count) {
        int end = plan->step_count + unit_size;
        plan->refusal = check_unit(work, plan->step_count, end);
        if (plan->refusal)
            return;
        take_unit(work, plan->steps + plan->step_count, unit_size);
        plan->step_count = end;
    }
}

/* A dead code can make Shopify refuse a commit, so there those go too. */
static void plan_discount(planning *work)
{
    sr_plan *plan = work->plan;
    const sr_document *document = plan->before.document;
    const char *id = work->removal->line_ids[0];
    int discount = sr_contract_find_discount(&plan->before, id);
    if (discount == SR_UNKNOWN) {
        plan->refusal = sr_fail(work->pool, SR_DISCOUNT_NOT_FOUND,
                                "There is no discount %s on contract %" APR_INT64_T_FMT ".",
                                sr_text_excerpt(id, work->pool), document->id);
        return;
    }
    sr_contract before = begin_unit(work);
    sr_discount_state *states = sr_own_discount_states(&plan->after, work->pool);
    apr_array_header_t *changes = apr_array_make(work->pool, 1, sizeof(sr_discount_change));
    APR_ARRAY_PUSH(changes, sr_discount_change) =
        sr_discount_drop(states, discount, SR_DISCOUNT_REQUESTED);
    for (int i = 0; work->removal->discounts.forbids_empty && i < document->discount_count; i++) {
        if (document->discounts[i].is_rejected && !states[i].is_dropped)
            APR_ARRAY_PUSH(changes, sr_discount_change) =
                sr_discount_drop(states, i, SR_DISCOUNT_REJECTED);
    }
    plan->steps[plan->step_count++] =
        (sr_step){.line = SR_UNKNOWN,
                  .delivery_price_before = before.state.delivery_price,
                  .discount_changes = changes};
    finish_unit(work, plan->steps, 1, &before);
}

sr_plan *sr_plan_removal(const sr_contract *contract, const sr_rules *rules,
                         const sr_removal *removal, apr_time_t now, apr_pool_t *pool)
{
    sr_plan *plan = apr_pcalloc(pool, sizeof *plan);
    plan->before = plan->after = *contract;
    plan->steps = apr_palloc(pool, sizeof(sr_step) * (size_t)removal->line_count);
    planning work = {.plan = plan,
                     .rules = rules,
                     .removal = removal,
                     .kinds = sr_line_kinds(contract->document, rules, pool),
                     .now = now,
                     .pool = pool,
                     .prices_pool = pool};
    if (removal->is_of_discount)
        plan_discount(&work);
    else
        plan_lines(&work);
    if (plan->step_count > 0)
        plan->steps[plan->step_count - 1].after = plan->after.state;
    return plan;
}
