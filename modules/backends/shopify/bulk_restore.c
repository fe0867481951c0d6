#include "backends/shopify/bulk_restore.h"

#include "backends/shopify/api/restoring_draft.h"
#include "backends/shopify/status.h"
#include "backends/shopify/undo.h"
#include "backends/shopify/visit.h"
#include "domain/bulk/restore_verdict.h"

static sr_error *try_restoring(bool *is_done, sr_shopify_visit *work, const sr_contract *contract,
                               apr_pool_t *pool)
{
    const sr_job_row *row = &work->row_result.row;
    sr_judging judging = sr_judging_of(work->step, work->view.rules);
    sr_bulk_result result;
    sr_restore_plan back;
    SR_TRY(sr_bulk_judge_restore(&result, &back, row, contract,
                                 work->view.paused_by == work->call.job.id, &judging, pool));
    bool resumes = row->run_outcome == SR_BULK_PAUSED;
    const char *hindrance =
        result.outcome == SR_BULK_RESTORED && !resumes ? sr_restore_hindrance(&back, pool) : NULL;
    if (hindrance)
        result = (sr_bulk_result){.outcome = SR_BULK_SKIPPED,
                                  .code = sr_code_name(SR_UNDO_UNAVAILABLE),
                                  .message = hindrance};
    work->call.job.totals_before = result.totals_before;
    *is_done = true;
    if (result.outcome != SR_BULK_RESTORED)
        return sr_row_result_record(work->step, &result, pool);
    if (resumes)
        return sr_shopify_change_status(&work->call, &work->turn, &work->fetched, NULL, pool);
    sr_undo_point point = {.id = row->result.removal_id, .mail_count = row->result.mail_count};
    return sr_shopify_try_restoring(is_done, &(sr_answer){0}, &work->call, &work->turn, &point,
                                    result.totals_before, &back, &work->fetched, pool);
}

sr_error *sr_shopify_restore_row(sr_job_step *step, apr_pool_t *pool)
{
    return sr_visit_first_row(step, try_restoring, pool);
}
