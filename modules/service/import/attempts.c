#include <apr_strings.h>

#include "domain/contract/read_parts.h"
#include "service/import/record_steps.h"
#include "service/import/rows/row_mark.h"
#include "store/tables/shops.h"

/* Pushed again, the steps of a paid order would reopen it, and use up the next order's skips. */
static sr_error *check_for_replay(bool *is_replayed, sr_importer *importer,
                                  const sr_attempt *attempt, const sr_billing_head *stored,
                                  apr_pool_t *pool)
{
    const sr_rules *rules = NULL;
    if (importer->import->is_forced || !sr_attempt_undoes_success(attempt, &stored->attempt))
        return NULL;
    SR_TRY(sr_shop_rules(&rules, importer->db, importer->shop, NULL, pool));
    *is_replayed = rules->allows_skips;
    if (*is_replayed)
        sr_remark(&importer->import->skipped,
                  apr_psprintf(pool,
                               "billing attempt %" APR_INT64_T_FMT
                               ": it has succeeded, and only a later updatedAt can change that",
                               attempt->id));
    return NULL;
}

/* A table's rows are often stamped with the time of the export, which says nothing of the charge.
 */
static bool row_reverses_success(sr_importer *importer, const sr_attempt *attempt,
                                 const sr_billing_head *stored, apr_pool_t *pool)
{
    const char *status = stored->attempt.status;
    bool is_paid = sr_text_equal(status, "SUCCESS") || sr_text_equal(status, "REFUNDED");
    if (importer->import->is_forced || !is_paid || strcmp(attempt->status, "SUCCESS") == 0 ||
        strcmp(attempt->status, status) == 0)
        return false;
    sr_remark(&importer->import->skipped,
              apr_psprintf(pool,
                           "billing attempt %" APR_INT64_T_FMT
                           ": it has succeeded, and a CSV row can change that only with force",
                           attempt->id));
    return true;
}

/* A row leaves the stored attempt's other fields as they are. */
static sr_error *lay_row_over_stored(sr_attempt *attempt, const sr_importer *importer,
                                     const json_t *row, bool is_stored, apr_pool_t *pool)
{
    const char *members = "";
    if (is_stored)
        SR_TRY(sr_attempt_members_load(&members, importer->db, importer->shop, attempt->id, pool));
    json_t *whole = sr_object_without(sr_json_from_members(members, pool), "", pool);
    if (!sr_json_get(row, "updatedAt"))
        json_object_del(whole, "updatedAt");
    json_object_update(whole, sr_object_without(row, SR_ROW_MARK, pool));
    return sr_attempt_read(attempt, whole, pool);
}

sr_error *sr_import_attempt(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_attempt attempt;
    sr_billing_head contract;
    sr_billing_head stored;
    SR_TRY(sr_attempt_read(&attempt, json, pool));
    SR_TRY(sr_import_contract_head(&contract, importer, attempt.contract_id, pool));
    SR_TRY(sr_import_head(&stored, importer, SR_RECORD_ATTEMPT, attempt.id, pool));
    SR_TRY(sr_check_record_owner(&stored, attempt.contract_id, pool));
    if (importer->staging)
        return sr_import_stage(importer, SR_RECORD_ATTEMPT, attempt.id, attempt.contract_id, json,
                               pool);
    sr_warn_of_spellings(importer, SR_RECORD_ATTEMPT, attempt.id, json, pool);
    bool is_row = sr_json_get(json, SR_ROW_MARK) != NULL;
    if (is_row && row_reverses_success(importer, &attempt, &stored, pool))
        return NULL;
    if (is_row)
        SR_TRY(lay_row_over_stored(&attempt, importer, json, stored.contract_id != 0, pool));
    bool is_replayed = false;
    SR_TRY(check_for_replay(&is_replayed, importer, &attempt, &stored, pool));
    if (is_replayed || !sr_import_admit(importer, SR_RECORD_ATTEMPT, attempt.id, attempt.updated_at,
                                        stored.updated_at, false, pool))
        return NULL;
    SR_TRY(sr_strip_if_erased(&attempt.members, importer, "billing attempt", attempt.id,
                              sr_stays_erased(&contract, &stored, attempt.updated_at), pool));
    bool is_unchanged = false;
    if (stored.contract_id && stored.updated_at == attempt.updated_at)
        SR_TRY(
            sr_attempt_is_unchanged(&is_unchanged, importer->db, importer->shop, &attempt, pool));
    if (!sr_import_writes(importer, attempt.contract_id, !is_unchanged))
        return NULL;
    sr_attempt_news news = sr_attempt_news_of(&attempt, &stored.attempt, apr_time_now());
    SR_TRY(sr_attempt_put(importer->db, importer->shop, &attempt, &news, pool));
    return contract.has_skips ? sr_import_attempt_for_skips(importer, &attempt, &news, pool) : NULL;
}
