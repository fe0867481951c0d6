#include "service/ownership.h"

#include "base/id.h"
#include "service/backend.h"
#include "store/tables/changes.h"

sr_error *sr_check_owner(const sr_call *call, int64_t customer_id, apr_pool_t *pool)
{
    return sr_principal_reaches(&call->principal, customer_id)
               ? sr_extent_check_customer(&call->extent, customer_id, pool)
               : sr_contract_not_found(call->contract_id, pool);
}

sr_error *sr_check_stored_owner(sr_db *db, const sr_call *call, apr_pool_t *pool)
{
    if (!sr_is_shopper(&call->principal) || !call->contract_id || call->shop->backend->gateway)
        return NULL;
    sr_contract_head head;
    SR_TRY(sr_contract_head_load(&head, db, call->shop->domain, call->contract_id, pool));
    return sr_check_owner(call, head.customer_id, pool);
}

int64_t sr_shopper_id(const sr_call *call)
{
    int64_t id = 0;
    /* Never 0, which in a filter stands for everyone. */
    return sr_is_shopper(&call->principal) && sr_id_parse(&id, call->principal.name) ? id : -1;
}

sr_error *sr_is_own_change(bool *is_own, sr_db *db, const sr_call *call, const char *removal_id,
                           apr_pool_t *pool)
{
    sr_undo_point point = {0};
    sr_error *error = sr_removal_load(&point, db, call->shop->domain, removal_id, pool);
    *is_own = !error && strcmp(point.actor, sr_actor_of(&call->principal, pool)) == 0;
    return error && error->code == SR_UNDO_UNAVAILABLE ? NULL : error;
}

sr_error *sr_check_shopper(const sr_call *call, const sr_document *document, unsigned effects,
                           apr_pool_t *pool)
{
    const sr_portal *portal = call->shop->portal;
    return sr_is_shopper(&call->principal)
               ? sr_check_effects(document, effects, portal ? portal->allowed : 0, pool)
               : NULL;
}

sr_error *sr_check_shoppers_edit(const sr_call *call, const sr_contract *contract,
                                 const sr_edit *edit, apr_pool_t *pool)
{
    return sr_is_shopper(&call->principal)
               ? sr_check_shopper(call, contract->document, sr_edit_effects(contract, edit), pool)
               : NULL;
}
