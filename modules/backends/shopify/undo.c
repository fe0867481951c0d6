#include "backends/shopify/undo.h"

#include "backends/shopify/api/client.h"
#include "backends/shopify/api/restoring_draft.h"
#include "backends/shopify/commit.h"
#include "backends/shopify/restore_intent.h"
#include "backends/shopify/settle.h"
#include "domain/pricing/totals_text.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/restoration.h"
#include "store/tables/shops.h"

enum {
    MAX_DRAFTS = 6
};

typedef struct undoing {
    const sr_call *call;
    sr_turn *turn;
    sr_undo_point point;
    sr_shopify_contract fetched;
    sr_restore_plan plan;
    const char *removal_id;
    json_t *taken;
    const char *totals_before;
    sr_mirror_view view;
} undoing;

sr_error *sr_shopify_try_restoring(bool *is_done, sr_answer *answer, const sr_call *call,
                                   sr_turn *turn, const sr_undo_point *point,
                                   const char *totals_before, const sr_restore_plan *plan,
                                   const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    sr_draft draft;
    sr_shopify_contract after;
    SR_TRY(sr_draft_open(&draft, turn->session, fetched, pool));
    SR_TRY(sr_draft_restore(&draft, plan, fetched));
    /* Weeks may have passed, and a code that has died since would block the commit. */
    if (call->job.id)
        SR_TRY(sr_draft_drop_rejected(&draft));
    if (draft.state == SR_DRAFT_GOOD) {
        const char *intent =
            sr_restore_intent_make(call, point, totals_before, plan, fetched, pool);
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
    undoing *undo = baton;
    SR_TRY(sr_undo_point_load(&undo->point, db, undo->call->shop->domain, undo->removal_id, pool));
    /* From a time when the shop was set up to live elsewhere. */
    if (!*undo->point.source_revision)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE, "This removal was not made in Shopify.");
    const char *taken = undo->point.taken;
    return sr_stored_json_error(sr_json_parse(&undo->taken, taken, strlen(taken), pool),
                                "undo point", pool);
}

static sr_error *plan(undoing *undo, apr_pool_t *pool)
{
    const sr_shop *shop = undo->call->shop;
    sr_contract contract = sr_mirror_contract(&undo->view, &undo->fetched, pool);
    SR_TRY(sr_check_owner(undo->call, contract.document->customer_id, pool));
    SR_TRY(sr_store_read(shop->store, load_point, undo, pool));
    bool is_unchanged = strcmp(undo->point.source_revision, undo->fetched.revision) == 0;
    SR_TRY(sr_call_check_revision(undo->call, undo->view.revision, pool));
    SR_TRY(sr_undo_check(&undo->point, &contract, is_unchanged ? undo->point.revision_after : 0,
                         shop->undo_window, apr_time_now(), pool));
    SR_TRY(sr_plan_restore(
        &undo->plan, &contract, undo->view.rules,
        &(sr_restoring){.taken = undo->taken, .is_undo = true, .now = apr_time_now()}, pool));
    undo->totals_before = sr_totals_text(&contract, undo->view.rules, pool);
    const char *hindrance = sr_restore_hindrance(&undo->plan, pool);
    return hindrance ? sr_fail(pool, SR_UNDO_UNAVAILABLE, "%s", hindrance) : NULL;
}

static sr_error *preview(sr_answer *answer, undoing *undo, sr_session *session, apr_pool_t *pool)
{
    SR_TRY(
        sr_mirror_fetch(&undo->fetched, &undo->view, session, undo->point.contract_id, true, pool));
    SR_TRY(plan(undo, pool));
    sr_contract before = sr_mirror_contract(&undo->view, &undo->fetched, pool);
    *answer = sr_undo_preview(&before, &undo->plan.contract, undo->view.rules,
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
        SR_TRY(sr_replay_look_up(answer, undo->call, pool));
        if (answer->is_replay)
            return NULL;
        SR_TRY(plan(undo, pool));
        SR_TRY(sr_shopify_try_restoring(&is_done, answer, undo->call, turn, &undo->point,
                                        undo->totals_before, &undo->plan, &undo->fetched, pool));
        if (is_done)
            return NULL;
        if (attempt == MAX_DRAFTS || !sr_session_back_off(turn->session, attempt - 1))
            return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                           "Shopify kept failing through %d tries; try again shortly.", attempt);
    }
}

static sr_error *undo_removal(sr_answer *answer, undoing *undo, apr_pool_t *pool)
{
    const sr_call *call = undo->call;
    sr_session *session = sr_session_make(call->shop, pool);
    SR_TRY(sr_store_read(call->shop->store, load_point, undo, pool));
    if (call->is_dry_run)
        return preview(answer, undo, session, pool);
    SR_TRY(sr_turn_take(undo->turn, session, undo->point.contract_id, call->idempotency_key, pool));
    sr_error *error = undo_in_turn(answer, undo, pool);
    sr_turn_release(undo->turn, pool);
    return error;
}

sr_error *sr_shopify_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                  apr_pool_t *pool)
{
    sr_turn turn;
    *answer = (sr_answer){0};
    sr_error *error = undo_removal(
        answer, &(undoing){.call = call, .turn = &turn, .removal_id = removal_id}, pool);
    return error && sr_error_is_refusal(error) && error->code != SR_IDEMPOTENCY_KEY_IN_USE
               ? sr_change_refuse(answer, call, error, pool)
               : error;
}
