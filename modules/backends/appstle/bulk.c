#include "backends/appstle/bulk.h"

#include <apr_strings.h>

#include "backends/appstle/candidates.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/client.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/job_changes.h"
#include "backends/appstle/orders.h"
#include "backends/appstle/pace.h"
#include "backends/appstle/visit.h"
#include "base/text/text.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/status.h"

enum {
    MEMBERS_AT_ONCE = 350 /* ids of 19 digits then make a request line of under 7,200 bytes */
};

/* How many of the row's lines the contract has lost. */
static int count_gone(const sr_visit *visit, apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", visit->row_result.row.result.lines, "]", NULL);
    json_t *lines = NULL;
    int count = 0;
    if (sr_json_parse(&lines, text, strlen(text), pool))
        return 0;
    for (size_t i = 0; i < json_array_size(lines); i++)
        count += sr_contract_find_line(
                     &visit->found.contract,
                     sr_text_or(sr_json_text(json_array_get(lines, i), "id"), "")) == SR_UNKNOWN;
    return count;
}

/* Until its first turn, a row has those that the preview saw. */
static const char *one_offs_sent(const sr_job_row *row)
{
    return row->step == SR_ROW_TO_RUN ? "" : row->result.one_offs;
}

static sr_error *leave_undone(sr_visit *visit, apr_pool_t *pool)
{
    sr_visit_fail(visit,
                  sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                          "Appstle did not make %s. Start the job again to retry.",
                          visit->result.mail_count ? "the rest of the change" : "the change"),
                  pool);
    return NULL;
}

static sr_error *pause_contract(sr_visit *visit, sr_turn *turn, apr_pool_t *pool)
{
    SR_TRY(sr_visit_mark(visit, SR_ROW_PAUSING, pool));
    if (!visit->row_result.is_open)
        return NULL;
    SR_TRY(sr_appstle_pause(&visit->step->call, turn, visit->found.record, pool));
    visit->has_paused = true;
    visit->result.mail_count = 1;
    json_object_set_new(visit->found.record, "status", json_string("PAUSED"));
    return NULL;
}

static sr_error *remove_lines(sr_visit *visit, const sr_edit *edit, sr_turn *turn, apr_pool_t *pool)
{
    sr_edit_request request = {.contract_id = visit->id, .edit = *edit};
    sr_bulk_result *result = &visit->result;
    json_t *record = visit->found.record;
    const char *removal_id = NULL;
    sr_document *document = NULL;
    SR_TRY(sr_visit_mark(visit, SR_ROW_REMOVING, pool));
    if (!visit->row_result.is_open)
        return NULL;
    sr_error *error =
        sr_appstle_remove_for_job(&record, &removal_id, &visit->step->call, &request, turn, pool);
    if (!record)
        return error;
    result->removal_id = removal_id;
    result->mail_count = 1;
    if (!sr_document_read(&document, record, pool)) {
        visit->found.contract = sr_contract_from_document(document, pool);
        result->totals_after = sr_totals_text(&visit->found.contract, visit->found.rules, pool);
    }
    return error;
}

/* Appstle may count a line as not recurring that our rules do. */
static sr_error *change(sr_visit *visit, const sr_verdict *verdict, sr_turn *turn, apr_pool_t *pool)
{
    sr_bulk_result *result = &visit->result;
    if (result->outcome == SR_BULK_REMOVED) {
        sr_error *error = remove_lines(visit, &verdict->edit, turn, pool);
        if (!error || error->code != SR_LAST_RECURRING_LINE || result->mail_count > 0)
            return error;
        result->totals_after = result->totals_before;
        sr_bulk_meet_last_line(result, &visit->step->job.request,
                               visit->found.contract.document->status, pool);
    }
    return result->outcome == SR_BULK_PAUSED ? pause_contract(visit, turn, pool) : NULL;
}

/* Whether the contract shows an earlier visit's change. The result then starts where that did. */
static bool take_up(sr_visit *visit, apr_pool_t *pool)
{
    const sr_job_row *row = &visit->row_result.row;
    sr_bulk_result *result = &visit->result;
    bool is_half_done = sr_row_is_half_done(row);
    bool may_have_either =
        is_half_done || (row->run_outcome == SR_BULK_UNKNOWN && !sr_row_is_marked(row));
    bool has_lost_lines =
        (row->step == SR_ROW_REMOVING || may_have_either) && count_gone(visit, pool) > 0;
    bool is_paused = !has_lost_lines && (row->step == SR_ROW_PAUSING || is_half_done) &&
                     sr_status_is_paused(visit->found.contract.document->status);
    if (!has_lost_lines && !is_paused)
        return false;
    visit->has_paused = is_paused && !is_half_done;
    result->outcome = is_paused ? SR_BULK_PAUSED : SR_BULK_REMOVED;
    result->code = result->message = NULL;
    result->lines = row->result.lines;
    result->totals_after = result->totals_before;
    result->totals_before = row->result.totals_before;
    result->removal_id = row->result.removal_id;
    result->mail_count = 1;
    return true;
}

/* Nothing that an earlier visit sent shows in the contract. */
static sr_error *begin(sr_visit *visit, const sr_verdict *verdict, sr_turn *turn, apr_pool_t *pool)
{
    const sr_job_row *row = &visit->row_result.row;
    bool is_change = sr_bulk_is_change(verdict->result.outcome);
    bool sends = !visit->only_looks && visit->row_result.job.state == SR_JOB_RUNNING;
    sr_error *error = NULL;
    if (visit->may_land && (!sends || (!is_change && *row->result.lines)))
        return sr_appstle_outcome_unknown("no reply came", "The job will look again.", pool);
    if (sends) {
        error = change(visit, verdict, turn, pool);
    } else if (sr_row_is_watched(row)) {
        visit->only_looks = true;
        error = is_change ? leave_undone(visit, pool) : NULL;
    } else {
        error = sr_row_is_marked(row) ? sr_visit_mark(visit, SR_ROW_TO_RUN, pool) : NULL;
        visit->row_result.is_open = false;
    }
    visit->was_skipped =
        !sr_verdict_takes_one_offs(
            &(sr_verdict){.result = visit->result, .is_covered = verdict->is_covered}) ||
        (visit->result.outcome == SR_BULK_SKIPPED && row->expected != SR_BULK_SKIPPED);
    return error;
}

static sr_error *visit_in_turn(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool)
{
    sr_visit *visit = baton;
    const sr_job_row *row = &visit->row_result.row;
    (void)answer;
    SR_TRY(sr_row_result_look(&visit->row_result, visit->step, pool));
    bool is_awaited = sr_row_is_marked(row) && *turn->intent;
    if (visit->step->mends && (is_awaited || !sr_row_is_watched(row)))
        visit->row_result.is_open = false;
    if (!visit->row_result.is_open)
        return NULL;
    visit->may_land = is_awaited || row->run_outcome == SR_BULK_UNKNOWN;
    SR_TRY(sr_appstle_read_contract(
        &visit->found, turn->session, visit->id,
        row->expected == SR_BULK_SKIPPED ? SR_CYCLE_IF_COMMITTED : SR_CYCLE_NEVER, pool));
    visit->may_land = is_awaited;
    sr_judging judging = sr_judging_of_row(visit->step, row, visit->found.rules);
    judging.leaves_checks = !judging.was_skipped;
    sr_verdict verdict = sr_bulk_judge(&visit->found.contract, &judging, pool);
    visit->result = verdict.result;
    visit->result.one_offs = one_offs_sent(row);
    visit->so_far = "Only some of the lines were removed. ";
    sr_error *error = NULL;
    /* What was begun is finished, also if the job has been stopped since. */
    if (!take_up(visit, pool))
        error = begin(visit, &verdict, turn, pool);
    else if (visit->result.outcome == SR_BULK_REMOVED && verdict.edit.count > 0)
        error = visit->only_looks ? leave_undone(visit, pool)
                                  : remove_lines(visit, &verdict.edit, turn, pool);
    visit->may_land = visit->may_land && *turn->intent;
    return error;
}

static sr_error *take_one_offs(sr_visit *visit, apr_pool_t *pool)
{
    sr_bulk_result *result = &visit->result;
    sr_one_off_sweep sweep = {.taken = result->one_offs, .only_looks = visit->only_looks};
    sr_error *error = sr_appstle_take_one_offs(&sweep, visit->step, visit->id, pool);
    result->one_offs = sweep.taken;
    if (sr_text_or(result->one_offs, NULL) && result->outcome == SR_BULK_GONE)
        result->outcome = SR_BULK_REMOVED;
    visit->so_far = "Everything but a one-off was removed. ";
    return !error && sweep.has_left_some ? leave_undone(visit, pool) : error;
}

static sr_error *visit_first_row(sr_job_step *step, apr_pool_t *pool)
{
    const sr_job_row *row = sr_first_row(step);
    sr_visit visit = {.step = step,
                      .id = row->contract_id,
                      .result = row->result,
                      .only_looks = step->mends,
                      .may_land = sr_row_is_marked(row) || row->run_outcome == SR_BULK_UNKNOWN};
    visit.result.mail_count = sr_row_is_half_done(row);
    visit.result.one_offs = one_offs_sent(row);
    sr_error *error =
        sr_appstle_in_turn(&(sr_answer){0}, &step->call, visit.id, visit_in_turn, &visit, pool);
    if (!error && visit.row_result.is_open && step->job.request.takes_one_offs &&
        !visit.was_skipped && visit.result.outcome != SR_BULK_FAILED)
        error = take_one_offs(&visit, pool);
    return sr_visit_end(&visit, error, pool);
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
    .members_at_once = MEMBERS_AT_ONCE,
    .caveat = "Appstle decides, so the preview is an estimate, and the job cannot be restored. "
              "One-offs are removed only from contracts that have the product as a line, or are "
              "named by id.",
    .blind_spot = "Appstle's list may lag, and finds contracts only by their lines' ids and SKUs. "
                  "One-offs were looked for only on those, and on the contracts named by id. A "
                  "variant that appears only as a one-off may be missed.",
    .run = visit_first_row,
    .mend = visit_first_row,
    .collect = sr_appstle_collect,
    .read = read_contract,
    .read_orders = sr_appstle_read_orders,
    .read_groups = sr_appstle_read_groups,
    .time_until_free = time_until_free,
    .answers = sr_appstle_answers};
