#include "service/ownership.h"

#include "service/backend.h"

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
