#include <apr_strings.h>
#include <stdlib.h>

#include "base/json/fields.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/overlay.h"
#include "domain/contract/status.h"
#include "service/bulk/returns.h"
#include "service/events.h"
#include "service/import/importer.h"
#include "service/privacy/copies.h"
#include "store/codec/codec.h"
#include "store/engine/vacuum.h"
#include "store/tables/jobs.h"
#include "store/tables/shops.h"

/* A staged contract that is partial begins with this, and the parts that it states. */
#define PARTIAL_MARK '+'

typedef struct arrival {
    sr_importer *importer;
    const sr_document *document;
    sr_predecessor stored;
    apr_array_header_t *tombstones; /* the stored ones; NULL for a new contract */
    const sr_rules *rules;
    sr_copy copy;
    sr_push push;
    apr_pool_t *pool;
} arrival;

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

static bool meets_preconditions(const arrival *work, const char *tags)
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

static void report_restored(const arrival *work, sr_events *events, const char *event_type,
                            const char *name, const char *info)
{
    bool was_last = work->rules->keeps_removed && !work->importer->import->is_forced;
    sr_events_log(events, SR_ENTITY_CONTRACT, work->document->id, event_type, info);
    sr_import_warn(work->importer, SR_WARN_EDIT_REVERSED, work->pool,
                   "contract %" APR_INT64_T_FMT ": the %s had been removed here, and is back%s",
                   work->document->id, name,
                   was_last ? ", since no other recurring line would remain" : "");
}

static void report_restored_line(const arrival *work, sr_events *events, int index)
{
    const sr_line *line = &work->document->lines[index];
    sr_buffer *info = sr_buffer_make(work->pool, 1023);
    sr_put(info, "{\"line\":");
    sr_put_line(info, work->document, index, &work->push.contract.state.prices[index]);
    sr_put_char(info, '}');
    report_restored(work, events, "LINE_RESTORED_BY_IMPORT",
                    apr_psprintf(work->pool, "line \"%s\" (%s)",
                                 sr_text_excerpt(line->title, work->pool), line->id),
                    info->data);
}

static void report_raised_line(const arrival *work, sr_events *events, sr_excess excess)
{
    const sr_line *line = &work->document->lines[excess.line];
    sr_buffer *info = sr_buffer_make(work->pool, 1023);
    sr_put(info, "{\"line\":");
    sr_put_line(info, work->document, excess.line, &work->push.contract.state.prices[excess.line]);
    sr_put_int_member(info, "oldQuantity", excess.quantity);
    sr_put_int_member(info, "newQuantity", line->quantity);
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_CONTRACT, work->document->id, "LINE_RESTORED_BY_IMPORT",
                  info->data);
    sr_import_warn(work->importer, SR_WARN_EDIT_REVERSED, work->pool,
                   "contract %" APR_INT64_T_FMT
                   ": the line \"%s\" (%s) had been lowered to %" APR_INT64_T_FMT
                   " here, and is back at %" APR_INT64_T_FMT,
                   work->document->id, sr_text_excerpt(line->title, work->pool), line->id,
                   excess.quantity, line->quantity);
}

static void report_restored_discount(const arrival *work, sr_events *events, int index)
{
    const sr_discount *discount = &work->document->discounts[index];
    sr_buffer *info = sr_buffer_make(work->pool, 255);
    sr_put_char(info, '{');
    sr_put_text_member(info, "discountId", discount->id);
    sr_put_text_member(info, "title", sr_text_or(discount->title, NULL));
    sr_put_char(info, '}');
    report_restored(work, events, "DISCOUNT_RESTORED_BY_IMPORT",
                    apr_psprintf(work->pool, "discount \"%s\" (%s)",
                                 sr_text_excerpt(discount->title, work->pool), discount->id),
                    info->data);
}

static void report_ended_pause(const arrival *work, sr_events *events)
{
    sr_buffer *info = sr_buffer_make(work->pool, 63);
    sr_put_char(info, '{');
    sr_put_int_member(info, "bulkRemovalId", work->push.paused_by);
    sr_put_text_member(info, "status", sr_text_or(work->document->status, NULL));
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_CONTRACT, work->document->id, "PAUSE_ENDED_BY_IMPORT",
                  info->data);
}

static bool ends_pause(const sr_push *push)
{
    return push->paused_by && !push->keeps_pause;
}

static sr_error *report_all_restored(const arrival *work, const sr_call *call)
{
    const sr_importer *importer = work->importer;
    sr_events events = sr_events_make(call, work->pool);
    for (int i = 0; i < work->push.restored_lines->nelts; i++)
        report_restored_line(work, &events, APR_ARRAY_IDX(work->push.restored_lines, i, int));
    for (int i = 0; i < work->push.raised_lines->nelts; i++)
        report_raised_line(work, &events, APR_ARRAY_IDX(work->push.raised_lines, i, sr_excess));
    for (int i = 0; i < work->push.restored_discounts->nelts; i++)
        report_restored_discount(work, &events,
                                 APR_ARRAY_IDX(work->push.restored_discounts, i, int));
    if (ends_pause(&work->push))
        report_ended_pause(work, &events);
    return sr_events_write(importer->db, &events, work->pool);
}

static sr_error *plan_push(arrival *work)
{
    const sr_importer *importer = work->importer;
    apr_array_header_t *tombstones = NULL;
    SR_TRY(sr_shop_rules(&work->rules, importer->db, importer->shop, NULL, work->pool));
    if (work->stored.contract)
        SR_TRY(sr_tombstones_load(&tombstones, importer->db, work->stored.head.row, work->pool));
    work->tombstones = tombstones;
    sr_bulk_job job;
    int64_t job_id = work->rules->keeps_removed ? sr_pausing_job(tombstones) : 0;
    sr_error *error =
        job_id ? sr_job_load(&job, importer->db, importer->shop, job_id, work->pool) : NULL;
    if (error && error->code != SR_BULK_REMOVAL_NOT_FOUND)
        return error;
    work->push = sr_plan_push(work->document, work->stored.contract, tombstones, work->rules,
                              job_id && !error ? &job.request : NULL, importer->import->is_forced,
                              work->pool);
    return NULL;
}

static void warn_of_lookalike(const arrival *work, const char *kind, const char *title,
                              const char *id)
{
    sr_import_warn(work->importer, SR_WARN_MAYBE_ADDED_AGAIN, work->pool,
                   "contract %" APR_INT64_T_FMT ": the %s \"%s\" (%s) is like one that had been "
                   "removed here, and is back under a new id; it may have been added again",
                   work->document->id, kind, sr_text_excerpt(title, work->pool), id);
}

static void warn_of_lookalikes(const arrival *work)
{
    const sr_lookalikes *found = &work->push.lookalikes;
    for (int i = 0; i < found->lines->nelts; i++) {
        const sr_line *line = &work->document->lines[APR_ARRAY_IDX(found->lines, i, int)];
        warn_of_lookalike(work, "line", line->title, line->id);
    }
    for (int i = 0; i < found->discounts->nelts; i++) {
        const sr_discount *discount =
            &work->document->discounts[APR_ARRAY_IDX(found->discounts, i, int)];
        warn_of_lookalike(work, "discount", discount->title, discount->id);
    }
}

static void warn_of_erasure(const arrival *work)
{
    if (work->copy.is_stripped)
        sr_import_warn(work->importer, SR_WARN_ERASED_CUSTOMER, work->pool,
                       "contract %" APR_INT64_T_FMT ": " SR_STRIPPED_WARNING, work->document->id);
    if (work->copy.brings_back)
        sr_import_warn(
            work->importer, SR_WARN_ERASED_CUSTOMER, work->pool,
            "contract %" APR_INT64_T_FMT
            ": its customer had been erased here, and is back (ERASED_CUSTOMER_RETURNED)",
            work->document->id);
}

/* The log comes last, so that its rows are for the customer who now has the contract. */
static sr_error *write_contract(arrival *work, sr_value packed, bool restores)
{
    const sr_importer *importer = work->importer;
    sr_shop shop = {.domain = importer->shop};
    sr_call from_command_line = {.shop = &shop};
    const sr_call *call = importer->import->call ? importer->import->call : &from_command_line;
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
    return restores ? report_all_restored(work, call) : NULL;
}

/* A push that only repeats our edit leaves the revision, and so undo. */
static sr_error *release_lowerings(const arrival *work)
{
    apr_array_header_t *tombstones = sr_select_lowerings(work->tombstones, false, work->pool);
    apr_array_cat(tombstones, sr_select_lowerings(work->push.tombstones, true, work->pool));
    return sr_tombstones_save(work->importer->db, work->stored.head.row, tombstones, work->pool);
}

static sr_error *store_contract(sr_importer *importer, sr_document *document, uint64_t given,
                                const sr_staged_record *record, apr_pool_t *pool)
{
    arrival work = {.importer = importer, .document = document, .pool = pool};
    const sr_push *push = &work.push;
    int64_t id = document->id;
    SR_TRY(sr_predecessor_load(&work.stored, importer->db, importer->shop, id, pool));
    if (!meets_preconditions(&work, record->if_match))
        return NULL;
    if (given && work.stored.contract) {
        SR_TRY(sr_shop_rules(&work.rules, importer->db, importer->shop, NULL, pool));
        SR_TRY(sr_overlay_document(&document, document, given, work.stored.contract, work.rules,
                                   pool));
    }
    SR_TRY(sr_copy_judge(&work.copy, importer->db, importer->shop, document, &work.stored.head,
                         importer->import->is_forced, pool));
    work.document = work.copy.document;
    SR_TRY(plan_push(&work));
    bool restores = push->restored_lines->nelts > 0 || push->raised_lines->nelts > 0 ||
                    push->restored_discounts->nelts > 0 || ends_pause(push);
    if (!sr_import_admit(importer, SR_RECORD_CONTRACT, id, work.document->updated_at,
                         work.stored.head.updated_at, restores, pool))
        return NULL;

    sr_warn_of_contract(importer, record->has_more_attempts, work.document, &push->contract,
                        work.rules, pool);
    warn_of_erasure(&work);
    warn_of_lookalikes(&work);
    if (push->kept_out > 0)
        sr_import_warn(importer, SR_WARN_EDIT_KEPT, pool,
                       "contract %" APR_INT64_T_FMT ": %d of its lines and discounts had been "
                       "removed here, and stay%s removed",
                       id, push->kept_out, push->kept_out == 1 ? "s" : "");
    if (push->kept_lower > 0)
        sr_import_warn(importer, SR_WARN_EDIT_KEPT, pool,
                       "contract %" APR_INT64_T_FMT ": %d of its lines had been lowered here, and "
                       "stay%s lowered",
                       id, push->kept_lower, push->kept_lower == 1 ? "s" : "");
    if (push->paused_by)
        sr_import_warn(importer, push->keeps_pause ? SR_WARN_EDIT_KEPT : SR_WARN_EDIT_REVERSED,
                       pool,
                       "contract %" APR_INT64_T_FMT ": bulk removal %" APR_INT64_T_FMT
                       " had paused it, and it %s",
                       id, push->paused_by,
                       push->keeps_pause                             ? "stays paused"
                       : sr_status_is_running(work.document->status) ? "is running again"
                                                                     : "now has another status");
    /* A large import has put the whole copy in the file, on its way here. */
    if (work.copy.is_stripped && record->body && !importer->has_news)
        SR_TRY(sr_vacuum_request(importer->db, pool));
    bool is_news =
        !work.stored.contract || !sr_push_changes_nothing(push, work.stored.contract, pool);
    if (!sr_import_writes(importer, is_news || push->carries_lowering))
        return NULL;
    if (!is_news && push->carries_lowering)
        return release_lowerings(&work);
    return write_contract(
        &work, push->contract.document == document && !given ? record->packed : (sr_value){0},
        restores);
}

static sr_error *read_contract(sr_importer *importer, const json_t *json, uint64_t given,
                               apr_pool_t *pool)
{
    sr_document *document = NULL;
    importer->tally->contracts++;
    SR_TRY(sr_refuse_list_row(json, pool));
    SR_TRY(sr_document_read(&document, json, pool));
    sr_staged_record record = {.shop = importer->shop,
                               .contract_id = document->id,
                               .customer_id = document->customer_id,
                               .kind = SR_RECORD_CONTRACT,
                               .has_more_attempts = json_is_true(
                                   sr_json_get(json, "billingAttempts.pageInfo.hasNextPage"))};
    SR_TRY(sr_fields_check_spelling(json, (const char *const[]){"ifMatch", NULL}, pool));
    SR_TRY(sr_field_text(&record.if_match, json, "ifMatch", SR_OPTIONAL, pool));
    sr_warn_of_spellings(importer, SR_RECORD_CONTRACT, document->id, json, pool);
    SR_TRY(sr_warn_of_missing_method(importer, json, document, pool));
    if (!importer->staging)
        return store_contract(importer, document, given, &record, pool);
    record.body = sr_document_encode(document, pool);
    if (given)
        record.body =
            apr_psprintf(pool, "%c%" APR_UINT64_T_HEX_FMT "\t%s", PARTIAL_MARK, given, record.body);
    return sr_staging_add(importer->staging, record, document->id, document->updated_at, pool);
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
    char *text = (char *)record->body;
    uint64_t given = *text == PARTIAL_MARK ? strtoull(text + 1, &text, 16) : 0;
    SR_TRY(sr_lone_document_decode(&document, text + (given && *text), pool));
    return store_contract(importer, document, given, record, pool);
}
