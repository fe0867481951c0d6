#include "service/import/importer.h"

static bool has(const json_t *json, const char *name)
{
    return json_object_get(json, name) != NULL;
}

sr_record_kind sr_record_kind_of(const json_t *json)
{
    if (has(json, "lines") || has(json, "__parentId"))
        return SR_RECORD_CONTRACT;
    if (has(json, "billingDate"))
        return SR_RECORD_ATTEMPT;
    if (has(json, "billingAttemptId"))
        return has(json, "variantId") ? SR_RECORD_ONE_OFF : SR_RECORD_ATTEMPT;
    if (has(json, "groupName") || has(json, "subscriptionPlans") ||
        (has(json, "productIds") && has(json, "variantIds")))
        return SR_RECORD_GROUP;
    return SR_RECORD_CONTRACT;
}

sr_error *sr_refuse_list_row(const json_t *json, apr_pool_t *pool)
{
    if (sr_json_get(json, "lines") ||
        (!has(json, "subscriptionContractId") && !has(json, "contractDetailsJSON")))
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY,
                   "this is a row of subscription-contract-details, which has no discounts or "
                   "line ids that we can rely on; read each contract from "
                   "subscription-contracts/contract-external/{id} and import those");
}
