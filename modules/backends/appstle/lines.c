#include <apr_escape.h>
#include <apr_strings.h>

#include "backends/appstle/attempt.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/estimate.h"
#include "backends/appstle/guard.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/own_checks.h"
#include "backends/appstle/shoppers.h"
#include "base/id.h"
#include "base/log.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_read.h"
#include "domain/edit/plan_json.h"
#include "service/change.h"

typedef struct batch {
    const sr_call *call;
    const sr_edit_request *request;
    apr_time_t asked_at;
    const char *currency;
    json_t *seen;    /* the contract, if the caller has just read it */
    sr_landing last; /* its record is NULL until a line has gone */
    sr_refusal refusal;
} batch;

/* How Appstle is asked for each kind, and the contract's list in which the target is. */
static const struct {
    const char *route;
    const char *list;
} REQUESTS[SR_EDIT_KINDS] = {
    [SR_EDIT_REMOVE_LINES] = {"subscription-contracts-remove-line-item", "lines"},
    [SR_EDIT_REMOVE_DISCOUNT] = {"subscription-contracts-remove-discount", "discounts"},
    [SR_EDIT_LOWER] = {"subscription-contracts-update-line-item-quantity", "lines"}};

static const char *path_of(const sr_edit_request *request, const char *id, apr_pool_t *pool)
{
    const sr_edit *edit = &request->edit;
    sr_buffer *path = sr_buffer_make(pool, 255);
    sr_put_format(path, "%s?contractId=%" APR_INT64_T_FMT "&%s=%s", REQUESTS[edit->kind].route,
                  request->contract_id, SR_EDIT_TYPES[edit->kind].id_name,
                  apr_pescape_urlencoded(pool, id));
    if (SR_EDIT_TYPES[edit->kind].removes_lines)
        sr_put_format(path, "&removeDiscount=%s",
                      edit->discounts.remove_discount ? "true" : "false");
    if (edit->kind == SR_EDIT_LOWER)
        sr_put_format(path, "&quantity=%" APR_INT64_T_FMT, edit->quantities[0]);
    return path->data;
}

static const json_t *target_of(const sr_edit *edit, const char *id, apr_pool_t *pool)
{
    json_t *target =
        sr_json_own(json_pack("{ssss}", "list", REQUESTS[edit->kind].list, "id", id), pool);
    if (edit->kind == SR_EDIT_LOWER)
        json_object_set_new(target, "quantity", json_integer(edit->quantities[0]));
    return target;
}

static sr_error *look_first(batch *work, sr_removal_attempt *attempt, const sr_turn *turn,
                            apr_pool_t *pool)
{
    sr_session *session = turn->session;
    sr_progress *progress = &work->last.progress;
    json_t *contract = work->seen;
    sr_document *document = NULL;
    SR_TRY(sr_check_afresh(&contract, work->call, session, work->request->contract_id, pool));
    SR_TRY(sr_check_shoppers_rules(contract, work->call, &work->request->edit, session, pool));
    SR_TRY(sr_check_line_quantities(&contract, work->call, work->request, session, pool));
    if (work->request->edit.kind == SR_EDIT_LOWER) {
        SR_TRY(sr_check_lowering(&contract, work->request, turn, pool));
        work->seen = contract;
    }
    if (contract)
        attempt->before = SR_CONTRACT_VIEW.view_of(contract, NULL, pool);
    else
        SR_TRY(sr_attempt_look_first(attempt, session, pool));
    progress->lacks_totals = !attempt->before || sr_document_read(&document, attempt->before, pool);
    if (!progress->lacks_totals) {
        sr_contract before = sr_contract_from_document(document, pool);
        progress->totals_before = sr_contract_totals(&before);
        work->currency = document->currency;
    }
    return NULL;
}

static sr_error *answer_unchanged(batch *work, apr_pool_t *pool)
{
    const sr_edit *edit = &work->request->edit;
    sr_landing *as_it_is = &work->last;
    sr_buffer *result = sr_buffer_make(pool, 255);
    sr_put_unchanged_result(result, edit->ids[0], edit->quantities[0]);
    sr_removal_report report = sr_progress_report(&as_it_is->progress, work->request, NULL);
    report.results = result->data;
    report.removed_count = 1;
    report.changes_nothing = true;
    sr_landing landing = {.record = work->seen, .progress = as_it_is->progress};
    as_it_is->answer = sr_landing_answer(&landing, report, pool);
    return sr_keep_answer(work->call, &as_it_is->answer, pool);
}

static sr_error *remove_next(batch *work, sr_turn *turn, apr_pool_t *pool)
{
    const sr_edit_request *request = work->request;
    const char *id = request->edit.ids[work->last.progress.removed_count];
    sr_removal_attempt attempt = {.call = work->call,
                                  .source = sr_contract_source(request->contract_id, pool),
                                  .target = target_of(&request->edit, id, pool),
                                  .method = "PUT",
                                  .path = path_of(request, id, pool),
                                  .asked_at = work->asked_at};
    if (work->last.record)
        attempt.before = SR_CONTRACT_VIEW.view_of(work->last.record, NULL, pool);
    else
        SR_TRY(sr_attempt_doubt(look_first(work, &attempt, turn, pool), &attempt, turn, pool));
    if (request->edit.kind == SR_EDIT_LOWER &&
        !SR_CONTRACT_VIEW.shows(attempt.before, attempt.target, pool))
        return answer_unchanged(work, pool);
    const json_t *latest = work->last.record ? work->last.record : work->seen;
    SR_TRY(sr_attempt_doubt(sr_check_more_than_add_ons(latest, request, id, turn->session, pool),
                            &attempt, turn, pool));
    sr_buffer *intent = sr_intent_start(work->call, pool);
    sr_put_progress(intent, request, &work->last.progress, work->currency);
    sr_put_bool_member(intent, "namesQuantities", request->edit.quantities != NULL);
    SR_TRY(sr_attempt_send(&attempt, turn, intent, pool));
    work->refusal = attempt.refusal;
    if (!attempt.refusal.error)
        work->last = attempt.landing;
    return attempt.refusal.error;
}

/* What a line leaves behind is needed by the next one only, so two pools take it in turns. */
static sr_error *remove_each(batch *work, sr_turn *turn, apr_pool_t *pool)
{
    apr_time_t give_up_at =
        sr_monotonic_now() + SR_DEADLINES_PER_REQUEST * turn->session->upstream->deadline;
    apr_pool_t *pools[2] = {NULL, NULL};
    apr_pool_create(&pools[0], pool);
    apr_pool_create(&pools[1], pool);
    for (int i = 0; i < work->request->edit.count; i++) {
        if (sr_monotonic_now() > give_up_at)
            return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                           "The request ran out of time before this line; send the rest again.");
        if (i > 0)
            sr_session_restart_clock(turn->session);
        apr_pool_clear(pools[i % 2]);
        SR_TRY(remove_next(work, turn, pools[i % 2]));
        work->currency = apr_pstrdup(pool, work->currency);
    }
    return NULL;
}

static sr_error *remove_in_turn(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_error *failure = remove_each(work, turn, pool);
    *answer = work->last.answer;
    if (!failure)
        return NULL;
    sr_removal_report report = sr_progress_report(&work->last.progress, work->request, failure);
    if (work->last.record) {
        if (!sr_error_is_refusal(failure))
            sr_log(SR_LOG_ERROR, "%s: a batch stopped with %s: %s", turn->lease.shop,
                   sr_code_name(failure->code), sr_error_detail(failure));
        *answer = sr_landing_answer(&work->last, report, pool);
        /* Lines that have gone must be reported as gone, whatever else fails. */
        sr_keep_answer(work->call, answer, pool);
        return NULL;
    }
    if (!sr_error_is_refusal(failure))
        return failure;
    sr_buffer *member = sr_buffer_make(pool, 511);
    bool is_own_route = work->request->edit.quantities != NULL;
    bool is_of_line = failure->code == SR_LINE_NOT_FOUND ||
                      failure->code == SR_QUANTITY_NOT_LOWER ||
                      (sr_is_shopper(&work->call->principal) && sr_error_status(failure) == 422);
    if (work->request->is_batch && (work->refusal.error || is_of_line))
        sr_put_removal_member(member, &report);
    *answer = work->refusal.error && !is_own_route
                  ? sr_refusal_answer(&work->refusal, sr_text_or(member->data, NULL), pool)
                  : sr_answer_refusal(failure, sr_text_or(member->data, NULL), pool);
    return work->refusal.is_passing ? NULL : sr_keep_answer(work->call, answer, pool);
}

static batch batch_for(const sr_call *call, const sr_edit_request *request, apr_pool_t *pool)
{
    return (batch){
        .call = call,
        .request = request,
        .asked_at = apr_time_now(),
        .currency = "XXX",
        .last.progress = {.removal_id = sr_uuid_make(pool), .results = "", .mail_lines = ""}};
}

sr_error *sr_appstle_remove_for_job(json_t **record, const char **removal_id, const sr_call *call,
                                    const sr_edit_request *request, sr_turn *turn, apr_pool_t *pool)
{
    batch work = batch_for(call, request, pool);
    work.seen = *record;
    *removal_id = work.last.progress.removal_id;
    sr_error *error = remove_each(&work, turn, pool);
    *record = (json_t *)work.last.record;
    return error;
}

sr_error *sr_appstle_apply_edit(sr_answer *answer, const sr_call *call,
                                const sr_edit_request *request, apr_pool_t *pool)
{
    sr_edit_request sent = *request;
    if (request->edit.kind == SR_EDIT_LOWER && request->edit.count > 1)
        return sr_not_supported("Appstle has no all-or-nothing changes, so an edit takes one line",
                                pool);
    if (request->edit.kind == SR_EDIT_LOWER && request->edit.quantities[0] == 0)
        sent.edit.kind = SR_EDIT_REMOVE_LINES;
    if (call->is_dry_run)
        return sr_appstle_estimate(answer, call, &sent, pool);
    batch work = batch_for(call, &sent, pool);
    return sr_appstle_in_turn(answer, call, request->contract_id, remove_in_turn, &work, pool);
}
