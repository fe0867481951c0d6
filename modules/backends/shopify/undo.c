#include "backends/shopify/undo.h"

#include "backends/shopify/api/client.h"
#include "backends/shopify/api/restoring_draft.h"
#include "backends/shopify/commit.h"
#include "backends/shopify/restore_intent.h"
#include "backends/shopify/settle.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/restoration.h"
#include "store/tables/history.h"

enum {
    MAX_DRAFTS = 6
};

typedef struct undoing {
    sr_putting_back back;
    sr_turn *turn;
    sr_shopify_contract fetched;
    sr_contract contract;
    sr_mirror_view view;
} undoing;

sr_error *sr_shopify_try_restoring(bool *is_done, sr_answer *answer, const sr_putting_back *back,
                                   sr_turn *turn, const sr_shopify_contract *fetched,
                                   apr_pool_t *pool)
{
    sr_draft draft;
    sr_shopify_contract after;
    SR_TRY(sr_draft_open(&draft, turn->session, fetched, pool));
    SR_TRY(sr_draft_restore(&draft, &back->plan, fetched));
    /* Weeks may have passed, and a code that has died since would block the commit. */
    if (!back->request->is_undo)
        SR_TRY(sr_draft_drop_rejected(&draft));
    if (draft.state == SR_DRAFT_GOOD) {
        const char *intent = sr_restore_intent_make(back, fetched, pool);
        SR_TRY(sr_session_insist(turn->session, pool));
        sr_error *error = sr_shopify_commit(&after, &draft, turn, intent, fetched, pool);
        sr_error *unrecorded = !error && draft.state == SR_DRAFT_GOOD
                                   ? sr_restore_intent_record(answer, turn, &after, pool)
                                   : NULL;
        sr_wait_relent();
        SR_TRY(unrecorded ? sr_outcome_unknown(unrecorded, pool) : error);
    }
    *is_done = draft.state == SR_DRAFT_GOOD;
    if (draft.state == SR_DRAFT_REFUSED && *turn->intent)
        return sr_outcome_unknown(draft.refusal, pool);
    return draft.state == SR_DRAFT_REFUSED ? draft.refusal : NULL;
}

static sr_error *load_point(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_putting_back *back = baton;
    const char *shop = back->call->shop->domain;
    if (!back->request->is_undo)
        return sr_removal_load(&back->point, db, shop, back->request->removal_id, pool);
    SR_TRY(sr_undo_point_load(&back->point, db, shop, back->request->removal_id, pool));
    /* From a time when the shop was set up to live elsewhere. */
    return *back->point.source_revision
               ? NULL
               : sr_fail(pool, SR_UNDO_UNAVAILABLE, "This removal was not made in Shopify.");
}

static sr_error *decide(sr_db *db, void *baton, apr_pool_t *pool)
{
    undoing *undo = baton;
    sr_putting_back *back = &undo->back;
    sr_history history = sr_history_make(pool);
    json_t *taken = NULL;
    if (!back->request->is_undo) {
        SR_TRY(sr_call_check_priced_revision(back->call, undo->view.revision, pool));
        return sr_restore_decide(back, db, pool);
    }
    SR_TRY(load_point(db, back, pool));
    SR_TRY(sr_taken_parse(&taken, back->point.taken, pool));
    bool is_unchanged = strcmp(back->point.source_revision, undo->fetched.revision) == 0;
    SR_TRY(sr_call_check_revision(back->call, undo->view.revision, pool));
    SR_TRY(sr_undo_check(&back->point, back->contract,
                         is_unchanged ? back->point.revision_after : 0,
                         back->call->shop->undo_window, apr_time_now(), pool));
    SR_TRY(sr_plan_restore(
        &back->plan, back->contract, back->rules,
        &(sr_restoring){
            .taken = taken, .history = &history, .is_undo = true, .now = apr_time_now()},
        pool));
    return sr_put_back_check_jobs(back, db, pool);
}

static sr_error *plan(undoing *undo, apr_pool_t *pool)
{
    sr_putting_back *back = &undo->back;
    undo->contract = sr_mirror_contract(&undo->view, &undo->fetched, pool);
    back->contract = &undo->contract;
    back->rules = undo->view.rules;
    SR_TRY(sr_check_owner(back->call, undo->contract.document->customer_id, pool));
    SR_TRY(sr_store_snapshot(back->call->shop->store, decide, undo, pool));
    const char *hindrance = sr_restore_hindrance(&back->plan, pool);
    return hindrance ? sr_fail(pool, SR_UNDO_UNAVAILABLE, "%s", hindrance) : NULL;
}

static sr_error *preview(sr_answer *answer, undoing *undo, sr_session *session, apr_pool_t *pool)
{
    SR_TRY(sr_mirror_fetch(&undo->fetched, &undo->view, session, undo->back.point.contract_id,
                           sr_leaves_mirror(undo->back.call), pool));
    SR_TRY(plan(undo, pool));
    *answer = sr_undo_preview(&undo->contract, &undo->back.plan.contract, undo->view.rules,
                              undo->view.revision.current, pool);
    return NULL;
}

/* Settling may record this very undo, which then has an answer. */
static sr_error *undo_in_turn(sr_answer *answer, undoing *undo, apr_pool_t *pool)
{
    sr_turn *turn = undo->turn;
    for (int attempt = 1;; attempt++) {
        bool is_done = false;
        SR_TRY(sr_fetch_and_settle(&undo->fetched, &undo->view, turn, pool));
        SR_TRY(sr_replay_look_up(answer, undo->back.call, pool));
        if (answer->is_replay)
            return NULL;
        SR_TRY(plan(undo, pool));
        SR_TRY(sr_shopify_try_restoring(&is_done, answer, &undo->back, turn, &undo->fetched, pool));
        if (is_done)
            return NULL;
        if (attempt == MAX_DRAFTS || !sr_session_back_off(turn->session, attempt - 1))
            return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                           "Shopify failed in all %d tries; try again shortly.", attempt);
    }
}

static sr_error *undo_removal(sr_answer *answer, undoing *undo, apr_pool_t *pool)
{
    const sr_call *call = undo->back.call;
    sr_session *session = sr_session_for(call, pool);
    SR_TRY(sr_store_read(call->shop->store, load_point, &undo->back, pool));
    if (call->is_dry_run)
        return preview(answer, undo, session, pool);
    SR_TRY(sr_turn_take(undo->turn, session, undo->back.point.contract_id, call->idempotency_key,
                        pool));
    sr_error *error = undo_in_turn(answer, undo, pool);
    sr_turn_release(undo->turn, pool);
    return error;
}

sr_error *sr_shopify_put_back(sr_answer *answer, const sr_call *call,
                              const sr_put_back_request *request, apr_pool_t *pool)
{
    sr_turn turn;
    *answer = (sr_answer){0};
    sr_error *error = undo_removal(
        answer,
        &(undoing){.back = {.call = call, .request = request, .can_ask_for_quote = true},
                   .turn = &turn},
        pool);
    return error && sr_error_is_refusal(error) && error->code != SR_IDEMPOTENCY_KEY_IN_USE
               ? sr_change_refuse(answer, call, error, pool)
               : error;
}
