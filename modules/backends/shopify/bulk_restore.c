#include "backends/shopify/bulk_restore.h"

#include "backends/shopify/api/restoring_draft.h"
#include "backends/shopify/status.h"
#include "backends/shopify/undo.h"
#include "backends/shopify/visit.h"
#include "base/time/timestamp.h"
#include "service/bulk/restoring.h"

/* While the contract is still paused, so that billing never sees it due. The draft sets a date, and
 * so needs no intent: the next read shows whether it has to be sent again. */
static sr_error *move_billing_date(sr_shopify_visit *work, apr_time_t date, apr_pool_t *pool)
{
    sr_draft draft;
    json_t *result = NULL;
    SR_TRY(sr_draft_open(&draft, work->turn.session, &work->fetched, pool));
    SR_TRY(sr_draft_mutate(
        &result, &draft, "draft_update",
        json_pack("{s{ss}}", "input", "nextBillingDate", sr_time_text(date, pool)), SR_REPEATABLE));
    if (draft.state == SR_DRAFT_GOOD)
        SR_TRY(sr_draft_commit(&result, &draft));
    work->is_date_refused = draft.state == SR_DRAFT_REFUSED;
    return NULL;
}

static sr_error *try_restoring(bool *is_done, sr_shopify_visit *work, const sr_contract *contract,
                               apr_pool_t *pool)
{
    const sr_job_row *row = &work->row_result.row;
    sr_row_return back = {.step = work->step,
                          .row = row,
                          .contract = contract,
                          .rules = work->view.rules,
                          .paused_by = work->view.paused_by};
    SR_TRY(sr_store_snapshot(work->call.shop->store, sr_row_return_judge, &back, pool));
    bool resumes = row->run_outcome == SR_BULK_PAUSED;
    const char *hindrance = back.result.outcome == SR_BULK_RESTORED && !resumes
                                ? sr_restore_hindrance(&back.plan, pool)
                                : NULL;
    if (hindrance)
        back.result = (sr_bulk_result){.outcome = SR_BULK_SKIPPED,
                                       .code = sr_code_name(SR_UNDO_UNAVAILABLE),
                                       .message = hindrance};
    work->call.job.totals_before = back.result.totals_before;
    *is_done = true;
    if (back.result.outcome != SR_BULK_RESTORED)
        return sr_row_result_record(work->step, &back.result, pool);
    if (resumes) {
        apr_time_t date = back.plan.contract.document->next_billing_at;
        *is_done = date == contract->document->next_billing_at || work->is_date_refused;
        return *is_done
                   ? sr_shopify_change_status(&work->call, &work->turn, &work->fetched, NULL, pool)
                   : move_billing_date(work, date, pool);
    }
    sr_putting_back putting = {
        .call = &work->call,
        .request = &(sr_put_back_request){0},
        .contract = contract,
        .rules = work->view.rules,
        .point = {.id = row->result.removal_id, .mail_count = row->result.mail_count},
        .plan = back.plan};
    return sr_shopify_try_restoring(is_done, &(sr_answer){0}, &putting, &work->turn, &work->fetched,
                                    pool);
}

sr_error *sr_shopify_restore_row(sr_job_step *step, apr_pool_t *pool)
{
    return sr_visit_first_row(step, try_restoring, pool);
}
