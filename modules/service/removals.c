#include "service/removals.h"

#include "service/import/catch_up.h"

sr_error *sr_apply_edit(sr_answer *answer, const sr_call *call, const sr_edit_request *request,
                        apr_pool_t *pool)
{
    SR_TRY(sr_catch_up_contract(call->shop, request->contract_id, pool));
    return call->shop->backend->apply_edit(answer, call, request, pool);
}

sr_error *sr_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                          apr_pool_t *pool)
{
    return call->shop->backend->undo_removal(answer, call, removal_id, pool);
}

sr_error *sr_remove_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                            apr_pool_t *pool)
{
    SR_TRY(sr_catch_up_contract(call->shop, wanted->contract_id, pool));
    return call->shop->backend->remove_one_off(answer, call, wanted, pool);
}

sr_error *sr_add_one_off(sr_answer *answer, const sr_call *call, const sr_one_off *wanted,
                         apr_pool_t *pool)
{
    SR_TRY(sr_catch_up_contract(call->shop, wanted->contract_id, pool));
    return call->shop->backend->add_one_off(answer, call, wanted, pool);
}

sr_error *sr_remove_group_products(sr_answer *answer, const sr_call *call,
                                   const sr_group_request *request, apr_pool_t *pool)
{
    SR_TRY(sr_selector_check(&request->selector, pool));
    SR_TRY(sr_catch_up_groups(call->shop, pool));
    return call->shop->backend->remove_group_products(answer, call, request, pool);
}

sr_error *sr_remove_from_all_groups(sr_answer *answer, const sr_call *call, sr_member_ids ids,
                                    apr_pool_t *pool)
{
    if (sr_member_count(ids) == 0)
        return sr_fail(pool, SR_NOTHING_SELECTED,
                       "Nothing is selected: give productIds or variantIds.");
    SR_TRY(sr_catch_up_groups(call->shop, pool));
    return call->shop->backend->remove_from_all_groups(answer, call,
                                                       &(sr_group_selector){.ids = ids}, pool);
}
