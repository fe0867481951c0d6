#include "backends/appstle/bulk.h"

#include <apr_strings.h>

#include "backends/appstle/candidates.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/client.h"
#include "backends/appstle/estimate.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/job_changes.h"
#include "backends/appstle/pace.h"
#include "backends/appstle/reading.h"
#include "base/text/text.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/status.h"
#include "service/bulk/outages.h"
#include "service/bulk/pauses.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "store/tables/jobs.h"

typedef struct visit {
    const sr_job_step *step;
    int64_t id;
    sr_row_result row_result;
    sr_estimated found;
    sr_row_step mark;
    sr_bulk_result result; /* undecided if there is nothing to store */
    bool has_paused;
    bool was_skipped; /* so it keeps its one-offs */
} visit;

static bool is_marked(const sr_job_row *row)
{
    return row->step == SR_ROW_REMOVING || row->step == SR_ROW_PAUSING;
}

/* Closes the row_result if the job has been stopped meanwhile. */
static sr_error *write_mark(sr_db *db, void *baton, apr_pool_t *pool)
{
    visit *work = baton;
    sr_row_result *row_result = &work->row_result;
    bool marks = work->mark != SR_ROW_TO_RUN;
    SR_TRY(sr_row_result_open(row_result, db, &work->step->call, work->id, SR_STAGE_RUN, pool));
    row_result->is_open =
        row_result->is_open && (!marks || row_result->job.state == SR_JOB_RUNNING);
    if (!row_result->is_open)
        return NULL;
    row_result->row.step = work->mark;
    if (marks) {
        row_result->row.result.lines = work->result.lines;
        row_result->row.result.totals_before = work->result.totals_before;
    }
    row_result->job.progress.has_row_in_hand = marks;
    SR_TRY(sr_job_row_save(db, &row_result->row, pool));
    return sr_job_save(db, &row_result->job, pool);
}

static sr_error *set_mark(visit *work, sr_row_step mark, apr_pool_t *pool)
{
    sr_write write = sr_call_write(&work->step->call, 0, write_mark, work);
    work->mark = mark;
    return sr_store_write(work->step->call.shop->store, &write, pool);
}

/* How many of the marked row's lines the contract has lost. */
static int count_gone(const visit *work, apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", work->row_result.row.result.lines, "]", NULL);
    json_t *lines = NULL;
    int count = 0;
    if (sr_json_parse(&lines, text, strlen(text), pool))
        return 0;
    for (size_t i = 0; i < json_array_size(lines); i++)
        count += sr_contract_find_line(
                     &work->found.contract,
                     sr_text_or(sr_json_text(json_array_get(lines, i), "id"), "")) == SR_UNKNOWN;
    return count;
}

/* For an error after something has changed: the row keeps its lines and totals. */
static sr_error *fail_in_part(visit *work, sr_error *error, const char *so_far, apr_pool_t *pool)
{
    if (!sr_is_contracts_fault(work->step, error, pool))
        return error;
    work->result.outcome = SR_BULK_FAILED;
    work->result.code = sr_code_name(error->code);
    work->result.message = apr_pstrcat(pool, so_far, error->message, NULL);
    return NULL;
}

static sr_error *pause_contract(visit *work, sr_turn *turn, apr_pool_t *pool)
{
    SR_TRY(sr_appstle_pause(turn->session, work->id, pool));
    work->has_paused = true;
    json_object_set_new(work->found.record, "status", json_string("PAUSED"));
    return NULL;
}

static sr_error *remove_lines(visit *work, const sr_edit *edit, bool has_begun, sr_turn *turn,
                              apr_pool_t *pool)
{
    sr_edit_request request = {.contract_id = work->id, .edit = *edit};
    sr_bulk_result *result = &work->result;
    json_t *record = work->found.record;
    sr_document *document = NULL;
    sr_error *error = sr_appstle_remove_for_job(&record, &result->removal_id, &work->step->call,
                                                &request, turn, pool);
    if (!record)
        result->removal_id = NULL;
    if (error && !record && !has_begun)
        return error;
    if (record && !sr_document_read(&document, record, pool))
        work->found.contract = sr_contract_from_document(document, pool);
    if (!record || document)
        result->totals_after = sr_totals_text(&work->found.contract, work->found.rules, pool);
    return error ? fail_in_part(work, error, "Only some of the lines went. ", pool) : NULL;
}

/* Appstle may count a line as not recurring that our rules do. */
static sr_error *change(visit *work, const sr_verdict *verdict, sr_turn *turn, apr_pool_t *pool)
{
    sr_bulk_result *result = &work->result;
    if (result->outcome == SR_BULK_REMOVED) {
        SR_TRY(set_mark(work, SR_ROW_REMOVING, pool));
        sr_error *error =
            work->row_result.is_open ? remove_lines(work, &verdict->edit, false, turn, pool) : NULL;
        if (!error || error->code != SR_LAST_RECURRING_LINE)
            return error;
        result->totals_after = result->totals_before;
        sr_bulk_meet_last_line(result, &work->step->job.request,
                               work->found.contract.document->status, pool);
    }
    if (result->outcome != SR_BULK_PAUSED)
        return NULL;
    SR_TRY(set_mark(work, SR_ROW_PAUSING, pool));
    return work->row_result.is_open ? pause_contract(work, turn, pool) : NULL;
}

/* What was begun before a crash or an outage is finished, also if the job has been stopped since.
 */
static sr_error *finish(bool *had_begun, visit *work, const sr_verdict *verdict, sr_turn *turn,
                        apr_pool_t *pool)
{
    const sr_job_row *row = &work->row_result.row;
    work->has_paused =
        row->step == SR_ROW_PAUSING && sr_status_is_paused(work->found.contract.document->status);
    *had_begun = work->has_paused || (row->step == SR_ROW_REMOVING && count_gone(work, pool) > 0);
    if (!*had_begun)
        return NULL;
    work->result.outcome = work->has_paused ? SR_BULK_PAUSED : SR_BULK_REMOVED;
    work->result.code = work->result.message = NULL;
    work->result.lines = row->result.lines;
    work->result.totals_before = row->result.totals_before;
    return !work->has_paused && verdict->edit.count > 0
               ? remove_lines(work, &verdict->edit, true, turn, pool)
               : NULL;
}

static sr_error *visit_in_turn(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool)
{
    visit *work = baton;
    bool had_begun = false;
    (void)answer;
    SR_TRY(sr_row_result_look(&work->row_result, work->step, pool));
    if (!work->row_result.is_open)
        return NULL;
    SR_TRY(sr_appstle_read_contract(&work->found, turn->session, work->id, SR_CYCLE_NEVER, pool));
    sr_judging judging = sr_judging_of(work->step, work->found.rules);
    judging.leaves_checks = true;
    sr_verdict verdict = sr_bulk_judge(&work->found.contract, &judging, pool);
    work->result = verdict.result;
    SR_TRY(finish(&had_begun, work, &verdict, turn, pool));
    if (had_begun)
        return NULL;
    if (work->row_result.job.state == SR_JOB_RUNNING) {
        SR_TRY(change(work, &verdict, turn, pool));
        work->was_skipped = !verdict.is_covered || work->result.outcome == SR_BULK_SKIPPED;
        return NULL;
    }
    if (*turn->intent && is_marked(&work->row_result.row))
        return sr_appstle_outcome_unknown("no reply came", "The job will look again.", pool);
    SR_TRY(is_marked(&work->row_result.row) ? set_mark(work, SR_ROW_TO_RUN, pool) : NULL);
    work->row_result.is_open = false;
    return NULL;
}

static sr_error *write_result(sr_db *db, void *baton, apr_pool_t *pool)
{
    visit *work = baton;
    const sr_call *call = &work->step->call;
    SR_TRY(sr_row_result_open(&work->row_result, db, call, work->id, SR_STAGE_RUN, pool));
    if (work->row_result.is_open && work->has_paused) {
        sr_events events = sr_events_make(call, pool);
        sr_log_pause(&events, work->id, "LEFT_TO_APPSTLE", &work->result);
        sr_events_announce(&events, work->id, "subscription.updated",
                           sr_json_dump(work->found.record, pool));
        SR_TRY(sr_source_forget(db, call->shop, work->id, work->found.record, pool));
        SR_TRY(sr_events_write(db, &events, pool));
    }
    return sr_row_result_close(&work->row_result, db, &work->result, pool);
}

static sr_error *run(sr_job_step *step, apr_pool_t *pool)
{
    visit work = {.step = step, .id = sr_first_row(step)->contract_id};
    sr_bulk_result *result = &work.result;
    SR_TRY(sr_appstle_in_turn(&(sr_answer){0}, &step->call, work.id, visit_in_turn, &work, pool));
    if (!work.row_result.is_open)
        return NULL;
    result->mail_count = sr_bulk_is_change(result->outcome);
    if (step->job.request.takes_one_offs && !work.was_skipped &&
        result->outcome != SR_BULK_FAILED) {
        sr_error *error = sr_appstle_take_one_offs(&result->one_offs, step, work.id, pool);
        if (result->one_offs && result->outcome == SR_BULK_GONE)
            result->outcome = SR_BULK_REMOVED;
        SR_TRY(error ? fail_in_part(&work, error, "All but a one-off is done. ", pool) : NULL);
    }
    sr_write write = sr_call_write(
        &step->call, sr_contract_subject(step->call.shop->domain, work.id), write_result, &work);
    return sr_store_write(step->call.shop->store, &write, pool);
}

static sr_error *read_contract(sr_contract *contract, const sr_rules **rules, const sr_shop *shop,
                               int64_t id, apr_pool_t *pool)
{
    sr_estimated found;
    SR_TRY(sr_appstle_read_contract(&found, sr_session_make(shop, pool), id, SR_CYCLE_IF_COMMITTED,
                                    pool));
    *contract = found.contract;
    *rules = found.rules;
    return NULL;
}

static apr_interval_time_t time_until_free(const sr_shop *shop, apr_pool_t *pool)
{
    (void)pool;
    return sr_pace_backlog(shop);
}

const sr_bulk_backend SR_APPSTLE_BULK = {
    .rows_at_once = 1,
    .caveat = "Appstle decides, so the preview is an estimate, and the job cannot be restored. "
              "One-offs are not previewed, and go only from contracts found by their lines.",
    .run = run,
    .collect = sr_appstle_collect,
    .read = read_contract,
    .time_until_free = time_until_free,
    .answers = sr_appstle_answers};
