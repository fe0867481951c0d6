#include "service/skips.h"

sr_error *sr_skip_for_next_order(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool)
{
    (void)answer, (void)call, (void)request;
    return sr_fail(pool, SR_SKIPS_NOT_ENABLED, "The shop does not allow skips.");
}

sr_error *sr_order_check_open(sr_db *db, const char *shop, const sr_rules *rules,
                              int64_t contract_id, apr_pool_t *pool)
{
    (void)db, (void)shop, (void)rules, (void)contract_id, (void)pool;
    return NULL;
}
