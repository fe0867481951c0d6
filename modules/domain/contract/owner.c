#include "domain/contract/owner.h"

#include "base/id.h"
#include "base/json/fields.h"

/* A bare number in `id` could be anything's, so there only a gid counts. */
static int64_t find(const json_t *record, const char *const paths[2], const char *type,
                    apr_pool_t *pool)
{
    record = json_is_array(record) ? json_array_get(record, 0) : record;
    const char *own_id = sr_json_text(record, "id");
    if (own_id && sr_gid_tail(own_id, type))
        return sr_field_id_or_zero(record, "id", type, pool);
    int64_t id = sr_field_id_or_zero(record, paths[0], type, pool);
    return id ? id : sr_field_id_or_zero(record, paths[1], type, pool);
}

int64_t sr_customer_in(const json_t *record, apr_pool_t *pool)
{
    return find(record, (const char *const[]){"customer.id", "customerId"}, "Customer", pool);
}

int64_t sr_contract_in(const json_t *record, apr_pool_t *pool)
{
    return find(record, (const char *const[]){"subscriptionContractId", "contractId"},
                "SubscriptionContract", pool);
}
