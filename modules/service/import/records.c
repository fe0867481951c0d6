#include "domain/contract/anonymity.h"
#include <apr_strings.h>

#include "service/bulk/returns.h"
#include "service/import/importer.h"
#include "store/tables/billing.h"
#include "store/tables/catalog.h"
#include "store/tables/shops.h"

static sr_error *check_same_contract(const sr_billing_head *stored, int64_t contract_id,
                                     apr_pool_t *pool)
{
    if (stored->contract_id == 0 || stored->contract_id == contract_id)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "this id already belongs to contract %" APR_INT64_T_FMT,
                   stored->contract_id);
}

static sr_error *load_head(sr_billing_head *head, const sr_importer *importer, sr_record_kind kind,
                           int64_t id, apr_pool_t *pool)
{
    if (importer->staging)
        return sr_staging_head_load(head, importer->staging, importer->shop, kind, id, pool);
    return sr_record_head_load(head, importer->db, importer->shop, kind, id, pool);
}

static sr_error *load_contract_head(sr_billing_head *head, const sr_importer *importer, int64_t id,
                                    apr_pool_t *pool)
{
    SR_TRY(load_head(head, importer, SR_RECORD_CONTRACT, id, pool));
    if (head->contract_id)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY,
                   "contractId %" APR_INT64_T_FMT " is not a contract of the shop", id);
}

static sr_error *stage(const sr_importer *importer, sr_record_kind kind, int64_t id,
                       int64_t contract_id, apr_time_t updated_at, const json_t *json,
                       apr_pool_t *pool)
{
    sr_staged_record record = {.shop = importer->shop,
                               .contract_id = contract_id,
                               .kind = kind,
                               .body = sr_json_dump(json, pool)};
    return sr_staging_add(importer->staging, record, id, updated_at, pool);
}

static sr_error *strip_if_erased(const char **members, sr_importer *importer, const char *name,
                                 int64_t id, bool is_erased, apr_pool_t *pool)
{
    const sr_rules *rules = NULL;
    if (!is_erased || importer->import->is_forced)
        return NULL;
    SR_TRY(sr_shop_rules(&rules, importer->db, importer->shop, NULL, pool));
    const char *left = sr_anonymous_members(*members, rules, pool);
    if (strcmp(left, *members) != 0)
        sr_import_warn(importer, pool, "%s %" APR_INT64_T_FMT ": " SR_STRIPPED_WARNING, name, id);
    *members = left;
    return NULL;
}

/* Orders name no customer, so only their contract can bring one back. One that was erased when the
 * contract was someone else's needs a later date. */
static bool stays_erased(const sr_billing_head *parent, const sr_billing_head *stored,
                         apr_time_t updated_at)
{
    return parent->is_of_erased_contract ||
           (stored->is_erased && !sr_outdates_erasure(updated_at, stored->updated_at));
}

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
        sr_remark(&importer->import->skipped, apr_psprintf(pool,
                                                           "billing attempt %" APR_INT64_T_FMT
                                                           ": it has succeeded, and only a later "
                                                           "updatedAt can take that back",
                                                           attempt->id));
    return NULL;
}

static sr_error *import_attempt(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_attempt attempt;
    sr_billing_head contract;
    sr_billing_head stored;
    SR_TRY(sr_attempt_read(&attempt, json, pool));
    SR_TRY(load_contract_head(&contract, importer, attempt.contract_id, pool));
    SR_TRY(load_head(&stored, importer, SR_RECORD_ATTEMPT, attempt.id, pool));
    SR_TRY(check_same_contract(&stored, attempt.contract_id, pool));
    if (importer->staging)
        return stage(importer, SR_RECORD_ATTEMPT, attempt.id, attempt.contract_id,
                     attempt.updated_at, json, pool);
    sr_warn_of_spellings(importer, SR_RECORD_ATTEMPT, attempt.id, json, pool);
    bool is_replayed = false;
    SR_TRY(check_for_replay(&is_replayed, importer, &attempt, &stored, pool));
    if (is_replayed || !sr_import_admit(importer, SR_RECORD_ATTEMPT, attempt.id, attempt.updated_at,
                                        stored.updated_at, false, pool))
        return NULL;
    SR_TRY(strip_if_erased(&attempt.members, importer, "billing attempt", attempt.id,
                           stays_erased(&contract, &stored, attempt.updated_at), pool));
    bool is_unchanged = false;
    if (stored.contract_id && stored.updated_at == attempt.updated_at)
        SR_TRY(
            sr_attempt_is_unchanged(&is_unchanged, importer->db, importer->shop, &attempt, pool));
    if (!sr_import_writes(importer, !is_unchanged))
        return NULL;
    sr_attempt_news news = sr_attempt_news_of(&attempt, &stored.attempt, apr_time_now());
    SR_TRY(sr_attempt_put(importer->db, importer->shop, &attempt, &news, pool));
    return contract.has_skips ? sr_import_attempt_for_skips(importer, &attempt, &news, pool) : NULL;
}

static sr_error *import_one_off(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_one_off one_off;
    sr_billing_head attempt;
    sr_billing_head stored;
    SR_TRY(sr_one_off_read(&one_off, json, pool));
    SR_TRY(load_head(&attempt, importer, SR_RECORD_ATTEMPT, one_off.attempt_id, pool));
    if (attempt.contract_id != one_off.contract_id)
        return sr_fail(pool, SR_INVALID_BODY,
                       "billingAttemptId %" APR_INT64_T_FMT
                       " is not a billing attempt of contract %" APR_INT64_T_FMT,
                       one_off.attempt_id, one_off.contract_id);
    SR_TRY(load_head(&stored, importer, SR_RECORD_ONE_OFF, one_off.id, pool));
    SR_TRY(check_same_contract(&stored, one_off.contract_id, pool));
    if (importer->staging)
        return stage(importer, SR_RECORD_ONE_OFF, one_off.id, one_off.contract_id,
                     one_off.updated_at, json, pool);
    sr_warn_of_spellings(importer, SR_RECORD_ONE_OFF, one_off.id, json, pool);
    if (!sr_import_admit(importer, SR_RECORD_ONE_OFF, one_off.id, one_off.updated_at,
                         stored.updated_at, stored.is_removed, pool))
        return NULL;
    if (stored.is_removed)
        sr_import_warn(importer, pool,
                       "one-off %" APR_INT64_T_FMT " had been removed here, and is back",
                       one_off.id);
    SR_TRY(strip_if_erased(&one_off.members, importer, "one-off", one_off.id,
                           stays_erased(&attempt, &stored, one_off.updated_at), pool));
    bool is_unchanged = false;
    if (stored.contract_id && stored.updated_at == one_off.updated_at)
        SR_TRY(
            sr_one_off_is_unchanged(&is_unchanged, importer->db, importer->shop, &one_off, pool));
    if (!sr_import_writes(importer, !is_unchanged))
        return NULL;
    SR_TRY(sr_one_off_put(importer->db, importer->shop, &one_off, pool));
    return stored.is_removed ? sr_tell_jobs_of_one_off(importer->db, importer->shop, &one_off, pool)
                             : NULL;
}

static bool differs(const sr_catalog_entry *stored, apr_time_t updated_at, const sr_buffer *text)
{
    return stored->updated_at != updated_at || !sr_text_equal(stored->json, text->data);
}

static sr_error *import_group(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_db *db = importer->db;
    sr_group group;
    sr_catalog_entry stored;
    sr_group_selector removed = {0};
    SR_TRY(sr_group_read(&group, json, pool));
    if (importer->staging)
        return stage(importer, SR_RECORD_GROUP, group.id, 0, 0, json, pool);
    SR_TRY(sr_catalog_load(&stored, db, importer->shop, SR_GROUPS, group.id, pool));
    SR_TRY(sr_group_tombstones_load(&removed.ids, db, importer->shop, group.id, pool));
    bool has_tombstones = sr_member_count(removed.ids) > 0;
    sr_group without = group;
    int restored = sr_member_count(sr_group_remove(&without, &removed, NULL, pool));
    sr_warn_of_spellings(importer, SR_RECORD_GROUP, group.id, json, pool);
    if (!sr_import_admit(importer, SR_RECORD_GROUP, group.id, group.updated_at, stored.updated_at,
                         restored > 0, pool))
        return NULL;
    if (restored > 0)
        sr_import_warn(importer, pool,
                       "group %" APR_INT64_T_FMT ": %d of its products and variants had been "
                       "removed here, and %s back",
                       group.id, restored, restored == 1 ? "is" : "are");
    sr_buffer *text = sr_buffer_make(pool, 1023);
    sr_put_group(text, &group);
    bool forgets = restored > 0 || (importer->import->is_forced && has_tombstones);
    if (!sr_import_writes(importer, forgets || differs(&stored, group.updated_at, text)))
        return NULL;
    if (forgets)
        SR_TRY(sr_group_tombstones_clear(db, importer->shop, group.id, pool));
    if (restored > 0)
        SR_TRY(sr_tell_jobs_of_group(db, importer->shop, &group, pool));
    return sr_group_save(db, importer->shop, &group, pool);
}

static sr_error *import_collection(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_collection collection;
    sr_catalog_entry stored;
    SR_TRY(sr_collection_read(&collection, json, pool));
    if (importer->staging)
        return stage(importer, SR_RECORD_COLLECTION, collection.id, 0, 0, json, pool);
    SR_TRY(sr_catalog_load(&stored, importer->db, importer->shop, SR_COLLECTIONS, collection.id,
                           pool));
    sr_warn_of_spellings(importer, SR_RECORD_COLLECTION, collection.id, json, pool);
    if (!sr_import_admit(importer, SR_RECORD_COLLECTION, collection.id, collection.updated_at,
                         stored.updated_at, false, pool))
        return NULL;
    sr_buffer *text = sr_buffer_make(pool, 1023);
    sr_put_collection(text, &collection);
    if (!sr_import_writes(importer, differs(&stored, collection.updated_at, text)))
        return NULL;
    return sr_catalog_put(importer->db, importer->shop, SR_COLLECTIONS, collection.id,
                          (sr_catalog_entry){collection.updated_at, text->data}, pool);
}

static sr_error *import_skips(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_skips_record record;
    SR_TRY(sr_skips_record_read(&record, json, pool));
    SR_TRY(load_contract_head(&(sr_billing_head){0}, importer, record.contract_id, pool));
    if (importer->staging)
        return stage(importer, SR_RECORD_SKIPS, record.contract_id, record.contract_id, 0, json,
                     pool);
    return sr_import_skips(importer, &record, pool);
}

sr_error *sr_import_record(sr_importer *importer, sr_record_kind kind, const json_t *json,
                           apr_pool_t *pool)
{
    static sr_error *(*const IMPORTERS[SR_RECORD_KINDS])(
        sr_importer *, const json_t *, apr_pool_t *) = {sr_import_contract, import_attempt,
                                                        import_one_off,     import_group,
                                                        import_collection,  import_skips};
    importer->tally->has_known_data = true;
    if (kind != SR_RECORD_CONTRACT && sr_json_get(json, "ifMatch"))
        return sr_fail(pool, SR_INVALID_BODY, "ifMatch is for contracts; only they have an ETag");
    return IMPORTERS[kind](importer, json, pool);
}
