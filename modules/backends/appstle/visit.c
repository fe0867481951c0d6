#include "backends/appstle/visit.h"

#include <apr_strings.h>

#include "backends/appstle/reading.h"
#include "base/text/text.h"
#include "service/bulk/outages.h"
#include "service/bulk/pauses.h"
#include "service/change.h"
#include "store/tables/jobs.h"

typedef struct entry {
    sr_visit *visit;
    sr_row_step mark;
    bool stays_in_hand;
} entry;

static sr_error *save(sr_db *db, sr_row_result *row_result, apr_pool_t *pool)
{
    SR_TRY(sr_job_row_save(db, &row_result->row, pool));
    return sr_job_save(db, &row_result->job, pool);
}

static sr_error *write_mark(sr_db *db, void *baton, apr_pool_t *pool)
{
    const entry *work = baton;
    sr_visit *visit = work->visit;
    sr_row_result *row_result = &visit->row_result;
    sr_job_row *row = &row_result->row;
    bool marks = work->mark != SR_ROW_TO_RUN;
    SR_TRY(sr_row_result_open(row_result, db, &visit->step->call, visit->id, SR_STAGE_RUN, pool));
    bool has_begun = sr_row_is_marked(row) &&
                     (visit->result.mail_count > 0 || sr_text_or(visit->result.one_offs, NULL));
    row_result->is_open =
        row_result->is_open && (!marks || has_begun || row_result->job.state == SR_JOB_RUNNING);
    if (!row_result->is_open)
        return NULL;
    sr_job_set_step(&row_result->job, row, work->mark);
    row->result.one_offs = visit->result.one_offs;
    if (marks && !sr_row_is_half_done(row)) {
        row->result.lines = visit->result.lines;
        row->result.totals_before = visit->result.totals_before;
        if (row->run_outcome != SR_BULK_UNDECIDED)
            row->result.totals_after = row->result.totals_before;
    }
    row_result->job.progress.has_row_in_hand = marks;
    return save(db, row_result, pool);
}

sr_error *sr_visit_mark(sr_visit *visit, sr_row_step mark, apr_pool_t *pool)
{
    entry work = {.visit = visit, .mark = mark};
    sr_write write = sr_call_write(&visit->step->call, 0, write_mark, &work);
    return sr_store_write(visit->step->call.shop->store, &write, pool);
}

static sr_error *log_pause(const sr_visit *visit, sr_db *db, apr_pool_t *pool)
{
    const sr_call *call = &visit->step->call;
    sr_events events = sr_events_make(call, pool);
    sr_log_pause(&events, visit->id, "LEFT_TO_APPSTLE", &visit->result);
    sr_events_announce(&events, visit->id, "subscription.updated",
                       sr_json_dump(visit->found.record, pool));
    SR_TRY(sr_source_forget(db, call->shop, visit->id, visit->found.record, pool));
    return sr_events_write(db, &events, pool);
}

static sr_error *write_result(sr_db *db, void *baton, apr_pool_t *pool)
{
    const entry *work = baton;
    sr_visit *visit = work->visit;
    sr_row_result *row_result = &visit->row_result;
    sr_bulk_job *job = &row_result->job;
    bool mends = visit->step->mends;
    SR_TRY(sr_row_result_open(row_result, db, &visit->step->call, visit->id, SR_STAGE_RUN, pool));
    if (!row_result->is_open || (mends && !sr_row_is_watched(&row_result->row)))
        return NULL;
    if (visit->has_paused)
        SR_TRY(log_pause(visit, db, pool));
    /* What mending cannot find out is left for another start. */
    if (visit->result.outcome == SR_BULK_UNKNOWN && (mends || !sr_row_is_marked(&row_result->row)))
        sr_job_set_step(job, &row_result->row, mends ? SR_ROW_RUN_FAILED : SR_ROW_REMOVING);
    if (!mends && !work->stays_in_hand)
        return sr_row_result_close(row_result, db, &visit->result, pool);
    sr_job_amend(job, &row_result->row, &visit->result);
    if (mends)
        sr_job_clear_problem(job);
    else
        job->progress.has_row_in_hand = true;
    return save(db, row_result, pool);
}

static sr_error *store(sr_visit *visit, bool stays_in_hand, apr_pool_t *pool)
{
    const sr_call *call = &visit->step->call;
    entry work = {.visit = visit, .stays_in_hand = stays_in_hand};
    sr_write write = sr_call_write(call, sr_contract_subject(call->shop->domain, visit->id),
                                   write_result, &work);
    return sr_store_write(call->shop->store, &write, pool);
}

void sr_visit_fail(sr_visit *visit, const sr_error *error, apr_pool_t *pool)
{
    sr_bulk_result *result = &visit->result;
    const char *one_offs = result->one_offs;
    if (result->mail_count == 0) {
        *result = sr_bulk_failure(result, error);
        result->one_offs = one_offs;
        return;
    }
    result->outcome = SR_BULK_FAILED;
    result->code = sr_code_name(error->code);
    result->message = apr_pstrcat(pool, sr_text_or(visit->so_far, ""), error->message, NULL);
}

static void doubt(sr_visit *visit, const sr_error *error, apr_pool_t *pool)
{
    sr_visit_fail(
        visit,
        sr_fail(pool, SR_APPSTLE_OUTCOME_UNKNOWN,
                "A change was sent to Appstle, and may or may not have been made. %s",
                visit->step->mends
                    ? apr_pstrcat(pool, "The contract cannot be read: ", error->message, NULL)
                    : "This row will be corrected when that is known."),
        pool);
    visit->result.outcome = SR_BULK_UNKNOWN;
}

sr_error *sr_visit_end(sr_visit *visit, sr_error *error, apr_pool_t *pool)
{
    const sr_job_step *step = visit->step;
    const sr_job_row *row = &visit->row_result.row;
    if (!error)
        return visit->row_result.is_open ? store(visit, false, pool) : NULL;
    if (error->code == SR_STORE_UNAVAILABLE)
        return error;
    bool is_unknown = step->mends || visit->may_land || error->code == SR_APPSTLE_OUTCOME_UNKNOWN;
    /* A job that has been stopped tries nothing again, and leaves the doubt to be mended. */
    bool is_last_try = (is_unknown && !step->mends && step->job.state != SR_JOB_RUNNING) ||
                       sr_is_contracts_fault(step, error, pool);
    if (is_last_try || (is_unknown && !step->mends)) {
        (is_unknown ? doubt : sr_visit_fail)(visit, error, pool);
        SR_TRY(store(visit, !is_last_try, pool));
    } else if (!step->mends && sr_text_or(visit->result.one_offs, NULL)) {
        SR_TRY(sr_visit_mark(visit, sr_row_is_marked(row) ? row->step : SR_ROW_REMOVING, pool));
    }
    return is_last_try ? NULL : error;
}
