#include "domain/order/skip_edit.h"

#include "domain/edit/remove_lines.h"

static int place_in_edit(const sr_edit *edit, const char *line_id)
{
    for (int i = 0; i < edit->count; i++) {
        if (strcmp(edit->ids[i], line_id) == 0)
            return i;
    }
    return SR_UNKNOWN;
}

static sr_error *find_steps(sr_skip_edit *work, apr_pool_t *pool)
{
    const sr_edit *edit = work->edit;
    const sr_document *document = work->contract->document;
    work->steps = apr_palloc(pool, sizeof *work->steps * (size_t)edit->count);
    for (int i = 0; i < edit->count; i++) {
        int line = sr_contract_find_line(work->contract, edit->ids[i]);
        int64_t wanted = edit->quantities[i];
        work->refused_index = i;
        if (line == SR_UNKNOWN)
            return sr_fail(pool, SR_LINE_NOT_FOUND,
                           "Couldn't find LineId=%s on contract %" APR_INT64_T_FMT ".",
                           edit->ids[i], document->id);
        SR_TRY(sr_check_is_lower(&document->lines[line], wanted, pool));
        const sr_skip *skip = sr_skip_of(work->standing, edit->ids[i]);
        bool is_whole = wanted == document->lines[line].quantity;
        bool is_news = is_whole ? skip != NULL : !skip || skip->quantity != wanted;
        work->steps[i] =
            (sr_skip_step){line, sr_skipped_quantity(work->standing, &document->lines[line]),
                           wanted, is_news, SR_UNKNOWN};
        work->news_count += is_news;
        work->made_count += is_news && !is_whole;
    }
    work->refused_index = SR_UNKNOWN;
    return NULL;
}

/* The new ones come last, where the checks look first for one to blame. */
static void gather_skips(sr_skip_edit *work, apr_pool_t *pool)
{
    const sr_document *document = work->contract->document;
    work->skips = apr_array_make(pool, work->standing->nelts + work->made_count, sizeof(sr_skip));
    for (int i = 0; i < work->standing->nelts; i++) {
        int place = place_in_edit(work->edit, sr_skip_at(work->standing, i)->line_id);
        if (place == SR_UNKNOWN || !work->steps[place].is_news)
            APR_ARRAY_PUSH(work->skips, sr_skip) = *sr_skip_at(work->standing, i);
    }
    for (const sr_skip_step *step = work->steps; step < work->steps + work->edit->count; step++) {
        const sr_line *line = &document->lines[step->line];
        if (step->is_news && step->to < line->quantity)
            APR_ARRAY_PUSH(work->skips, sr_skip) =
                (sr_skip){.line_id = line->id,
                          .title = line->title,
                          .variant_title = line->variant_title,
                          .quantity = step->to,
                          .made_at = work->now,
                          .removal_id = work->removal_id,
                          .order_date = sr_order_date(work->order, document),
                          .contract_date = document->next_billing_at};
    }
}

/* An override is remembered only by the skips that need it. */
static sr_error *check_skips(sr_skip_edit *work, apr_pool_t *pool)
{
    for (;;) {
        work->plan = sr_plan_skips(work->contract, work->rules, work->skips, pool);
        if (!work->plan->refusal)
            return NULL;
        sr_skip *blamed = &APR_ARRAY_IDX(work->skips, work->plan->refused_index, sr_skip);
        if (work->edit->overrides_rules && !blamed->overrides_rules) {
            blamed->overrides_rules = true;
            continue;
        }
        int place = place_in_edit(work->edit, blamed->line_id);
        work->refused_index = place == SR_UNKNOWN ? work->edit->count - 1 : place;
        return work->plan->refusal;
    }
}

static sr_error *check_is_offered(const sr_skip_edit *work, apr_pool_t *pool)
{
    if (work->rules->allows_skips)
        return sr_check_not_prepaid(work->contract->document, pool);
    return sr_fail(pool, SR_SKIPS_NOT_ENABLED,
                   "The shop does not allow changes for one order. Turn on settings.skips once "
                   "billing charges what next-order says.");
}

sr_error *sr_plan_skip_edit(sr_skip_edit *work, apr_pool_t *pool)
{
    const sr_document *document = work->contract->document;
    sr_error *refusal = find_steps(work, pool);
    /* A shop that has turned skips off still lets those that stand be cancelled. */
    bool only_cancels = !refusal && work->news_count > 0 && work->made_count == 0;
    sr_error *obstacle = only_cancels ? NULL : check_is_offered(work, pool);
    if (obstacle) {
        work->refused_index = SR_UNKNOWN;
        return obstacle;
    }
    SR_TRY(refusal);
    if (work->order->is_closed && work->news_count > 0)
        return sr_order_closed(document->id, pool);
    gather_skips(work, pool);
    if (work->skips->nelts > SR_MAX_SKIPS)
        return sr_fail(pool, SR_TOO_MANY_LINES, "At most %d lines of an order can be skipped.",
                       SR_MAX_SKIPS);
    SR_TRY(check_skips(work, pool));
    for (int i = 0; i < work->plan->step_count; i++) {
        int place = place_in_edit(work->edit, document->lines[work->plan->steps[i].line].id);
        if (place != SR_UNKNOWN)
            work->steps[place].plan_step = i;
    }
    return NULL;
}
