#include "backends/shopify/groups.h"

#include "backends/remote/turn.h"
#include "backends/shopify/api/groups.h"
#include "base/time/timestamp.h"
#include "service/change.h"
#include "service/tags.h"
#include "store/tables/catalog.h"
#include "store/tables/shops.h"

typedef struct group_edit {
    const sr_call *call;
    const sr_group_request *request;
    sr_session *session;
    sr_group group;
    sr_decision decision;
    sr_error *refusal;
    bool keeps_answer;
} group_edit;

/* Shopify did not list every id as removed, so only a new read shows what became of the rest. */
static sr_error *check_rest(group_edit *work, sr_member_ids wanted, sr_member_ids *done,
                            sr_member_ids perhaps, apr_pool_t *pool)
{
    sr_group fresh;
    SR_TRY(sr_shopify_group_read(&fresh, work->session, work->request->group_id, pool));
    sr_group without_wanted = fresh;
    sr_member_ids staying =
        sr_group_remove(&without_wanted, &(sr_group_selector){.ids = wanted}, NULL, pool);
    sr_group_remove(&work->group, &(sr_group_selector){.ids = staying}, NULL, pool);
    sr_member_ids gone =
        sr_group_remove(&work->group, &(sr_group_selector){.ids = perhaps}, NULL, pool);
    apr_array_cat(done->products, gone.products);
    apr_array_cat(done->variants, gone.variants);
    work->group = fresh;
    if (sr_member_count(staying) == 0)
        return NULL;
    const apr_array_header_t *some = staying.products->nelts ? staying.products : staying.variants;
    return sr_fail(pool, SR_SHOPIFY_REFUSED,
                   "Shopify left %d of the %d members in the group, such as %" APR_INT64_T_FMT
                   ". The others were removed.",
                   sr_member_count(staying), sr_member_count(wanted),
                   APR_ARRAY_IDX(some, 0, int64_t));
}

typedef struct mirroring {
    const char *shop;
    const sr_group *fresh;
    bool was_behind;
} mirroring;

static sr_error *compare_with_mirror(sr_db *db, void *baton, apr_pool_t *pool)
{
    mirroring *work = baton;
    sr_group stored;
    sr_error *error = sr_group_load(&stored, db, work->shop, work->fresh->id, pool);
    if (error && error->code != SR_GROUP_NOT_FOUND)
        return error;
    work->was_behind = error || sr_group_tag(&stored) != sr_group_tag(work->fresh);
    return NULL;
}

static sr_error *save_in_mirror(sr_db *db, void *baton, apr_pool_t *pool)
{
    const mirroring *work = baton;
    SR_TRY(sr_shop_ensure(db, work->shop, pool));
    return sr_group_save(db, work->shop, work->fresh, pool);
}

/* Reads come from the mirror, so one that stayed behind would never give a tag that matches. */
static sr_error *catch_up(bool *was_behind, const sr_shop *shop, const sr_group *fresh,
                          apr_pool_t *pool)
{
    mirroring work = {shop->domain, fresh, false};
    SR_TRY(sr_store_read(shop->store, compare_with_mirror, &work, pool));
    if (!work.was_behind)
        return NULL;
    *was_behind = true;
    sr_write write = {
        .work = save_in_mirror, .baton = &work, .subjects = {sr_group_subject(shop, fresh->id)}};
    return sr_store_write(shop->store, &write, pool);
}

/* Every id is collected before any is removed, since a list cannot be paged while it shrinks. */
static sr_error *remove_members(group_edit *work, apr_pool_t *pool)
{
    const sr_group_request *request = work->request;
    apr_array_header_t *collection = NULL;
    SR_TRY(sr_shopify_group_read(&work->group, work->session, request->group_id, pool));
    if (request->selector.collection_id)
        SR_TRY(sr_shopify_collection_read(&collection, work->session,
                                          request->selector.collection_id,
                                          work->call->shop->max_collection_products, pool));
    sr_group planned = work->group;
    sr_member_ids wanted = sr_group_remove(&planned, &request->selector, collection, pool);
    sr_group before = work->group;
    int64_t tag = sr_group_tag(&before);
    int64_t removal_tag = sr_group_removal_tag(tag, &request->selector, wanted);
    sr_error *error = sr_call_check_group(work->call, tag, removal_tag, pool);
    if (error) {
        SR_TRY(catch_up(&(bool){false}, work->call->shop, &before, pool));
        return error;
    }
    sr_member_ids done = wanted;
    sr_member_ids perhaps;
    if (!work->call->is_dry_run && sr_member_count(wanted) > 0) {
        SR_TRY(sr_session_insist(work->session, pool));
        error = sr_shopify_group_remove(&done, &perhaps, work->session, request->group_id, wanted,
                                        pool);
        if (!error && sr_member_count(done) < sr_member_count(wanted))
            error = check_rest(work, wanted, &done, perhaps, pool);
    }

    /* What went before a failure is logged all the same. */
    sr_group_remove(&work->group, &(sr_group_selector){.ids = done}, NULL, pool);
    sr_group_events(&work->decision.events, &request->selector, &before, &work->group, done);
    work->decision.answer = sr_group_answer(&work->group, pool);
    work->decision.answer.revision =
        work->call->is_dry_run ? removal_tag : sr_group_tag(&work->group);
    work->decision.needs_applying = sr_member_count(done) > 0;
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
    turn->lease.length += (SR_DEADLINES_PER_REQUEST - 1) * sr_upstream_of(shop)->deadline;
    SR_TRY(sr_turn_renew(turn, "", pool));
    sr_error *error = remove_members(work, pool);
    work->keeps_answer = !error || sr_error_is_refusal(error);
    work->refusal = work->keeps_answer ? error : NULL;
    if (work->refusal)
        work->decision.answer = sr_answer_refusal(error, NULL, pool);
    sr_write write =
        sr_call_write(work->call, sr_group_subject(shop, work->request->group_id), record, work);
    SR_TRY(sr_store_write(shop->store, &write, pool));
    return work->keeps_answer ? NULL : error;
}

static sr_error *edit_group(group_edit *work, const sr_call *call, const sr_group_request *request,
                            apr_pool_t *pool)
{
    *work = (group_edit){.call = call,
                         .request = request,
                         .session = sr_session_make(call->shop, pool),
                         .decision.events = sr_events_make(call, pool)};
    sr_turn turn;
    if (!call->is_dry_run)
        SR_TRY(sr_turn_take(&turn, work->session, -request->group_id, call->idempotency_key, pool));
    work->session->deadline +=
        (SR_DEADLINES_PER_REQUEST - 1) * sr_upstream_of(call->shop)->deadline;
    sr_error *error =
        call->is_dry_run ? remove_members(work, pool) : edit_in_turn(work, &turn, pool);
    sr_wait_relent();
    if (!call->is_dry_run)
        sr_turn_release(&turn, pool);
    return error;
}

sr_error *sr_shopify_remove_group_products(sr_answer *answer, const sr_call *call,
                                           const sr_group_request *request, apr_pool_t *pool)
{
    group_edit work;
    sr_error *error = edit_group(&work, call, request, pool);
    *answer = work.decision.answer;
    return error;
}

static sr_error *check_mirror(sr_db *db, void *call, apr_pool_t *pool)
{
    return sr_call_check_all_groups(call, db, pool);
}

/* If-Match must name the mirror's groups, and those must be as Shopify has them. */
static sr_error *check_all_groups(const sr_call *call, const apr_array_header_t *ids,
                                  sr_session *session, apr_pool_t *pool)
{
    bool was_behind = false;
    /* Only "*" names the tag 0. */
    if (sr_call_accepts_tag(call, 0, pool))
        return NULL;
    SR_TRY(sr_store_read(call->shop->store, check_mirror, (void *)call, pool));
    session->deadline += (SR_DEADLINES_PER_REQUEST - 1) * session->upstream->deadline;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < ids->nelts; i++) {
        sr_group fresh;
        apr_pool_clear(iterpool);
        SR_TRY(sr_shopify_group_read(&fresh, session, APR_ARRAY_IDX(ids, i, int64_t), iterpool));
        SR_TRY(catch_up(&was_behind, call->shop, &fresh, iterpool));
    }
    return was_behind ? sr_tag_mismatch(call, "The groups have", pool) : NULL;
}

static sr_error *edit_each_group(const sr_call *call, const sr_group_selector *selector,
                                 sr_session *session, apr_pool_t *pool)
{
    apr_time_t give_up_at =
        sr_monotonic_now() + SR_DEADLINES_PER_REQUEST * session->upstream->deadline;
    apr_array_header_t *ids = NULL;
    SR_TRY(sr_shopify_group_ids(&ids, session, pool));
    SR_TRY(check_all_groups(call, ids, session, pool));
    sr_call keyless = *call;
    keyless.if_match = NULL;
    keyless.idempotency_key = NULL;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < ids->nelts; i++) {
        if (sr_monotonic_now() > give_up_at)
            return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                           "The request ran out of time after %d of %d groups; send it again, or "
                           "name each group.",
                           i, ids->nelts);
        apr_pool_clear(iterpool);
        group_edit work;
        sr_group_request request = {APR_ARRAY_IDX(ids, i, int64_t), *selector};
        sr_error *error = edit_group(&work, &keyless, &request, iterpool);
        error = error ? error : work.refusal;
        if (error && error->code != SR_GROUP_NOT_FOUND)
            return error;
    }
    return NULL;
}

static sr_error *keep_answer(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_decision *decision = baton;
    SR_TRY(sr_replay_find(&decision->answer, db, decision->call, pool));
    return decision->answer.is_replay ? NULL
                                      : sr_replay_keep(db, decision->call, &decision->answer, pool);
}

/* Two requests with one key may overlap. Each group's turn still lets a member go only once. */
sr_error *sr_shopify_remove_from_all_groups(sr_answer *answer, const sr_call *call,
                                            const sr_group_selector *selector, apr_pool_t *pool)
{
    *answer = (sr_answer){0};
    SR_TRY(sr_replay_look_up(answer, call, pool));
    if (answer->is_replay)
        return NULL;
    sr_error *error = edit_each_group(call, selector, sr_session_make(call->shop, pool), pool);
    if (error && !sr_error_is_refusal(error))
        return error;
    sr_decision decision = {.call = call,
                            .answer = error ? sr_answer_refusal(error, NULL, pool)
                                            : sr_all_groups_answer()};
    sr_write write = sr_call_write(call, 0, keep_answer, &decision);
    if (call->idempotency_key)
        SR_TRY(sr_store_write(call->shop->store, &write, pool));
    *answer = decision.answer;
    return NULL;
}
