#include "domain/edit/restore_again.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/line_identity.h"
#include "domain/contract/next_billing.h"
#include "domain/contract/status.h"
#include "domain/edit/restore.h"
#include "domain/edit/restore_checks.h"
#include "domain/pricing/shipping.h"

typedef struct repeating {
    sr_restored_again result;
    const sr_contract *stored;
    const sr_rules *rules;
    apr_array_header_t *returned; /* what has been put back on the copy so far */
    apr_pool_t *pool;
} repeating;

const sr_document *sr_document_dated_as(const sr_document *document, const sr_document *dated,
                                        apr_pool_t *pool)
{
    sr_document *copy = apr_pmemdup(pool, document, sizeof *document);
    copy->updated_at = dated->updated_at;
    copy->updated_at_json = dated->updated_at_json;
    return copy;
}

static bool has_titled(const sr_contract *contract, const char *title)
{
    for (int i = 0; i < contract->document->discount_count; i++) {
        if (!contract->state.discounts[i].is_dropped &&
            sr_text_equal(contract->document->discounts[i].title, title))
            return true;
    }
    return false;
}

/* It never came back, or has gone again. */
static sr_error *leave_out_what_is_gone(sr_history *history, const repeating *work,
                                        const json_t *taken)
{
    const sr_contract *stored = work->stored;
    const json_t *element = NULL;
    size_t i = 0;
    sr_contract lines;
    SR_TRY(sr_taken_lines(&lines, taken, work->pool));
    for (int j = 0; j < lines.document->line_count; j++) {
        if (sr_count_variant(stored, &lines.document->lines[j]) == 0)
            sr_history_leave_out(history, lines.document->lines[j].id, work->pool);
    }
    json_array_foreach (sr_json_get(taken, "lowered"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "id"), "");
        int line = sr_contract_find_line(stored, id);
        if (line != SR_UNKNOWN &&
            stored->document->lines[line].quantity <= sr_json_integer(element, "to", work->pool))
            sr_history_leave_out(history, id, work->pool);
    }
    json_array_foreach (sr_json_get(taken, "discounts"), i, element) {
        if (!has_titled(stored, sr_json_text(element, "title")))
            sr_history_leave_out(history, sr_json_text(element, "id"), work->pool);
    }
    return NULL;
}

/* What the copy knows to have happened since the edit. */
static sr_history history_since(const repeating *work, const sr_past_change *edit,
                                const sr_past_change *reversal)
{
    sr_history history = sr_history_make(work->pool);
    history.returned = work->returned;
    for (const sr_past_change *next = edit + 1; next < reversal; next++) {
        if (!next->is_later && sr_json_get(next->taken, "lines") &&
            (!next->reversal || next->reversal > reversal))
            APR_ARRAY_PUSH(history.later, const json_t *) = next->taken;
    }
    return history;
}

static sr_error *put_back(repeating *work, const sr_past_change *reversal)
{
    const sr_past_change *edit = reversal->original;
    const sr_document *document = work->result.document;
    sr_history history = history_since(work, edit, reversal);
    sr_restoring restoring = {.taken = edit->taken,
                              .history = &history,
                              .is_by_job = edit->job_id != 0,
                              .now = reversal->created_at};
    sr_contract copy = sr_contract_from_document(document, work->pool);
    sr_restore_plan plan;
    copy.cycle = copy.cycle > work->stored->cycle ? copy.cycle : work->stored->cycle;
    copy.state.shipping_basis = sr_shipping_basis_for(document, work->stored);
    SR_TRY(sr_check_same_contract(document, edit->customer_id, edit->taken, work->pool));
    SR_TRY(leave_out_what_is_gone(&history, work, edit->taken));
    SR_TRY(sr_plan_restore(&plan, &copy, work->rules, &restoring, work->pool));
    APR_ARRAY_PUSH(work->returned, const json_t *) = edit->taken;
    work->result.document = sr_document_dated_as(plan.contract.document, document, work->pool);
    work->result.count++;
    return NULL;
}

/* A copy that is paused and cannot know of our pause has been paused by someone else. */
static void resume(repeating *work, const sr_past_change *resumption)
{
    const sr_document *ours = work->stored->document;
    sr_contract copy = {.document = work->result.document};
    if (!sr_status_is_running(ours->status))
        return;
    if (sr_status_is_paused(copy.document->status) &&
        !(resumption->original && resumption->original->is_later))
        work->result.is_resumed =
            !sr_contract_with_status(&copy, &copy, sr_text_or(ours->status, "active"), work->pool);
    /* The orders that fell in the pause are not made up for. */
    apr_time_t date = copy.document->next_billing_at;
    if (sr_status_is_running(copy.document->status) && date && date <= resumption->created_at &&
        date < ours->next_billing_at)
        copy.document = sr_with_billing_date(copy.document, ours->next_billing_text, work->pool);
    work->result.document = copy.document;
}

sr_restored_again sr_restore_again(const sr_document *pushed, const sr_contract *stored,
                                   const apr_array_header_t *changes, const sr_rules *rules,
                                   apr_pool_t *pool)
{
    repeating work = {.result.document = pushed,
                      .stored = stored,
                      .rules = rules,
                      .returned = apr_array_make(pool, 0, sizeof(const json_t *)),
                      .pool = pool};
    for (int i = 0; i < changes->nelts; i++) {
        const sr_past_change *change = &APR_ARRAY_IDX(changes, i, sr_past_change);
        const sr_past_change *edit = change->original;
        if (!change->is_later || !edit || edit->is_later || !sr_json_get(edit->taken, "lines"))
            continue;
        const sr_error *error = put_back(&work, change);
        if (error && !work.result.refusal && error->code != SR_ALREADY_RESTORED &&
            error->code != SR_CONTRACT_ENDED && error->code != SR_ALREADY_BILLED)
            work.result.refusal = error;
    }
    const sr_past_change *resumption = sr_last_later(changes, "CONTRACT_RESUMED");
    if (resumption)
        resume(&work, resumption);
    return work.result;
}
