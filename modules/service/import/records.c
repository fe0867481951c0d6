#include <apr_strings.h>

#include "service/bulk/returns.h"
#include "service/import/record_steps.h"
#include "store/tables/billing.h"
#include "store/tables/catalog.h"
#include "store/tables/pushes.h"

/* Without a cursor its time says so, since an edit moves that on. */
static sr_error *keep_later_edit(bool *is_kept, sr_importer *importer, const sr_one_off *one_off,
                                 apr_pool_t *pool)
{
    apr_array_header_t *changes = NULL;
    if (importer->import->position == SR_NO_POSITION)
        return NULL;
    SR_TRY(sr_past_changes_load(&changes, importer->db, importer->shop, one_off->contract_id,
                                sr_import_horizon(importer->import, 0), pool));
    *is_kept = sr_has_later_one_off_edit(changes, one_off, pool);
    if (!*is_kept)
        return NULL;
    importer->import->imported[SR_RECORD_ONE_OFF]++;
    sr_import_warn(importer, SR_WARN_EDIT_KEPT, pool,
                   "one-off %" APR_INT64_T_FMT
                   " had been changed or removed here, and that edit is kept",
                   one_off->id);
    return NULL;
}

static sr_error *import_one_off(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_one_off one_off;
    sr_billing_head attempt;
    sr_billing_head stored;
    SR_TRY(sr_one_off_read(&one_off, json, pool));
    SR_TRY(sr_import_head(&attempt, importer, SR_RECORD_ATTEMPT, one_off.attempt_id, pool));
    if (attempt.contract_id != one_off.contract_id)
        return sr_fail(pool, SR_INVALID_BODY,
                       "billingAttemptId %" APR_INT64_T_FMT
                       " is not a billing attempt of contract %" APR_INT64_T_FMT,
                       one_off.attempt_id, one_off.contract_id);
    SR_TRY(sr_import_head(&stored, importer, SR_RECORD_ONE_OFF, one_off.id, pool));
    SR_TRY(sr_check_record_owner(&stored, one_off.contract_id, pool));
    if (importer->staging)
        return sr_import_stage(importer, SR_RECORD_ONE_OFF, one_off.id, one_off.contract_id, json,
                               pool);
    sr_warn_of_spellings(importer, SR_RECORD_ONE_OFF, one_off.id, json, pool);
    bool is_kept = false;
    if (stored.contract_id)
        SR_TRY(keep_later_edit(&is_kept, importer, &one_off, pool));
    if (is_kept ||
        !sr_import_admit(importer, SR_RECORD_ONE_OFF, one_off.id, one_off.updated_at,
                         stored.updated_at,
                         stored.is_removed && importer->import->position == SR_NO_POSITION, pool))
        return NULL;
    if (stored.is_removed)
        sr_import_warn(importer, SR_WARN_EDIT_REVERSED, pool,
                       "one-off %" APR_INT64_T_FMT " had been removed here, and is back",
                       one_off.id);
    SR_TRY(sr_strip_if_erased(&one_off.members, importer, "one-off", one_off.id,
                              sr_stays_erased(&attempt, &stored, one_off.updated_at), pool));
    bool is_unchanged = false;
    if (stored.contract_id && stored.updated_at == one_off.updated_at)
        SR_TRY(
            sr_one_off_is_unchanged(&is_unchanged, importer->db, importer->shop, &one_off, pool));
    if (!sr_import_writes(importer, one_off.contract_id, !is_unchanged))
        return NULL;
    SR_TRY(sr_one_off_put(importer->db, importer->shop, &one_off, pool));
    return stored.is_removed ? sr_tell_jobs_of_one_off(importer->db, importer->shop, &one_off, pool)
                             : NULL;
}

static bool differs(const sr_catalog_entry *stored, apr_time_t updated_at, const sr_buffer *text)
{
    return stored->updated_at != updated_at || !sr_text_equal(stored->json, text->data);
}

typedef struct group_arrival {
    sr_group group;
    sr_catalog_entry stored;
    apr_time_t last_push;
    sr_group_selector removed; /* all that is remembered */
    sr_group_selector held;
} group_arrival;

/* An undated group without a cursor is taken as it is. */
static sr_error *merge_group(group_arrival *work, sr_importer *importer, apr_pool_t *pool)
{
    sr_group *group = &work->group;
    sr_horizon horizon = sr_import_horizon(importer->import, group->updated_at);
    apr_array_header_t *changes = NULL;
    SR_TRY(sr_group_tombstones_load(&work->removed.ids, importer->db, importer->shop, group->id,
                                    pool));
    work->held.ids = (sr_member_ids){apr_array_make(pool, 0, sizeof(int64_t)),
                                     apr_array_make(pool, 0, sizeof(int64_t))};
    if (sr_member_count(work->removed.ids) == 0 || importer->import->is_forced ||
        (horizon.position == SR_NO_POSITION && !horizon.time))
        return NULL;
    SR_TRY(sr_past_changes_load(&changes, importer->db, importer->shop, -group->id, horizon, pool));
    bool holds_all = sr_repeats_time(horizon, work->last_push) ||
                     sr_has_untraced_edit(changes, work->stored.updated_at, horizon);
    work->held.ids =
        holds_all ? work->removed.ids : sr_later_members(changes, work->removed.ids, pool);
    int kept = sr_member_count(sr_group_remove(group, &work->held, NULL, pool));
    if (kept > 0)
        sr_import_warn(importer, SR_WARN_EDIT_KEPT, pool,
                       "group %" APR_INT64_T_FMT ": %d of its products and variants had been "
                       "removed here, and stay%s removed",
                       group->id, kept, kept == 1 ? "s" : "");
    return NULL;
}

static sr_error *store_group(group_arrival *work, sr_importer *importer, apr_pool_t *pool)
{
    sr_db *db = importer->db;
    sr_group *group = &work->group;
    sr_group without = *group;
    apr_time_t pushed_at = group->updated_at;
    int restored = sr_member_count(sr_group_remove(&without, &work->removed, NULL, pool));
    if (restored > 0)
        sr_import_warn(importer, SR_WARN_EDIT_REVERSED, pool,
                       "group %" APR_INT64_T_FMT ": %d of its products and variants had been "
                       "removed here, and %s back",
                       group->id, restored, restored == 1 ? "is" : "are");
    if (sr_member_count(work->held.ids) > 0 && work->stored.updated_at > pushed_at)
        group->updated_at = work->stored.updated_at;
    sr_buffer *text = sr_buffer_make(pool, 1023);
    sr_put_group(text, group);
    bool forgets =
        restored > 0 || (importer->import->is_forced && sr_member_count(work->removed.ids) > 0);
    if (!sr_import_writes(importer, -group->id,
                          forgets || pushed_at != work->last_push ||
                              differs(&work->stored, group->updated_at, text)))
        return NULL;
    if (forgets) {
        SR_TRY(sr_group_tombstones_clear(db, importer->shop, group->id, pool));
        SR_TRY(sr_group_tombstones_add(db, importer->shop, group->id, work->held.ids, pool));
    }
    if (restored > 0)
        SR_TRY(sr_tell_jobs_of_group(db, importer->shop, group, pool));
    SR_TRY(sr_group_save(db, importer->shop, group, pool));
    return sr_group_note_push(db, importer->shop, group->id, pushed_at, pool);
}

static sr_error *import_group(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    group_arrival work = {0};
    SR_TRY(sr_group_read(&work.group, json, pool));
    int64_t id = work.group.id;
    if (importer->staging)
        return sr_import_stage(importer, SR_RECORD_GROUP, id, 0, json, pool);
    SR_TRY(sr_catalog_load(&work.stored, importer->db, importer->shop, SR_GROUPS, id, pool));
    work.last_push = work.stored.updated_at;
    SR_TRY(sr_group_last_push(&work.last_push, importer->db, importer->shop, id, pool));
    sr_warn_of_spellings(importer, SR_RECORD_GROUP, id, json, pool);
    if (!sr_import_admit(importer, SR_RECORD_GROUP, id, work.group.updated_at, work.last_push,
                         false, pool))
        return NULL;
    SR_TRY(merge_group(&work, importer, pool));
    return store_group(&work, importer, pool);
}

static sr_error *import_collection(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_collection collection;
    sr_catalog_entry stored;
    SR_TRY(sr_collection_read(&collection, json, pool));
    if (importer->staging)
        return sr_import_stage(importer, SR_RECORD_COLLECTION, collection.id, 0, json, pool);
    SR_TRY(sr_catalog_load(&stored, importer->db, importer->shop, SR_COLLECTIONS, collection.id,
                           pool));
    sr_warn_of_spellings(importer, SR_RECORD_COLLECTION, collection.id, json, pool);
    if (!sr_import_admit(importer, SR_RECORD_COLLECTION, collection.id, collection.updated_at,
                         stored.updated_at, false, pool))
        return NULL;
    sr_buffer *text = sr_buffer_make(pool, 1023);
    sr_put_collection(text, &collection);
    if (!sr_import_writes(importer, -collection.id, differs(&stored, collection.updated_at, text)))
        return NULL;
    return sr_catalog_put(importer->db, importer->shop, SR_COLLECTIONS, collection.id,
                          (sr_catalog_entry){collection.updated_at, text->data}, pool);
}

static sr_error *import_skips(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    sr_skips_record record;
    SR_TRY(sr_skips_record_read(&record, json, pool));
    SR_TRY(sr_import_contract_head(&(sr_billing_head){0}, importer, record.contract_id, pool));
    if (importer->staging)
        return sr_import_stage(importer, SR_RECORD_SKIPS, record.contract_id, record.contract_id,
                               json, pool);
    return sr_import_skips(importer, &record, pool);
}

sr_error *sr_import_record(sr_importer *importer, sr_record_kind kind, const json_t *json,
                           apr_pool_t *pool)
{
    static sr_error *(*const IMPORTERS[SR_RECORD_KINDS])(
        sr_importer *, const json_t *, apr_pool_t *) = {sr_import_contract, sr_import_attempt,
                                                        import_one_off,     import_group,
                                                        import_collection,  import_skips};
    importer->tally->has_known_data = true;
    if (kind != SR_RECORD_CONTRACT && sr_json_get(json, "ifMatch"))
        return sr_fail(pool, SR_INVALID_BODY, "ifMatch is for contracts; only they have an ETag");
    return IMPORTERS[kind](importer, json, pool);
}
