#include <apr_escape.h>
#include <apr_strings.h>

#include "backends/appstle/attempt.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/estimate.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/own_checks.h"
#include "base/id.h"
#include "base/log.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_read.h"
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
    [SR_EDIT_REMOVE_DISCOUNT] = {"subscription-contracts-remove-discount", "discounts"}};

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
    return path->data;
}

static sr_error *look_first(batch *work, sr_removal_attempt *attempt, sr_session *session,
                            apr_pool_t *pool)
{
    sr_progress *progress = &work->last.progress;
    json_t *contract = work->seen;
    sr_document *document = NULL;
    SR_TRY(sr_check_afresh(&contract, work->call, session, work->request->contract_id, pool));
    SR_TRY(sr_check_line_quantities(&contract, work->call, work->request, session, pool));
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

static sr_error *remove_next(batch *work, sr_turn *turn, apr_pool_t *pool)
{
    const sr_edit_request *request = work->request;
    const char *id = request->edit.ids[work->last.progress.removed_count];
    sr_removal_attempt attempt = {
        .call = work->call,
        .source = sr_contract_source(request->contract_id, pool),
        .target = sr_json_own(
            json_pack("{ssss}", "list", REQUESTS[request->edit.kind].list, "id", id), pool),
        .method = "PUT",
        .path = path_of(request, id, pool),
        .asked_at = work->asked_at};
    if (work->last.record)
        attempt.before = SR_CONTRACT_VIEW.view_of(work->last.record, NULL, pool);
    else
        SR_TRY(sr_attempt_doubt(look_first(work, &attempt, turn->session, pool), &attempt, turn,
                                pool));
    const json_t *latest = work->last.record ? work->last.record : work->seen;
    SR_TRY(sr_attempt_doubt(sr_check_more_than_add_ons(latest, request, id, turn->session, pool),
                            &attempt, turn, pool));
    sr_buffer *intent = sr_intent_start(work->call, pool);
    sr_put_progress(intent, request, &work->last.progress, work->currency);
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
    if (work->request->is_batch && work->refusal.error)
        sr_put_removal_member(member, &report);
    *answer = work->refusal.error
                  ? sr_refusal_answer(&work->refusal, sr_text_or(member->data, NULL), pool)
                  : sr_answer_refusal(failure, NULL, pool);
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
    if (call->is_dry_run)
        return sr_appstle_estimate(answer, call, request, pool);
    batch work = batch_for(call, request, pool);
    return sr_appstle_in_turn(answer, call, request->contract_id, remove_in_turn, &work, pool);
}
