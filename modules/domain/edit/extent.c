#include "domain/edit/extent.h"

sr_error *sr_extent_check_customer(const sr_extent *extent, int64_t customer_id, apr_pool_t *pool)
{
    if (!extent->customer_id || extent->customer_id == customer_id)
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER,
                   "The parameter customerId is %" APR_INT64_T_FMT
                   ", and the contract is not that customer's.",
                   extent->customer_id);
}

sr_error *sr_extent_check_quantity(const sr_extent *extent, int64_t quantity, apr_pool_t *pool)
{
    if (!extent->has_quantity || extent->quantity == quantity)
        return NULL;
    return sr_fail(pool, SR_INVALID_PARAMETER,
                   "The parameter quantity is %" APR_INT64_T_FMT
                   ", but a removal takes the whole quantity, which is %" APR_INT64_T_FMT ".",
                   extent->quantity, quantity);
}

sr_error *sr_extent_check_lines(const sr_extent *extent, const sr_contract *contract,
                                const char *const *line_ids, int count, apr_pool_t *pool)
{
    for (int i = 0; extent->has_quantity && i < count; i++) {
        int line = sr_contract_find_line(contract, line_ids[i]);
        if (line != SR_UNKNOWN)
            SR_TRY(
                sr_extent_check_quantity(extent, contract->document->lines[line].quantity, pool));
    }
    return NULL;
}
