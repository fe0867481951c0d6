#include "domain/edit/remove_lines.h"

#include <apr_strings.h>
#include <stdlib.h>

#include "base/text/text.h"

/* Prices that the rules cannot work out again are held for each step that moves one. */
enum {
    MAX_HELD_PRICES = 250000
};

sr_error *sr_check_recurring_remains(const sr_contract *after, const sr_line_kind *kinds,
                                     apr_pool_t *pool)
{
    for (int i = 0; i < after->document->line_count; i++) {
        if (!after->state.line_is_removed[i] &&
            sr_line_sustains(&after->document->lines[i], &kinds[i]))
            return NULL;
    }
    /* Clients match on these words, misspelling included. */
    return sr_fail(pool, SR_LAST_RECURRING_LINE,
                   "UserGeneratedError:Cannot remove line item. Atleast one subscription product "
                   "must be present in a subscription");
}

static const char *line_name(const sr_planning *work, int line)
{
    const sr_line *found = &work->plan->before.document->lines[line];
    return sr_text_excerpt(sr_text_or(found->title, found->id), work->pool);
}

static sr_error *check_commitment(const sr_planning *work, int line)
{
    int64_t cycle = work->plan->before.cycle;
    if (cycle >= work->kinds[line].min_cycles)
        return NULL;
    return sr_fail(work->pool, SR_MIN_CYCLES_NOT_MET,
                   "\"%s\" is committed until cycle %" APR_INT64_T_FMT
                   ", and the subscription is in cycle %" APR_INT64_T_FMT ".",
                   line_name(work, line), work->kinds[line].min_cycles, cycle);
}

/* All the lines that the request has taken out of that line's box, since the total lacks them all.
 */
static const char *lines_out_of_box(const sr_planning *work, const sr_contract *after, int line)
{
    int other = 0;
    int other_count = 0;
    for (int i = 0; i < after->document->line_count; i++) {
        if (i != line && work->kinds[i].box == work->kinds[line].box &&
            work->kinds[i].is_recurring && after->state.line_is_removed[i] &&
            !work->plan->before.state.line_is_removed[i]) {
            other = i;
            other_count++;
        }
    }
    const char *name = line_name(work, line);
    if (other_count == 1)
        return apr_psprintf(work->pool, "\"%s\" and \"%s\"", line_name(work, other), name);
    return other_count ? apr_psprintf(work->pool, "\"%s\" and %d other lines", name, other_count)
                       : apr_psprintf(work->pool, "\"%s\"", name);
}

static sr_error *check_box(const sr_planning *work, const sr_contract *after, int line)
{
    const sr_box *box = work->kinds[line].box;
    if (!box || !work->kinds[line].is_recurring)
        return NULL;
    int64_t total = sr_box_total(after, work->kinds, box);
    bool is_below = total > 0 && total < box->min_count;
    if (!is_below && (box->max_count == 0 || total <= box->max_count))
        return NULL;
    return sr_fail(work->pool, is_below ? SR_BOX_BELOW_MINIMUM : SR_BOX_ABOVE_MAXIMUM,
                   "Without %s the box \"%s\" would hold %" APR_INT64_T_FMT
                   " item%s; its %s is %" APR_INT64_T_FMT ".",
                   lines_out_of_box(work, after, line), sr_text_excerpt(box->ref, work->pool),
                   total, total == 1 ? "" : "s", is_below ? "minimum" : "maximum",
                   is_below ? box->min_count : box->max_count);
}

/* Checks the request's lines from `first` up to `end` as one unit, and notes them in their steps.
 * On a refusal, the plan's refused_index is the line to blame. */
static sr_error *check_unit(sr_planning *work, int first, int end)
{
    sr_plan *plan = work->plan;
    sr_contract after = plan->after;
    bool *is_removed = sr_own_removed_flags(&after, work->pool);
    int last_recurring = end - 1;
    for (int i = first; i < end; i++) {
        const char *line_id = work->edit->ids[i];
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
    SR_TRY(sr_check_recurring_remains(&after, work->kinds, work->pool));
    if (work->edit->overrides_rules)
        return NULL;
    for (plan->refused_index = first; plan->refused_index < end; plan->refused_index++)
        SR_TRY(check_commitment(work, plan->steps[plan->refused_index].line));
    for (plan->refused_index = end - 1; plan->refused_index >= first; plan->refused_index--)
        SR_TRY(check_box(work, &after, plan->steps[plan->refused_index].line));
    return NULL;
}

static void take_step(sr_planning *work, sr_step *step)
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
        sr_discounts_settle(contract, step->line, work->kinds, work->rules, work->edit->discounts,
                            work->pool, work->prices_pool);
    step->after = contract->state;
    step->after.prices = NULL;
}

static int by_line(const void *left, const void *right)
{
    return (*(sr_step *const *)left)->line - (*(sr_step *const *)right)->line;
}

/* The lines go in the contract's order and are priced once, so that the request's order cannot
 * change the outcome. The unit's last step holds that outcome. */
static void take_unit(sr_planning *work, sr_step *steps, int count)
{
    sr_contract before = sr_begin_unit(work);
    sr_step **ordered = apr_palloc(work->pool, sizeof(sr_step *) * (size_t)count);
    for (int i = 0; i < count; i++)
        ordered[i] = &steps[i];
    qsort(ordered, (size_t)count, sizeof(sr_step *), by_line);
    for (int i = 0; i < count; i++)
        take_step(work, ordered[i]);
    sr_finish_unit(work, steps, count, &before);
}

void sr_plan_line_removal(sr_planning *work)
{
    sr_plan *plan = work->plan;
    const sr_edit *edit = work->edit;
    int unit_size = edit->is_atomic ? edit->count : 1;
    if (unit_size < edit->count)
        apr_pool_create(&work->prices_pool, work->pool);
    while (plan->step_count < edit->count) {
        int end = plan->step_count + unit_size;
        plan->refusal = check_unit(work, plan->step_count, end);
        if (plan->refusal)
            return;
        take_unit(work, plan->steps + plan->step_count, unit_size);
        plan->step_count = end;
    }
}
