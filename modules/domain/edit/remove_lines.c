#include "domain/edit/remove_lines.h"

#include <apr_strings.h>
#include <stdlib.h>

#include "base/text/text.h"
#include "domain/contract/quantities.h"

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

sr_error *sr_line_not_found(const char *id, int64_t contract_id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_LINE_NOT_FOUND,
                   "Couldn't find LineId=%s on contract %" APR_INT64_T_FMT ".", id, contract_id);
}

sr_error *sr_check_is_lower(const sr_line *line, int64_t wanted, apr_pool_t *pool)
{
    if (wanted <= line->quantity)
        return NULL;
    return sr_fail(pool, SR_QUANTITY_NOT_LOWER,
                   "\"%s\" has a quantity of %" APR_INT64_T_FMT
                   ", which an edit cannot raise to %" APR_INT64_T_FMT ".",
                   sr_text_excerpt(sr_text_or(line->title, line->id), pool), line->quantity,
                   wanted);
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

static sr_error *check_minimum(const sr_planning *work, const sr_step *step)
{
    int64_t minimum = work->kinds[step->line].min_quantity;
    if (step->quantity == 0 || step->quantity >= minimum)
        return NULL;
    return sr_fail(work->pool, SR_LINE_BELOW_MINIMUM,
                   "\"%s\" cannot be lowered to %" APR_INT64_T_FMT
                   "; its minimum is %" APR_INT64_T_FMT ".",
                   line_name(work, step->line), step->quantity, minimum);
}

static bool is_lowered(const sr_planning *work, const sr_contract *after, int line)
{
    return after->document->lines[line].quantity <
           work->plan->before.document->lines[line].quantity;
}

/* Names all the lines that the request has taken from in that line's box, since the total lacks
 * them all. */
static const char *loss_of_box(const sr_planning *work, const sr_contract *after, int line)
{
    int other = 0;
    int other_count = 0;
    bool has_lowered = is_lowered(work, after, line);
    for (int i = 0; i < after->document->line_count; i++) {
        if (i != line && work->kinds[i].box == work->kinds[line].box &&
            work->kinds[i].is_recurring && !work->plan->before.state.line_is_removed[i] &&
            (after->state.line_is_removed[i] || is_lowered(work, after, i))) {
            has_lowered = has_lowered || is_lowered(work, after, i);
            other = i;
            other_count++;
        }
    }
    const char *loss = has_lowered ? "With less of" : "Without";
    const char *name = line_name(work, line);
    if (other_count == 1)
        return apr_psprintf(work->pool, "%s \"%s\" and \"%s\"", loss, line_name(work, other), name);
    return other_count
               ? apr_psprintf(work->pool, "%s \"%s\" and %d other lines", loss, name, other_count)
               : apr_psprintf(work->pool, "%s \"%s\"", loss, name);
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
                   "%s the box \"%s\" would hold %" APR_INT64_T_FMT
                   " item%s; its %s is %" APR_INT64_T_FMT ".",
                   loss_of_box(work, after, line), sr_text_excerpt(box->ref, work->pool), total,
                   total == 1 ? "" : "s", is_below ? "minimum" : "maximum",
                   is_below ? box->min_count : box->max_count);
}

/* What is checked and priced together. */
typedef struct unit {
    sr_step *steps;
    int count;
    sr_contract outcome; /* its lines as they would be, and nothing else */
} unit;

/* Makes a step of each of the request's lines from `first` up to `end` that is to change. */
static sr_error *find_steps(unit *found, sr_planning *work, int first, int end)
{
    sr_plan *plan = work->plan;
    const sr_edit *edit = work->edit;
    const sr_document *document = plan->after.document;
    *found = (unit){plan->steps + plan->step_count, 0, plan->after};
    bool *is_removed = sr_own_removed_flags(&found->outcome, work->pool);
    int64_t *quantities = NULL;
    for (int i = first; i < end; i++) {
        int line = sr_contract_find_line(&found->outcome, edit->ids[i]);
        int64_t wanted = edit->quantities ? edit->quantities[i] : 0;
        plan->refused_index = i;
        if (line == SR_UNKNOWN)
            return sr_line_not_found(edit->ids[i], document->id, work->pool);
        SR_TRY(sr_check_is_lower(&document->lines[line], wanted, work->pool));
        if (wanted > 0 && wanted == document->lines[line].quantity)
            continue;
        found->steps[found->count++] = (sr_step){.index = i, .line = line, .quantity = wanted};
        is_removed[line] = wanted == 0;
        if (wanted == 0)
            continue;
        quantities = quantities ? quantities : sr_quantities_of(document, work->pool);
        quantities[line] = wanted;
    }
    if (quantities)
        found->outcome.document = sr_document_with_quantities(document, quantities, work->pool);
    return NULL;
}

/* On a refusal, the plan's refused_index is the line to blame. */
static sr_error *check_unit(sr_planning *work, const unit *found)
{
    int *blamed = &work->plan->refused_index;
    const sr_step *end = found->steps + found->count;
    if (work->held_prices > MAX_HELD_PRICES)
        return sr_fail(work->pool, SR_TOO_MANY_LINES,
                       "This contract is too large to remove so many lines one by one; send the "
                       "rest in another request, or use atomic=true.");
    *blamed = end[-1].index;
    for (const sr_step *step = found->steps; step < end; step++) {
        if (sr_line_sustains(&found->outcome.document->lines[step->line], &work->kinds[step->line]))
            *blamed = step->index;
    }
    SR_TRY(sr_check_recurring_remains(&found->outcome, work->kinds, work->pool));
    if (work->edit->overrides_rules)
        return NULL;
    for (const sr_step *step = found->steps; step < end; step++) {
        *blamed = step->index;
        SR_TRY(check_commitment(work, step->line));
    }
    for (int i = found->count - 1; i >= 0; i--) {
        *blamed = found->steps[i].index;
        SR_TRY(check_box(work, &found->outcome, found->steps[i].line));
    }
    for (const sr_step *step = found->steps; step < end; step++) {
        *blamed = step->index;
        SR_TRY(check_minimum(work, step));
    }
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

    if (step->quantity == 0)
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
static void take_unit(sr_planning *work, const unit *found)
{
    sr_contract before = sr_begin_unit(work);
    sr_step **ordered = apr_palloc(work->pool, sizeof(sr_step *) * (size_t)found->count);
    for (int i = 0; i < found->count; i++)
        ordered[i] = &found->steps[i];
    qsort(ordered, (size_t)found->count, sizeof(sr_step *), by_line);
    work->plan->after.document = found->outcome.document;
    for (int i = 0; i < found->count; i++)
        take_step(work, ordered[i]);
    sr_finish_unit(work, found->steps, found->count, &before);
    work->plan->step_count += found->count;
}

void sr_plan_line_removal(sr_planning *work)
{
    sr_plan *plan = work->plan;
    const sr_edit *edit = work->edit;
    int unit_size = edit->is_atomic ? edit->count : 1;
    if (unit_size < edit->count)
        apr_pool_create(&work->prices_pool, work->pool);
    for (int first = 0; first < edit->count; first += unit_size) {
        unit found;
        plan->refusal = find_steps(&found, work, first, first + unit_size);
        if (!plan->refusal && found.count > 0)
            plan->refusal = check_unit(work, &found);
        if (plan->refusal || found.count == 0)
            return;
        take_unit(work, &found);
    }
}

void sr_plan_lowering(sr_planning *work)
{
    sr_edit *edit = apr_pmemdup(work->pool, work->edit, sizeof *edit);
    edit->is_atomic = edit->discounts.remove_discount = true;
    work->edit = edit;
    sr_plan_line_removal(work);
    if (work->plan->step_count > 0 && work->plan->after.document == work->plan->before.document)
        work->plan->kind = SR_EDIT_REMOVE_LINES;
}
