#include "service/live/groups.h"

#include "service/live/edit.h"
#include "shopify/groups.h"
#include "store/catalog.h"
#include "store/shops.h"

typedef struct group_edit {
    const sr_call *call;
    const sr_group_request *request;
    sr_session *session;
    sr_group group;
    sr_decision decision;
    bool keeps_answer;
} group_edit;

/* Every id is collected before any is removed, since a list cannot be paged while it shrinks. */
static sr_error *remove_members(group_edit *work, apr_pool_t *pool)
{
    const sr_group_request *request = work->request;
    apr_array_header_t *collection = NULL;
    SR_TRY(sr_live_group_read(&work->group, work->session, request->group_id, pool));
    if (request->selector.collection_id)
        SR_TRY(sr_live_collection_read(&collection, work->session, request->selector.collection_id,
                                       work->call->shop->max_collection_products, pool));
    sr_group planned = work->group;
    sr_member_ids done = sr_group_remove(&planned, &request->selector, collection, pool);
    sr_error *error = NULL;
    if (!work->call->is_dry_run)
        error = sr_live_group_remove(&done, work->session, request->group_id, done, pool);
    /* What went before a failure is logged all the same. */
    sr_group_remove(&work->group, &(sr_group_selector){.ids = done}, NULL, pool);
    sr_group_decide(&work->decision, request, &work->group, done);
    return error;
}

static sr_error *record(sr_db *db, void *baton, apr_pool_t *pool)
{
    const group_edit *work = baton;
    const char *shop = work->call->shop->domain;
    if (work->decision.needs_applying || work->decision.answer.status == 200) {
        SR_TRY(sr_shop_ensure(db, shop, pool));
        SR_TRY(sr_group_save(db, shop, &work->group, pool));
        SR_TRY(sr_events_write(db, &work->decision.events, pool));
    }
    return work->keeps_answer ? sr_replay_keep(db, work->call, &work->decision.answer, pool) : NULL;
}

static sr_error *edit_in_turn(group_edit *work, sr_turn *turn, apr_pool_t *pool)
{
    const sr_shop *shop = work->call->shop;
    SR_TRY(sr_replay_look_up(&work->decision.answer, work->call, pool));
    if (work->decision.answer.is_replay)
        return NULL;
    turn->length += (SR_DEADLINES_PER_REQUEST - 1) * shop->shopify->deadline;
    SR_TRY(sr_turn_renew(turn, "", pool));
    sr_error *error = remove_members(work, pool);
    work->keeps_answer = !error || sr_error_is_refusal(error);
    if (error && work->keeps_answer)
        work->decision.answer = sr_answer_refusal(error, NULL, pool);
    sr_write write =
        sr_call_write(work->call, sr_group_subject(shop, work->request->group_id), record, work);
    SR_TRY(sr_store_write(shop->store, &write, pool));
    return work->keeps_answer ? NULL : error;
}

sr_error *sr_live_remove_group_products(sr_answer *answer, const sr_call *call,
                                        const sr_group_request *request, apr_pool_t *pool)
{
    group_edit work = {.call = call,
                       .request = request,
                       .session = sr_session_make(call->shop->shopify, pool),
                       .decision.events = sr_events_make(call, pool)};
    sr_turn turn;
    if (!call->is_dry_run)
        SR_TRY(sr_session_take_turn(&turn, work.session, -request->group_id, call->idempotency_key,
                                    pool));
    work.session->deadline += (SR_DEADLINES_PER_REQUEST - 1) * call->shop->shopify->deadline;
    sr_error *error =
        call->is_dry_run ? remove_members(&work, pool) : edit_in_turn(&work, &turn, pool);
    if (!call->is_dry_run)
        sr_turn_release(&turn, pool);
    *answer = work.decision.answer;
    return error;
}
