#include <apr_strings.h>

#include "base/timestamp.h"
#include "domain/contract_read.h"
#include "service/import/importer.h"
#include "store/catalog.h"
#include "store/contracts.h"
#include "store/shops.h"

static const char *const KIND_NAMES[SR_RECORD_KINDS] = {"contract", "billing attempt", "one-off",
                                                        "group", "collection"};

/* Counts the record as imported or as skipped. Without an updatedAt a record cannot be told to be
 * late; only a contract, which always has one, is then held back to be safe. */
static bool admit(sr_importer *importer, sr_record_kind kind, int64_t id, apr_time_t updated_at,
                  apr_time_t stored_at, apr_pool_t *pool)
{
    sr_import *import = importer->import;
    if (import->is_forced || updated_at >= stored_at ||
        (updated_at == 0 && kind != SR_RECORD_CONTRACT)) {
        import->imported[kind]++;
        return true;
    }
    sr_remark(&import->skipped,
              apr_psprintf(pool,
                           "%s %" APR_INT64_T_FMT ": its updatedAt (%s) is older than the "
                           "stored %s",
                           KIND_NAMES[kind], id,
                           updated_at ? sr_time_text(updated_at, pool) : "missing",
                           sr_time_text(stored_at, pool)));
    return false;
}

static void warn_of_line(sr_importer *importer, const sr_document *document, int line,
                         const char *concern, apr_pool_t *pool)
{
    sr_remark(&importer->import->warnings,
              apr_psprintf(pool, "contract %" APR_INT64_T_FMT ", lines[%d]: %s", document->id, line,
                           concern));
}

static sr_error *warn_of_oddities(sr_importer *importer, const sr_document *document,
                                  apr_pool_t *pool)
{
    const sr_rules *rules = NULL;
    SR_TRY(sr_shop_rules(&rules, importer->db, importer->shop, NULL, pool));
    const sr_line_kind *kinds = sr_line_kinds(document, rules, pool);
    const char *warned_ref = NULL;
    for (int i = 0; i < document->line_count; i++) {
        const sr_line_price *price = &document->lines[i].imported_price;
        if (kinds[i].box_ref && !kinds[i].box && !sr_text_equal(warned_ref, kinds[i].box_ref)) {
            warned_ref = kinds[i].box_ref;
            warn_of_line(importer, document, i,
                         apr_psprintf(pool, "the shop defines no box \"%s\", so it has no bounds",
                                      sr_text_excerpt(warned_ref, pool)),
                         pool);
        }
        if (kinds[i].has_unreadable_commitment)
            warn_of_line(importer, document, i,
                         apr_psprintf(pool, "%s is not a whole number, so it binds nothing",
                                      rules->min_cycles_key),
                         pool);
        for (int j = 0; j < price->allocation_count; j++) {
            if (price->allocations[j].discount == SR_UNKNOWN)
                warn_of_line(importer, document, i,
                             "an allocation names a discount that is not among the contract's, so "
                             "the next removal will reprice the line without it",
                             pool);
        }
    }
    return NULL;
}

static sr_error *import_contract(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_document *document = NULL;
    sr_contract_head head;
    SR_TRY(sr_document_read(&document, json, pool));
    SR_TRY(sr_contract_head_load(&head, importer->db, importer->shop, document->id, pool));
    if (!admit(importer, SR_RECORD_CONTRACT, document->id, document->updated_at, head.updated_at,
               pool))
        return NULL;
    SR_TRY(warn_of_oddities(importer, document, pool));
    return sr_contract_put(&head, importer->db, importer->shop, document, "", pool);
}

static sr_error *check_same_contract(const sr_order_head *stored, int64_t contract_id,
                                     apr_pool_t *pool)
{
    if (stored->contract_id == 0 || stored->contract_id == contract_id)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "this id already belongs to contract %" APR_INT64_T_FMT,
                   stored->contract_id);
}

static sr_error *import_attempt(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_attempt attempt;
    sr_contract_head contract;
    sr_order_head stored;
    SR_TRY(sr_attempt_read(&attempt, json, pool));
    SR_TRY(
        sr_contract_head_load(&contract, importer->db, importer->shop, attempt.contract_id, pool));
    if (!contract.row)
        return sr_fail(pool, SR_INVALID_BODY,
                       "contractId %" APR_INT64_T_FMT " is not a contract of the shop",
                       attempt.contract_id);
    SR_TRY(sr_attempt_head_load(&stored, importer->db, importer->shop, attempt.id, pool));
    SR_TRY(check_same_contract(&stored, attempt.contract_id, pool));
    if (!admit(importer, SR_RECORD_ATTEMPT, attempt.id, attempt.updated_at, stored.updated_at,
               pool))
        return NULL;
    return sr_attempt_put(importer->db, importer->shop, &attempt, pool);
}

static sr_error *import_one_off(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_one_off one_off;
    sr_order_head attempt;
    sr_order_head stored;
    SR_TRY(sr_one_off_read(&one_off, json, pool));
    SR_TRY(sr_attempt_head_load(&attempt, importer->db, importer->shop, one_off.attempt_id, pool));
    if (attempt.contract_id != one_off.contract_id)
        return sr_fail(pool, SR_INVALID_BODY,
                       "billingAttemptId %" APR_INT64_T_FMT
                       " is not a billing attempt of contract %" APR_INT64_T_FMT,
                       one_off.attempt_id, one_off.contract_id);
    SR_TRY(sr_one_off_head_load(&stored, importer->db, importer->shop, one_off.id, pool));
    SR_TRY(check_same_contract(&stored, one_off.contract_id, pool));
    if (!admit(importer, SR_RECORD_ONE_OFF, one_off.id, one_off.updated_at, stored.updated_at,
               pool))
        return NULL;
    return sr_one_off_put(importer->db, importer->shop, &one_off, pool);
}

static sr_error *put_in_catalog(sr_importer *importer, sr_record_kind kind, int64_t id,
                                sr_catalog_entry entry, apr_pool_t *pool)
{
    const char *table = kind == SR_RECORD_GROUP ? SR_GROUPS : SR_COLLECTIONS;
    sr_catalog_entry stored;
    SR_TRY(sr_catalog_load(&stored, importer->db, importer->shop, table, id, pool));
    if (!admit(importer, kind, id, entry.updated_at, stored.updated_at, pool))
        return NULL;
    return sr_catalog_put(importer->db, importer->shop, table, id, entry, pool);
}

static sr_error *import_group(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_group group;
    sr_buffer *text = sr_buffer_make(pool, 1023);
    SR_TRY(sr_group_read(&group, json, pool));
    sr_put_group(text, &group);
    return put_in_catalog(importer, SR_RECORD_GROUP, group.id,
                          (sr_catalog_entry){group.updated_at, text->data}, pool);
}

static sr_error *import_collection(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_collection collection;
    sr_buffer *text = sr_buffer_make(pool, 1023);
    SR_TRY(sr_collection_read(&collection, json, pool));
    sr_put_collection(text, &collection);
    return put_in_catalog(importer, SR_RECORD_COLLECTION, collection.id,
                          (sr_catalog_entry){collection.updated_at, text->data}, pool);
}

sr_error *sr_import_record(sr_importer *importer, sr_record_kind kind, const json_t *json,
                           apr_pool_t *pool)
{
    static sr_error *(*const IMPORTERS[SR_RECORD_KINDS])(sr_importer *, const json_t *,
                                                         apr_pool_t *) = {
        import_contract, import_attempt, import_one_off, import_group, import_collection};
    return IMPORTERS[kind](importer, json, pool);
}
