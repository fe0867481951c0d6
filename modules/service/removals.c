#include "service/removals.h"

#include "base/text/text.h"
#include "service/access.h"
#include "service/change.h"
#include "service/skip_reversal.h"
#include "service/skips.h"

sr_error *sr_apply_edit(sr_answer *answer, const sr_call *call, const sr_edit_request *request,
                        apr_pool_t *pool)
{
    const sr_backend *backend = call->shop->backend;
    sr_call admitted = *call;
    if (!(backend->edit_kinds & SR_EDIT_BIT(request->edit.kind)))
        return sr_fail(pool, SR_INVALID_PARAMETER, "The %s back end does not offer this edit.",
                       backend->name);
    SR_TRY(sr_access_contract(&admitted, request->contract_id, SR_WHEREVER_IT_IS, pool));
    return backend->apply_edit(answer, &admitted, request, pool);
}

typedef struct removal_search {
    const char *shop;
    const char *id;
    int64_t contract_id; /* 0 if there is no such removal */
    bool is_skip;
    const char *actor;
} removal_search;

static sr_error *find_removal(sr_db *db, void *baton, apr_pool_t *pool)
{
    removal_search *search = baton;
    sr_undo_point point = {0};
    sr_error *error = sr_removal_load(&point, db, search->shop, search->id, pool);
    search->contract_id = point.contract_id;
    search->is_skip = point.is_skip;
    search->actor = point.actor;
    return error && sr_error_is_refusal(error) ? NULL : error;
}

/* The back end refuses a removal that does not exist, unless the key has an answer from when it
 * did.
 */
sr_error *sr_put_back_on(int64_t *contract_id, sr_answer *answer, const sr_call *call,
                         const sr_put_back_request *request, apr_pool_t *pool)
{
    removal_search search = {.shop = call->shop->domain, .id = request->removal_id};
    sr_call admitted = *call;
    SR_TRY(sr_store_read(call->shop->store, find_removal, &search, pool));
    if (sr_is_shopper(&call->principal) &&
        !sr_text_equal(search.actor, sr_actor_of(&call->principal, pool)))
        return sr_removal_not_found(request->removal_id, pool);
    *contract_id = search.contract_id;
    sr_error *error = NULL;
    if (search.contract_id)
        error = sr_access_contract(&admitted, search.contract_id, SR_WHEREVER_IT_IS, pool);
    if (error && error->code == SR_CONTRACT_NOT_FOUND)
        return sr_removal_not_found(request->removal_id, pool);
    SR_TRY(error);
    if (search.is_skip)
        return sr_reverse_skip(answer, &admitted, request->removal_id, request->is_undo, pool);
    return call->shop->backend->put_back(answer, &admitted, request, pool);
}

sr_error *sr_put_back(sr_answer *answer, const sr_call *call, const sr_put_back_request *request,
                      apr_pool_t *pool)
{
    return sr_put_back_on(&(int64_t){0}, answer, call, request, pool);
}

/* A dry run writes nothing, not even to a mirror. */
static sr_error *access_orders(sr_call *call, const sr_one_off *wanted, apr_pool_t *pool)
{
    return sr_access_contract(call, wanted->contract_id,
                              call->is_dry_run ? SR_WHEREVER_IT_IS : SR_IN_THE_STORE, pool);
}

sr_error *sr_remove_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                            apr_pool_t *pool)
{
    sr_call admitted = *call;
    SR_TRY(access_orders(&admitted, wanted, pool));
    return call->shop->backend->remove_one_off(answer, &admitted, wanted, pool);
}

sr_error *sr_add_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                         apr_pool_t *pool)
{
    sr_call admitted = *call;
    SR_TRY(access_orders(&admitted, wanted, pool));
    return call->shop->backend->add_one_off(answer, &admitted, wanted, pool);
}

sr_error *sr_remove_group_products(sr_answer *answer, const sr_call *call,
                                   const sr_group_request *request, apr_pool_t *pool)
{
    SR_TRY(sr_selector_check(&request->selector, pool));
    SR_TRY(sr_access_groups(call, 0, pool));
    return call->shop->backend->remove_group_products(answer, call, request, pool);
}

sr_error *sr_remove_from_all_groups(sr_answer *answer, const sr_call *call, sr_member_ids ids,
                                    apr_pool_t *pool)
{
    if (sr_member_count(ids) == 0)
        return sr_fail(pool, SR_NOTHING_SELECTED,
                       "Nothing is selected: give productIds or variantIds.");
    SR_TRY(sr_access_groups(call, 0, pool));
    return call->shop->backend->remove_from_all_groups(answer, call,
                                                       &(sr_group_selector){.ids = ids}, pool);
}
