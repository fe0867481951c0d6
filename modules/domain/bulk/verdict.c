#include "domain/bulk/verdict.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "domain/contract/status.h"

const bool *sr_bulk_matching_lines(const sr_contract *contract, const sr_bulk_request *request,
                                   apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    bool *matches = apr_palloc(pool, sizeof *matches * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++)
        matches[i] = !contract->state.line_is_removed[i] &&
                     sr_bulk_matches(request, &document->lines[i], pool);
    return matches;
}

void sr_bulk_meet_last_line(sr_bulk_result *result, const sr_bulk_request *request,
                            const char *status, apr_pool_t *pool)
{
    bool is_paused = request->pauses && sr_status_is_paused(status);
    if (request->pauses && sr_status_is_running(status)) {
        result->outcome = SR_BULK_PAUSED;
        result->code = result->message = NULL;
        result->taken =
            apr_pstrcat(pool, "{\"status\":\"", sr_text_or(status, "active"), "\"}", NULL);
        return;
    }
    result->outcome = SR_BULK_SKIPPED;
    result->code = is_paused ? "ALREADY_PAUSED" : sr_code_name(SR_LAST_RECURRING_LINE);
    result->message = is_paused
                          ? "No recurring line would remain, and the contract is paused already."
                          : "No recurring line would remain.";
}

static void follow_plan(sr_verdict *verdict, bool takes_recurring, const sr_judging *judging,
                        apr_pool_t *pool)
{
    const sr_plan *plan = verdict->plan;
    sr_bulk_result *result = &verdict->result;
    if (!plan->refusal) {
        result->outcome = SR_BULK_REMOVED;
        result->totals_after = sr_totals_text(&plan->after, judging->rules, pool);
    } else if (plan->refusal->code == SR_LAST_RECURRING_LINE && takes_recurring) {
        sr_bulk_meet_last_line(result, judging->request, plan->before.document->status, pool);
    } else {
        result->outcome = SR_BULK_SKIPPED;
        result->code = sr_code_name(plan->refusal->code);
        result->message = plan->refusal->message;
    }
    verdict->is_worth_a_mail = result->outcome == SR_BULK_PAUSED;
    for (int i = 0; i < plan->step_count; i++)
        verdict->is_worth_a_mail = verdict->is_worth_a_mail || !plan->steps[i].is_one_time;
}

static unsigned cautions_of(const sr_document *document, const sr_line *line,
                            const sr_bulk_request *request, apr_pool_t *pool)
{
    bool has_lost_ids = !line->variant_id && !sr_ids_have(request->product_ids, line->product_id) &&
                        !sr_bulk_has_sku(request, line->sku, pool);
    return (document->deliveries > 1 ? SR_CAUTION_BIT(SR_CAUTION_PREPAID) : 0) |
           (has_lost_ids ? SR_CAUTION_BIT(SR_CAUTION_LOST_IDS) : 0);
}

static bool is_paused_already(const sr_bulk_result *result)
{
    return sr_text_equal(result->code, "ALREADY_PAUSED");
}

static void keep_promise(sr_verdict *verdict)
{
    sr_bulk_result *result = &verdict->result;
    verdict->is_covered = verdict->is_worth_a_mail = false;
    if (!sr_bulk_is_change(result->outcome))
        return;
    result->outcome = SR_BULK_SKIPPED;
    result->code = "SKIPPED_IN_PREVIEW";
    result->message = "The preview skipped it. That reason no longer holds, so a new bulk removal "
                      "would change it.";
    result->totals_after = result->totals_before;
    result->taken = NULL;
}

sr_verdict sr_bulk_judge(const sr_contract *contract, const sr_judging *judging, apr_pool_t *pool)
{
    const sr_bulk_request *request = judging->request;
    const sr_document *document = contract->document;
    const char **ids = apr_palloc(pool, sizeof *ids * (size_t)document->line_count);
    sr_verdict verdict = {
        .result.outcome = SR_BULK_GONE,
        .is_covered = sr_bulk_covers(request, document->status, document->next_billing_at),
        .edit = {.ids = ids,
                 .is_atomic = true,
                 .discounts = {request->removes_discounts, judging->is_drafted},
                 .can_ask_for_quote = judging->is_drafted,
                 .keeps_shipping = request->keeps_shipping,
                 .overrides_rules = request->overrides_rules || judging->leaves_checks}};
    const bool *matches = sr_bulk_matching_lines(contract, request, pool);
    const sr_line_kind *kinds = sr_line_kinds(document, judging->rules, pool);
    sr_buffer *lines = sr_buffer_make(pool, 255);
    bool takes_recurring = false;
    for (int i = 0; verdict.is_covered && i < document->line_count; i++) {
        bool has_no_variant = !document->lines[i].variant_id && !contract->state.line_is_removed[i];
        if (!matches[i] && !(has_no_variant && sr_row_items_have(judging->previewed_lines,
                                                                 &document->lines[i], pool)))
            continue;
        verdict.result.cautions |= cautions_of(document, &document->lines[i], request, pool);
        ids[verdict.edit.count++] = document->lines[i].id;
        sr_put_row_line(lines, &document->lines[i]);
        takes_recurring = takes_recurring || sr_line_sustains(&document->lines[i], &kinds[i]);
    }
    sr_bulk_describe(&verdict.result, document);
    verdict.result.lines = lines->data;
    verdict.result.totals_before = verdict.result.totals_after =
        sr_totals_text(contract, judging->rules, pool);
    if (verdict.edit.count > 0) {
        verdict.plan = sr_plan_edit(contract, judging->rules, &verdict.edit, apr_time_now(), pool);
        follow_plan(&verdict, takes_recurring, judging, pool);
        if (!verdict.plan->refusal && !judging->was_skipped)
            verdict.result.cautions |= sr_plan_cautions(verdict.plan, kinds);
    }
    if (judging->was_skipped && !(judging->saw_one_offs && is_paused_already(&verdict.result)))
        keep_promise(&verdict);
    return verdict;
}

bool sr_verdict_takes_one_offs(const sr_verdict *verdict)
{
    return verdict->is_covered &&
           (verdict->result.outcome != SR_BULK_SKIPPED || is_paused_already(&verdict->result));
}

void sr_verdict_add_one_offs(sr_verdict *verdict, const char *one_offs)
{
    verdict->result.one_offs = one_offs;
    if (*one_offs && verdict->result.outcome == SR_BULK_GONE)
        verdict->result.outcome = SR_BULK_REMOVED;
}
