#include "backends/shopify/bulk.h"

#include "backends/shopify/api/client.h"
#include "backends/shopify/api/restoring_draft.h"
#include "backends/shopify/edit.h"
#include "backends/shopify/settle.h"
#include "backends/shopify/status.h"
#include "backends/shopify/undo.h"
#include "base/time/timestamp.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/one_offs.h"

enum {
    MAX_READS = 6
};

static const apr_interval_time_t BUCKET_PATIENCE = apr_time_from_sec(2);

typedef struct visit {
    sr_job_step *step;
    sr_call call; /* with the contract's part of the mark */
    sr_turn turn;
    sr_shopify_contract fetched;
    sr_mirror_view view;
    sr_row_result row_result;
    sr_verdict verdict;
} visit;

/* Unless *is_done, read the contract and judge it again. */
typedef sr_error *attempt(bool *is_done, visit *work, const sr_contract *contract,
                          apr_pool_t *pool);

/* Shopify has no one-offs, so these need only the store. */
static sr_error *record_unchanged(sr_db *db, void *baton, apr_pool_t *pool)
{
    visit *work = baton;
    int64_t id = work->turn.lease.subject;
    const char *one_offs = "";
    SR_TRY(sr_row_result_open(&work->row_result, db, &work->call, id, SR_STAGE_RUN, pool));
    if (work->row_result.is_open && sr_verdict_takes_one_offs(&work->verdict))
        SR_TRY(sr_job_take_one_offs(&one_offs, db, &work->call, &work->row_result.job, id, pool));
    sr_verdict_add_one_offs(&work->verdict, one_offs);
    return sr_row_result_close(&work->row_result, db, &work->verdict.result, pool);
}

static sr_error *try_running(bool *is_done, visit *work, const sr_contract *contract,
                             apr_pool_t *pool)
{
    const sr_shop *shop = work->call.shop;
    const sr_bulk_result *result = &work->verdict.result;
    sr_judging judging = sr_judging_of_row(work->step, &work->row_result.row, work->view.rules);
    work->verdict = sr_bulk_judge(contract, &judging, pool);
    work->call.job.lines = result->lines;
    work->call.job.totals_before = result->totals_before;
    *is_done = true;
    if (result->outcome == SR_BULK_PAUSED)
        return sr_shopify_change_status(&work->call, &work->turn, &work->fetched, result->taken,
                                        pool);
    if (result->outcome != SR_BULK_REMOVED) {
        sr_write write =
            sr_call_write(&work->call, sr_contract_subject(shop->domain, contract->document->id),
                          record_unchanged, work);
        return sr_store_write(shop->store, &write, pool);
    }
    sr_edit_request request = {.contract_id = contract->document->id, .edit = work->verdict.edit};
    sr_error *error = sr_shopify_remove_for_job(&work->call, &request, &work->turn, &work->fetched,
                                                &work->view, pool);
    *is_done = !error;
    return error && error->code == SR_REVISION_MISMATCH ? NULL : error;
}

static sr_error *try_restoring(bool *is_done, visit *work, const sr_contract *contract,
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

/* Settling an earlier intent may store this very row. */
static sr_error *visit_in_turn(visit *work, attempt *try_once, apr_pool_t *pool)
{
    for (int reads = 1;; reads++) {
        bool is_done = false;
        SR_TRY(sr_fetch_and_settle(&work->fetched, &work->view, &work->turn, pool));
        SR_TRY(sr_row_result_look(&work->row_result, work->step, pool));
        if (!work->row_result.is_open || work->row_result.job.state != work->step->job.state)
            return NULL;
        sr_contract contract = sr_mirror_contract(&work->view, &work->fetched, pool);
        SR_TRY(try_once(&is_done, work, &contract, pool));
        if (is_done)
            return NULL;
        if (reads == MAX_READS || !sr_session_back_off(work->turn.session, reads - 1))
            return sr_fail(
                pool, SR_SHOPIFY_UNAVAILABLE,
                "The contract kept changing in Shopify, or Shopify kept failing, through %d tries.",
                reads);
    }
}

static sr_error *visit_first_row(sr_job_step *step, attempt *try_once, apr_pool_t *pool)
{
    visit work = {.step = step, .call = step->call};
    sr_session *session = sr_session_make(step->call.shop, pool);
    SR_TRY(sr_turn_take(&work.turn, session, sr_first_row(step)->contract_id, NULL, pool));
    sr_error *error = visit_in_turn(&work, try_once, pool);
    sr_turn_release(&work.turn, pool);
    return error;
}

static sr_error *run(sr_job_step *step, apr_pool_t *pool)
{
    return visit_first_row(step, try_running, pool);
}

static sr_error *restore(sr_job_step *step, apr_pool_t *pool)
{
    return visit_first_row(step, try_restoring, pool);
}

static sr_error *read_bucket(sr_session *session, apr_pool_t *pool)
{
    sr_reply reply;
    return sr_shopify_call(&reply, session, "bucket", json_object(), SR_REPEATABLE, pool);
}

/* A job yields between contracts. Within a turn, that would hold up requests for the same one. */
static apr_interval_time_t time_until_free(const sr_shop *shop, apr_pool_t *pool)
{
    sr_session *session = sr_session_make(shop, pool);
    /* The contract's own calls will show an outage, so this one need not wait it out. */
    session->deadline = sr_monotonic_now() + BUCKET_PATIENCE;
    return read_bucket(session, pool) ? 0 : sr_time_until_spare(session, session->bucket.size / 4);
}

static bool answers(const sr_shop *shop, apr_pool_t *pool)
{
    return !read_bucket(sr_session_make(shop, pool), pool);
}

const sr_bulk_backend SR_SHOPIFY_BULK = {
    .rows_at_once = 1,
    .is_drafted = true,
    .caveat = "The preview comes from the mirror of the shop. A contract that no sync or webhook "
              "has brought there is left out.",
    .run = run,
    .restore = restore,
    .time_until_free = time_until_free,
    .answers = answers};
