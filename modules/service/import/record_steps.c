#include "service/import/record_steps.h"

#include "domain/contract/anonymity.h"
#include "store/tables/shops.h"

sr_error *sr_check_record_owner(const sr_billing_head *stored, int64_t contract_id,
                                apr_pool_t *pool)
{
    if (stored->contract_id == 0 || stored->contract_id == contract_id)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "this id already belongs to contract %" APR_INT64_T_FMT,
                   stored->contract_id);
}

sr_error *sr_import_head(sr_billing_head *head, const sr_importer *importer, sr_record_kind kind,
                         int64_t id, apr_pool_t *pool)
{
    if (importer->staging)
        return sr_staging_head_load(head, importer->staging, importer->shop, kind, id, pool);
    return sr_record_head_load(head, importer->db, importer->shop, kind, id, pool);
}

sr_error *sr_import_contract_head(sr_billing_head *head, const sr_importer *importer, int64_t id,
                                  apr_pool_t *pool)
{
    SR_TRY(sr_import_head(head, importer, SR_RECORD_CONTRACT, id, pool));
    if (head->contract_id)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY,
                   "contractId %" APR_INT64_T_FMT " is not a contract of the shop", id);
}

sr_error *sr_import_stage(const sr_importer *importer, sr_record_kind kind, int64_t id,
                          int64_t contract_id, const json_t *json, apr_pool_t *pool)
{
    sr_staged_record record = {.shop = importer->shop,
                               .contract_id = contract_id,
                               .kind = kind,
                               .body = sr_json_dump(json, pool)};
    return sr_staging_add(importer->staging, record, id, &importer->origin, pool);
}

sr_error *sr_strip_if_erased(const char **members, sr_importer *importer, const char *name,
                             int64_t id, bool is_erased, apr_pool_t *pool)
{
    const sr_rules *rules = NULL;
    if (!is_erased || importer->import->is_forced)
        return NULL;
    SR_TRY(sr_shop_rules(&rules, importer->db, importer->shop, NULL, pool));
    const char *left = sr_anonymous_members(*members, rules, pool);
    if (strcmp(left, *members) != 0)
        sr_import_warn(importer, SR_WARN_ERASED_CUSTOMER, pool,
                       "%s %" APR_INT64_T_FMT ": " SR_STRIPPED_WARNING, name, id);
    *members = left;
    return NULL;
}

/* Orders name no customer, so only their contract can bring one back. One that was erased when the
 * contract was someone else's needs a later date. */
bool sr_stays_erased(const sr_billing_head *parent, const sr_billing_head *stored,
                     apr_time_t updated_at)
{
    return parent->is_of_erased_contract ||
           (stored->is_erased && !sr_outdates_erasure(updated_at, stored->updated_at));
}
