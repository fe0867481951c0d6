#include "service/skips.h"

#include "store/tables/billing.h"

sr_error *sr_skip_for_next_order(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool)
{
    (void)answer, (void)call, (void)request;
    return sr_fail(pool, SR_SKIPS_NOT_ENABLED, "The shop does not allow skips.");
}

sr_error *sr_order_check_open(sr_db *db, const char *shop, const sr_rules *rules,
                              int64_t contract_id, apr_pool_t *pool)
{
    bool is_closed = false;
    if (rules->allows_skips)
        SR_TRY(sr_order_is_closed(&is_closed, db, shop, contract_id, apr_time_now(), pool));
    return is_closed ? sr_order_closed(contract_id, pool) : NULL;
}
