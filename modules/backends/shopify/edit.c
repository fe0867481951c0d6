#include "backends/shopify/edit.h"

#include <apr_strings.h>

#include "backends/shopify/api/client.h"
#include "backends/shopify/commit.h"
#include "backends/shopify/removal_intent.h"
#include "backends/shopify/settle.h"
#include "base/id.h"
#include "base/log.h"
#include "base/time/timestamp.h"
#include "domain/contract/line_identity.h"
#include "service/change.h"
#include "service/ownership.h"

enum {
    MAX_DRAFTS_PER_UNIT = 8
};

/* A unit is what one draft takes: a line, or all of an atomic request. */
typedef struct editing {
    const sr_call *call;
    const sr_edit_request *request;
    sr_session *session;
    sr_turn turn;
    const char **line_ids; /* the request's, as Shopify now knows them */
    apr_hash_t *rejected;  /* ids of discounts that a draft showed to be dead */
    sr_shopify_contract fetched;
    sr_mirror_view view;
    sr_contract contract;
    sr_contract origin; /* as the first line found it */
    bool is_disturbed;  /* by someone else, between two of its lines */
    bool changes_nothing;
    sr_progress progress;
    int failed_index; /* -1 unless the rules or Shopify stopped a line */
    sr_answer answer;
    apr_pool_t *pool;
} editing;

static void adopt(editing *work, const sr_shopify_contract *fetched, const sr_contract *expected,
                  apr_pool_t *pool)
{
    sr_contract contract = sr_mirror_contract(&work->view, fetched, pool);
    int done = work->progress.removed_count;
    if (expected->document)
        sr_follow_line_ids(work->line_ids + done, work->request->edit.count - done, expected,
                           &contract, work->pool, pool);
    work->fetched = *fetched;
    work->contract = contract;
}

static sr_error *read_afresh(editing *work, apr_pool_t *pool)
{
    const sr_call *call = work->call;
    sr_shopify_contract fetched;
    SR_TRY(call->is_dry_run
               ? sr_mirror_fetch(&fetched, &work->view, work->session, work->request->contract_id,
                                 sr_leaves_mirror(call), pool)
               : sr_fetch_and_settle(&fetched, &work->view, &work->turn, pool));
    SR_TRY(sr_check_owner(call, fetched.document->customer_id, pool));
    if (work->progress.removed_count > 0 && strcmp(fetched.revision, work->fetched.revision) != 0)
        work->is_disturbed = true;
    adopt(work, &fetched, &work->contract, pool);
    int done = work->progress.removed_count;
    sr_edit followed = work->request->edit;
    followed.ids = work->line_ids;
    SR_TRY(sr_check_shoppers_edit(call, &work->contract, &followed, pool));
    return sr_extent_check_lines(&call->extent, &work->contract, work->line_ids + done,
                                 work->request->edit.count - done, pool);
}

static const sr_plan *plan_lines(const editing *work, int count, apr_pool_t *pool)
{
    sr_document *document = apr_pmemdup(pool, work->fetched.document, sizeof *document);
    document->discounts = apr_pmemdup(pool, document->discounts,
                                      sizeof(sr_discount) * (size_t)document->discount_count);
    for (int i = 0; i < document->discount_count; i++) {
        if (apr_hash_get(work->rejected, document->discounts[i].id, APR_HASH_KEY_STRING))
            document->discounts[i].is_rejected = true;
    }
    sr_contract contract = work->contract;
    contract.document = document;
    sr_edit edit = work->request->edit;
    edit.ids = work->line_ids + work->progress.removed_count;
    edit.count = count;
    edit.discounts.forbids_empty = true;
    edit.can_ask_for_quote = true;
    return sr_plan_edit(&contract, work->view.rules, &edit, apr_time_now(), pool);
}

/* For undo, which takes back all of a request's drafts at once. */
static const sr_plan *plan_so_far(const editing *work, const sr_plan *plan, apr_pool_t *pool)
{
    sr_edit edit = work->request->edit;
    if (work->progress.removed_count == 0)
        return plan;
    if (work->is_disturbed)
        return NULL;
    edit.count = work->progress.removed_count + plan->step_count;
    edit.discounts.forbids_empty = edit.can_ask_for_quote = true;
    const sr_plan *whole =
        sr_plan_edit(&work->origin, work->view.rules, &edit, apr_time_now(), pool);
    return whole->refusal ? NULL : whole;
}

static sr_error *record_unit(editing *work, const sr_plan *plan, const sr_shopify_contract *after,
                             apr_pool_t *pool)
{
    const sr_edit *edit = &work->request->edit;
    bool goes_on = !edit->is_atomic && work->progress.removed_count + 1 < edit->count;
    sr_recorded recorded;
    sr_error *error =
        sr_removal_intent_record(&recorded, work->call->shop, &work->turn, after, goes_on, pool);
    if (error)
        return sr_outcome_unknown(error, pool);
    work->progress = recorded.progress;
    work->answer = recorded.answer;
    work->view.revision = (sr_revision){recorded.answer.revision, recorded.answer.revision};
    work->view.shipping_basis = plan->after.state.shipping_basis;
    apr_hash_clear(work->rejected);
    adopt(work, after, &plan->after, pool);
    return NULL;
}

static void answer_from_plan(editing *work, const sr_plan *plan)
{
    sr_removal_report report = sr_plan_report(plan, work->request, work->view.rules, work->pool);
    report.is_dry_run = work->call->is_dry_run;
    report.revision = work->view.revision.current;
    work->answer = sr_removal_answer(&report, work->pool);
}

/* Plans the next unit on the contract as last read, and takes one draft as far as it goes. */
static sr_error *try_draft(sr_draft *draft, editing *work, apr_pool_t *pool)
{
    const sr_edit *edit = &work->request->edit;
    if (work->progress.removed_count == 0) {
        SR_TRY(sr_call_check_priced_revision(work->call, work->view.revision, pool));
        work->progress.totals_before = sr_contract_totals(&work->contract);
        work->origin = work->contract;
    }
    const sr_plan *plan = plan_lines(work, edit->is_atomic ? edit->count : 1, pool);
    work->failed_index = work->progress.removed_count + (plan->refusal ? plan->refused_index : 0);
    if (plan->refusal)
        return plan->refusal;
    work->changes_nothing = plan->step_count == 0;
    if (work->changes_nothing) {
        answer_from_plan(work, plan);
        return NULL;
    }
    SR_TRY(sr_draft_open(draft, work->session, &work->fetched, pool));
    SR_TRY(sr_draft_apply(draft, plan, work->rejected));
    if (draft->state != SR_DRAFT_GOOD)
        return NULL;
    sr_shopify_contract after;
    const char *intent = sr_removal_intent_make(work->call, work->request, &work->progress, plan,
                                                plan_so_far(work, plan, pool), &work->fetched,
                                                work->view.rules, pool);
    SR_TRY(sr_session_insist(work->session, pool));
    sr_error *error = sr_shopify_commit(&after, draft, &work->turn, intent, &work->fetched, pool);
    if (!error && draft->state == SR_DRAFT_GOOD)
        error = record_unit(work, plan, &after, pool);
    sr_wait_relent();
    return error;
}

/* A refusal may come from a dead discount code, or from a change that the next read will show.
 * One that has no new dead code to blame twice running is final. */
static sr_error *weigh_refusal(bool *was_unexplained, editing *work, const sr_draft *draft)
{
    unsigned known = apr_hash_count(work->rejected);
    if (draft->refusal->code == SR_HAS_FUTURE_EDITS)
        return draft->refusal;
    if (draft->id)
        SR_TRY(sr_draft_find_rejected(work->rejected, draft));
    bool is_unexplained = apr_hash_count(work->rejected) == known;
    if (is_unexplained && *was_unexplained)
        return draft->refusal;
    if (!is_unexplained)
        sr_log(SR_LOG_INFO, "%s: dropping a rejected discount of contract %" APR_INT64_T_FMT,
               work->call->shop->domain, work->request->contract_id);
    *was_unexplained = is_unexplained;
    return NULL;
}

static sr_error *remove_unit(editing *work, apr_pool_t *pool)
{
    bool was_unexplained = false;
    for (int attempt = 1;; attempt++) {
        sr_draft draft;
        SR_TRY(try_draft(&draft, work, pool));
        if (work->changes_nothing || draft.state == SR_DRAFT_GOOD)
            return NULL;
        if (draft.state == SR_DRAFT_REFUSED)
            SR_TRY(weigh_refusal(&was_unexplained, work, &draft));
        if (attempt == MAX_DRAFTS_PER_UNIT || !sr_session_back_off(work->session, attempt - 1))
            return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                           "The contract kept changing in Shopify, or Shopify kept failing, in all "
                           "%d tries; try again shortly.",
                           attempt);
        const char *revision = work->fetched.revision;
        SR_TRY(read_afresh(work, pool));
        if (work->call->job.id && strcmp(revision, work->fetched.revision) != 0)
            return sr_fail(pool, SR_REVISION_MISMATCH, "The contract has changed.");
    }
}

/* What a unit other than the first leaves behind is needed by the next one only, so two pools take
 * it in turns. */
static sr_error *remove_units(editing *work)
{
    apr_time_t give_up_at =
        sr_monotonic_now() + SR_DEADLINES_PER_REQUEST * work->session->upstream->deadline;
    apr_pool_t *pools[2] = {NULL, NULL};
    apr_pool_create(&pools[0], work->pool);
    apr_pool_create(&pools[1], work->pool);
    for (int unit = 0;
         !work->changes_nothing && work->progress.removed_count < work->request->edit.count;
         unit++) {
        if (sr_monotonic_now() > give_up_at)
            return sr_fail(work->pool, SR_SHOPIFY_UNAVAILABLE,
                           "The request ran out of time before this line; send the rest again.");
        if (unit > 0)
            sr_session_restart_clock(work->session);
        apr_pool_clear(pools[unit % 2]);

        SR_TRY(remove_unit(work, unit == 0 ? work->pool : pools[unit % 2]));
    }
    return NULL;
}

/* Keeps the answer of a request that stopped early, and lets its held messages go. */
static sr_error *conclude(sr_db *db, void *baton, apr_pool_t *pool)
{
    static const char *const HELD[] = {SR_MAIL_DESTINATION, SR_SHOPIFY_DESTINATION};
    editing *work = baton;
    bool has_removed = work->progress.removed_count > 0;
    if (!has_removed)
        SR_TRY(sr_replay_find(&work->answer, db, work->call, pool));
    for (int i = 0; has_removed && i < SR_COUNT(HELD); i++)
        SR_TRY(sr_outbox_move_queue(db, work->call->shop->domain, HELD[i],
                                    work->request->contract_id, apr_time_now(), pool));
    return work->answer.is_replay ? NULL : sr_replay_keep(db, work->call, &work->answer, pool);
}

static sr_error *write_conclusion(editing *work)
{
    const sr_shop *shop = work->call->shop;
    sr_write write = sr_call_write(
        work->call, sr_contract_subject(shop->domain, work->request->contract_id), conclude, work);
    return sr_store_write(shop->store, &write, work->pool);
}

static sr_error *answer_failure(editing *work, sr_error *failure)
{
    const sr_shop *shop = work->call->shop;
    bool has_removed = work->progress.removed_count > 0;
    if (!has_removed && !sr_error_is_refusal(failure))
        return failure;
    sr_removal_report report = sr_progress_report(&work->progress, work->request, failure);
    if (has_removed) {
        report.contract = &work->contract;
        report.revision = work->view.revision.current;
        report.emit_edges = work->view.rules->emit_edges;
        if (!sr_error_is_refusal(failure))
            sr_log(SR_LOG_ERROR, "%s: a batch stopped with %s: %s", shop->domain,
                   sr_code_name(failure->code), sr_error_detail(failure));
    } else {
        report.failed_index = work->failed_index;
    }
    work->answer = report.failed_index < 0 ? sr_answer_refusal(failure, NULL, work->pool)
                                           : sr_removal_answer(&report, work->pool);
    if (!has_removed && !work->call->idempotency_key)
        return NULL;
    sr_error *error = write_conclusion(work);
    /* Lines that have gone must be reported as gone, whatever else fails. */
    return has_removed ? NULL : error;
}

/* A kept answer is looked for only now: until the turn is ours, it may be an interim one. */
static sr_error *edit_in_turn(editing *work)
{
    const sr_call *call = work->call;
    bool has_intent = *work->turn.intent != '\0';
    sr_error *failure = has_intent ? read_afresh(work, work->pool) : NULL;
    if (!failure)
        SR_TRY(sr_replay_look_up(&work->answer, call, work->pool));
    if (work->answer.is_replay)
        return NULL;
    if (!has_intent)
        failure = read_afresh(work, work->pool);
    if (!failure)
        failure = remove_units(work);
    if (failure)
        return answer_failure(work, failure);
    return work->changes_nothing && call->idempotency_key ? write_conclusion(work) : NULL;
}

static sr_error *preview(editing *work)
{
    SR_TRY(read_afresh(work, work->pool));
    SR_TRY(sr_call_check_priced_revision(work->call, work->view.revision, work->pool));
    answer_from_plan(work, plan_lines(work, work->request->edit.count, work->pool));
    return NULL;
}

static editing edit_for(const sr_call *call, const sr_edit_request *request, sr_session *session,
                        apr_pool_t *pool)
{
    const sr_edit *edit = &request->edit;
    return (editing){
        .call = call,
        .request = request,
        .session = session,
        .line_ids = apr_pmemdup(pool, edit->ids, sizeof(char *) * (size_t)edit->count),
        .rejected = apr_hash_make(pool),
        .progress = {.removal_id = sr_uuid_make(pool), .results = "", .mail_lines = ""},
        .failed_index = -1,
        .pool = pool,
    };
}

sr_error *sr_shopify_remove_for_job(const sr_call *call, const sr_edit_request *request,
                                    sr_turn *turn, const sr_shopify_contract *fetched,
                                    const sr_mirror_view *view, apr_pool_t *pool)
{
    editing work = edit_for(call, request, turn->session, pool);
    work.turn = *turn;
    work.view = *view;
    adopt(&work, fetched, &work.contract, pool);
    sr_error *error = remove_unit(&work, pool);
    *turn = work.turn;
    return error;
}

sr_error *sr_shopify_apply_edit(sr_answer *answer, const sr_call *call,
                                const sr_edit_request *request, apr_pool_t *pool)
{
    editing work = edit_for(call, request, sr_session_for(call, pool), pool);
    sr_error *error = NULL;
    if (call->is_dry_run) {
        error = preview(&work);
    } else {
        SR_TRY(sr_turn_take(&work.turn, work.session, request->contract_id, call->idempotency_key,
                            pool));
        error = edit_in_turn(&work);
        sr_turn_release(&work.turn, pool);
    }
    *answer = work.answer;
    return error;
}
