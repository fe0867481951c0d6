#include <apr_strings.h>
#include <stdlib.h>

#include "base/json/fields.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/overlay.h"
#include "domain/contract/push_pause.h"
#include "domain/contract/push_repeat.h"
#include "domain/contract/renumbering.h"
#include "domain/contract/rewind.h"
#include "domain/contract/status.h"
#include "service/bulk/returns.h"
#include "service/import/arrival.h"
#include "store/codec/codec.h"
#include "store/engine/vacuum.h"
#include "store/tables/jobs.h"
#include "store/tables/pushes.h"
#include "store/tables/shops.h"

/* NULL if the tags name the stored contract. */
static const char *mismatch_of(const sr_contract_head *head, const char *tags, apr_pool_t *pool)
{
    if (!tags || (head->row && sr_tags_name_revision(tags, head->revision, pool)))
        return NULL;
    return apr_pstrcat(pool, "names ", sr_text_excerpt(tags, pool), ", and ",
                       head->row
                           ? apr_psprintf(pool, "the contract is at revision %" APR_INT64_T_FMT,
                                          head->revision.current)
                           : "there is no such contract",
                       NULL);
}

sr_error *sr_import_check_if_match(const sr_call *call, const sr_contract_head *head,
                                   apr_pool_t *pool)
{
    const char *mismatch = mismatch_of(head, call ? call->if_match : NULL, pool);
    return mismatch
               ? sr_fail(pool, SR_REVISION_MISMATCH, "If-Match %s. Nothing was imported.", mismatch)
               : NULL;
}

static bool meets_preconditions(const sr_arrival *work, const char *tags)
{
    sr_import *import = work->importer->import;
    sr_import_tally *tally = work->importer->tally;
    const sr_error *of_header =
        sr_import_check_if_match(import->call, &work->stored.head, work->pool);
    const char *of_record = mismatch_of(&work->stored.head, tags, work->pool);
    if (!tally->mismatch)
        tally->mismatch = sr_error_copy(of_header, tally->pool);
    if (of_record)
        sr_remark(&import->skipped,
                  apr_psprintf(work->pool, "contract %" APR_INT64_T_FMT ": its ifMatch %s",
                               work->document->id, of_record));
    return !of_header && !of_record;
}

/* *request is NULL if there is no such job, or it has been pruned. */
static sr_error *load_job(const sr_bulk_request **request, const sr_arrival *work, int64_t id)
{
    *request = NULL;
    if (!id)
        return NULL;
    sr_bulk_job *job = apr_palloc(work->pool, sizeof *job);
    sr_error *error = sr_job_load(job, work->importer->db, work->importer->shop, id, work->pool);
    *request = error ? NULL : &job->request;
    return error && error->code != SR_BULK_REMOVAL_NOT_FOUND ? error : NULL;
}

static sr_error *load_changes(sr_arrival *work)
{
    apr_array_header_t *changes = NULL;
    SR_TRY(sr_past_changes_load(&changes, work->importer->db, work->importer->shop,
                                work->document->id, work->terms.horizon, work->pool));
    work->terms.changes = changes;
    return NULL;
}

static bool has_removed_any(const sr_contract *contract)
{
    const sr_document *document = contract->document;
    for (int i = 0; i < document->discount_count; i++) {
        if (contract->state.discounts[i].is_dropped)
            return true;
    }
    return memchr(contract->state.line_is_removed, true, (size_t)document->line_count) != NULL;
}

static sr_error *load_edits(sr_arrival *work, bool is_of_rows)
{
    const sr_importer *importer = work->importer;
    sr_push_terms *terms = &work->terms;
    apr_array_header_t *tombstones = NULL;
    SR_TRY(sr_tombstones_load(&tombstones, importer->db, work->stored.head.row, work->pool));
    terms->tombstones = tombstones;
    SR_TRY(load_job(&terms->pausing, work, sr_pausing_job(tombstones)));
    /* An edit's row may be dated a moment after the contract that it left. */
    bool may_have_later =
        sr_is_beyond(terms->horizon, 0, work->stored.head.updated_at + APR_USEC_PER_SEC);
    if (terms->horizon.position != SR_NO_POSITION)
        SR_TRY(sr_has_change_after(&may_have_later, importer->db, importer->shop,
                                   work->document->id, terms->horizon.position, work->pool));
    bool needs_earlier = is_of_rows && sr_push_holds_all(terms) &&
                         (tombstones->nelts > 0 || has_removed_any(terms->stored));
    return (may_have_later || needs_earlier) && !terms->is_forced ? load_changes(work) : NULL;
}

static sr_error *plan_push(sr_arrival *work)
{
    const sr_bulk_request *job = NULL;
    work->push = sr_plan_push(work->document, &work->terms, work->pool);
    if (work->push.spared_line == SR_UNKNOWN)
        return NULL;
    SR_TRY(load_changes(work));
    work->push = sr_plan_push(work->document, &work->terms, work->pool);
    SR_TRY(load_job(&job, work, work->push.spared_from));
    work->pausing = job && sr_push_meet_last_line(&work->push, job, work->pool) ? job : NULL;
    return NULL;
}

/* The log comes last, so that its rows are for the customer who now has the contract. */
static sr_error *write_contract(sr_arrival *work, sr_value packed)
{
    const sr_importer *importer = work->importer;
    sr_shop shop = {.domain = importer->shop};
    sr_call from_command_line = {.shop = &shop};
    const sr_call *call = importer->import->call ? importer->import->call : &from_command_line;
    bool restores = sr_arrival_reverses_edit(work);
    if (work->stored.head.pushed_at > work->document->updated_at)
        SR_TRY(sr_contract_note_push(importer->db, work->stored.head.row, 0, work->pool));
    SR_TRY(sr_contract_put_packed(&work->stored, importer->db, importer->shop, &work->push.contract,
                                  packed, work->push.tombstones, "", work->pool));
    SR_TRY(sr_copy_note(importer->db, call, &work->copy, &work->stored.head, work->pool));
    SR_TRY(sr_import_contract_for_skips(work->importer, &work->stored, work->document->id,
                                        work->pool));
    const sr_contract *stored = work->stored.contract;
    if (restores || work->push.lookalikes.lines->nelts > 0 ||
        (stored && strcmp(stored->document->status, work->push.contract.document->status) != 0))
        SR_TRY(sr_tell_jobs_of_contract(importer->db, importer->shop, &work->push.contract,
                                        work->pool));
    return restores ? sr_arrival_log(work, call) : NULL;
}

/* A push that changes nothing leaves the revision, and so undo. It is the last push all the same.
 */
static sr_error *note_repetition(const sr_arrival *work, const sr_staged_record *record)
{
    sr_db *db = work->importer->db;
    int64_t row = work->stored.head.row;
    bool is_newer = work->document->updated_at > work->terms.last_push;
    bool forgets = work->push.carries_lowering || work->push.takes_over_pause;
    /* A push time is applied by itself later, when no condition can be checked. */
    if (work->importer->rehearsal && is_newer && !forgets && !record->if_match) {
        work->importer->rehearsal->pushed_at = work->document->updated_at;
        return NULL;
    }
    if (!sr_import_writes(work->importer, record->contract_id, is_newer || forgets))
        return NULL;
    if (is_newer)
        SR_TRY(sr_contract_note_push(db, row, work->document->updated_at, work->pool));
    if (!forgets)
        return NULL;
    apr_array_header_t *tombstones = sr_select_lowerings(work->terms.tombstones, false, work->pool);
    apr_array_cat(tombstones, sr_select_lowerings(work->push.tombstones, true, work->pool));
    if (work->push.takes_over_pause)
        tombstones = sr_with_pausing_job(tombstones, 0, work->pool);
    return sr_tombstones_save(db, row, tombstones, work->pool);
}

static apr_time_t last_push_of(const sr_predecessor *stored)
{
    apr_time_t written =
        stored->contract ? stored->contract->document->updated_at : stored->head.updated_at;
    return stored->head.pushed_at > written ? stored->head.pushed_at : written;
}

/* A forced push sets the clock as well. */
static bool is_news(const sr_arrival *work)
{
    const sr_contract *stored = work->stored.contract;
    apr_time_t time = work->document->updated_at;
    return !stored ||
           (work->terms.is_forced &&
            (time != stored->state.updated_at || time < work->stored.head.pushed_at)) ||
           !sr_push_changes_nothing(&work->push, stored, work->pool);
}

static sr_error *admit(bool *is_admitted, sr_arrival *work, const sr_staged_record *record)
{
    sr_importer *importer = work->importer;
    const sr_document *document = work->document;
    SR_TRY(
        sr_predecessor_load(&work->stored, importer->db, importer->shop, document->id, work->pool));
    work->terms =
        (sr_push_terms){.stored = work->stored.contract,
                        .last_push = last_push_of(&work->stored),
                        .horizon = sr_import_horizon(importer->import, document->updated_at),
                        .changes = apr_array_make(work->pool, 0, sizeof(sr_past_change)),
                        .is_forced = importer->import->is_forced,
                        .lacks_status = record->given && !(record->given & SR_GIVES_STATUS),
                        .now = apr_time_now()};
    SR_TRY(sr_shop_rules(&work->terms.rules, importer->db, importer->shop, NULL, work->pool));
    *is_admitted = meets_preconditions(work, record->if_match) &&
                   sr_import_admit(importer, SR_RECORD_CONTRACT, document->id, document->updated_at,
                                   work->terms.last_push, false, work->pool);
    return NULL;
}

/* One that fails is no longer counted as imported, since a large import goes on without it. */
static sr_error *complete(sr_document **document, uint64_t given, const sr_arrival *work)
{
    const sr_contract *stored = work->stored.contract;
    const sr_rules *rules = work->terms.rules;
    if (!stored && !(given & SR_GIVES_DELIVERY_METHOD))
        sr_warn_of_missing_method(work->importer, *document, rules, work->pool);
    if (!stored)
        return NULL;
    const sr_document *rows = *document;
    sr_document *renamed = sr_under_stored_ids(*document, stored, work->pool);
    sr_contract base = sr_rewind_for_rows(renamed, given, &work->terms, work->pool);
    sr_error *error = sr_overlay_document(document, renamed, given, &base, rules, work->pool);
    error = error ? error : sr_under_own_ids(document, renamed, rows, work->pool);
    work->importer->import->imported[SR_RECORD_CONTRACT] -= error != NULL;
    return error;
}

static sr_error *store_contract(sr_importer *importer, sr_document *document,
                                const sr_staged_record *record, apr_pool_t *pool)
{
    sr_arrival work = {.importer = importer, .document = document, .pool = pool};
    int64_t *outcomes = importer->import->contracts;
    const sr_document *as_staged = document;
    bool is_admitted = false;
    SR_TRY(admit(&is_admitted, &work, record));
    outcomes[SR_CONTRACT_SKIPPED] += !is_admitted;
    if (!is_admitted)
        return NULL;
    document->rounds_half_up = work.terms.rules->rounds_half_up;
    if (work.terms.stored)
        SR_TRY(load_edits(&work, record->given != 0));
    if (record->given)
        SR_TRY(complete(&document, record->given, &work));
    SR_TRY(sr_copy_judge(&work.copy, importer->db, importer->shop, document, &work.stored.head,
                         importer->import->is_forced, pool));
    work.document = work.copy.document;
    SR_TRY(plan_push(&work));
    sr_warn_of_contract(importer, record->has_more_attempts, work.document, &work.push.contract,
                        work.terms.rules, pool);
    sr_arrival_warn(&work);
    /* A large import has put the whole copy in the file, on its way here. */
    if (work.copy.is_stripped && record->body && !importer->rehearsal)
        SR_TRY(sr_vacuum_request(importer->db, pool));
    /* Any other contract may yet bring the customer back, and with them this one's data. */
    if (importer->rehearsal && work.copy.erased_at && !work.stored.head.erased_at)
        importer->rehearsal->is_news = true;
    if (!is_news(&work)) {
        outcomes[SR_CONTRACT_UNCHANGED]++;
        return note_repetition(&work, record);
    }
    outcomes[work.stored.head.row ? SR_CONTRACT_CHANGED : SR_CONTRACT_NEW]++;
    if (!sr_import_writes(importer, record->contract_id, true))
        return NULL;
    return write_contract(&work, work.push.contract.document == as_staged ? record->packed
                                                                          : (sr_value){0});
}

/* All of the record but its body. */
static sr_error *read_record(sr_staged_record *record, sr_document **document, const json_t *json,
                             bool rounds_half_up, apr_pool_t *pool)
{
    SR_TRY(sr_document_read_rounded(document, json, rounds_half_up, pool));
    record->contract_id = (*document)->id;
    record->customer_id = (*document)->customer_id;
    record->kind = SR_RECORD_CONTRACT;
    record->has_more_attempts =
        json_is_true(sr_json_get(json, "billingAttempts.pageInfo.hasNextPage"));
    SR_TRY(sr_fields_check_spelling(json, (const char *const[]){"ifMatch", NULL}, pool));
    return sr_field_text(&record->if_match, json, "ifMatch", SR_OPTIONAL, pool);
}

sr_error *sr_contract_record(sr_staged_record *record, const json_t *json, bool rounds_half_up,
                             apr_pool_t *pool)
{
    sr_document *document = NULL;
    SR_TRY(read_record(record, &document, json, rounds_half_up, pool));
    record->body = sr_document_encode(document, pool);
    return NULL;
}

static sr_error *read_contract(sr_importer *importer, const json_t *json, uint64_t given,
                               apr_pool_t *pool)
{
    sr_staged_record record = {.shop = importer->shop, .given = given};
    sr_document *document = NULL;
    const sr_rules *rules = NULL;
    importer->tally->contracts++;
    SR_TRY(sr_refuse_list_row(json, pool));
    SR_TRY(sr_shop_rules(&rules, importer->db, importer->shop, NULL, pool));
    SR_TRY(read_record(&record, &document, json, rules->rounds_half_up, pool));
    sr_warn_of_spellings(importer, SR_RECORD_CONTRACT, document->id, json, pool);
    /* Now, since its document cannot tell a missing member from null. */
    if (!given && !json_object_get(json, "deliveryMethod"))
        sr_warn_of_missing_method(importer, document, rules, pool);
    sr_warn_of_habits(importer, json, document, pool);
    if (!importer->staging)
        return store_contract(importer, document, &record, pool);
    record.body = sr_document_encode(document, pool);
    importer->origin.rounds_half_up = rules->rounds_half_up;
    return sr_staging_add(importer->staging, record, document->id, &importer->origin, pool);
}

sr_error *sr_import_contract(sr_importer *importer, const json_t *json, apr_pool_t *pool)
{
    return read_contract(importer, json, 0, pool);
}

sr_error *sr_import_partial_contract(sr_importer *importer, const json_t *json, uint64_t given,
                                     apr_pool_t *pool)
{
    importer->tally->has_known_data = true;
    return read_contract(importer, json, given, pool);
}

sr_error *sr_import_staged_contract(sr_importer *importer, const sr_staged_record *record,
                                    apr_pool_t *pool)
{
    sr_document *document = NULL;
    SR_TRY(sr_lone_document_decode(&document, (char *)record->body, pool));
    return store_contract(importer, document, record, pool);
}
