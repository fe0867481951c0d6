#include "service/access.h"

#include "service/backend.h"
#include "service/import/catch_up.h"
#include "service/ownership.h"
#include "service/portal/gateway.h"

typedef struct checked_read {
    const sr_call *call;
    sr_db_work *work; /* may be NULL */
    void *baton;
} checked_read;

static sr_error *check_and_read(sr_db *db, void *baton, apr_pool_t *pool)
{
    const checked_read *read = baton;
    SR_TRY(sr_check_stored_owner(db, read->call, pool));
    return read->work ? read->work(db, read->baton, pool) : NULL;
}

sr_error *sr_access_read(const sr_call *call, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    sr_store *store = call->shop->store;
    return sr_is_shopper(&call->principal)
               ? sr_store_snapshot(store, check_and_read, &(checked_read){call, work, baton}, pool)
               : sr_store_read(store, work, baton, pool);
}

static sr_error *check_owner(const sr_call *call, apr_pool_t *pool)
{
    const sr_gateway *gateway = call->shop->backend->gateway;
    return gateway ? gateway->portal->check_owner(call, pool)
                   : sr_store_read(call->shop->store, check_and_read, &(checked_read){.call = call},
                                   pool);
}

sr_error *sr_access_contract(sr_call *call, int64_t id, sr_access_need need, apr_pool_t *pool)
{
    const sr_shop *shop = call->shop;
    call->contract_id = id;
    SR_TRY(sr_catch_up_contract(shop, id, pool));
    if (!sr_is_shopper(&call->principal))
        return need == SR_IN_THE_STORE && shop->backend->fetch_contract
                   ? shop->backend->fetch_contract(shop, id, pool)
                   : NULL;
    sr_error *error = check_owner(call, pool);
    /* The mirror may lag. Another's contract is fetched like one that it lacks, so that a failing
     * upstream cannot tell them apart, and only at the cost of the shopper's own share. */
    if (error && sr_error_status(error) < 500 && shop->backend->refresh_contract && call->stay) {
        error = shop->backend->refresh_contract(call, pool);
        error = error ? error : check_owner(call, pool);
    }
    /* In our words, or an upstream's would tell a missing contract from another customer's. */
    return error && sr_error_status(error) < 500 ? sr_contract_not_found(id, pool) : error;
}

sr_error *sr_customer_not_found(int64_t id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_CUSTOMER_NOT_FOUND,
                   "There is no customer %" APR_INT64_T_FMT " with a contract.", id);
}

sr_error *sr_access_customer(const sr_call *call, int64_t id, apr_pool_t *pool)
{
    return sr_principal_reaches(&call->principal, id) ? sr_catch_up_customer(call->shop, id, pool)
                                                      : sr_customer_not_found(id, pool);
}

sr_error *sr_access_shop(const sr_call *call, apr_pool_t *pool)
{
    return sr_is_shopper(&call->principal)
               ? sr_fail(pool, SR_FORBIDDEN, "A customer can reach only their own subscriptions.")
               : NULL;
}

sr_error *sr_access_groups(const sr_call *call, int64_t stored_id, apr_pool_t *pool)
{
    const sr_shop *shop = call->shop;
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_catch_up_groups(shop, pool));
    return stored_id && shop->backend->fetch_group
               ? shop->backend->fetch_group(shop, stored_id, pool)
               : NULL;
}

sr_error *sr_access_snapshot(const sr_call *call, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    SR_TRY(sr_access_shop(call, pool));
    return sr_snapshot_of_shop(call->shop->store, call->shop->domain, work, baton, pool);
}
