#include "service/import/applying.h"

#include <apr_strings.h>
#include <stdlib.h>

#include "base/time/timestamp.h"
#include "service/change.h"
#include "service/import/importer.h"
#include "store/tables/pushes.h"

/* Other writers give up after five seconds. */
static const apr_interval_time_t COMMIT_TIME = apr_time_from_sec(1);
static const apr_interval_time_t LONGEST_BATCH_TIME = apr_time_from_msec(300);
static const apr_interval_time_t TIME_TO_FINISH_CONTRACT = apr_time_from_msec(190);
/* A batch that waits longer for its turn has met another writer. */
static const apr_interval_time_t LONGEST_LONE_WAIT = apr_time_from_msec(1);

enum {
    UNTIMED_RECORDS_OF_COMMIT = 20,
    RECORDS_BEFORE_ANALYSIS = 2000
};

typedef struct batch {
    int64_t import_id;
    const char *shop; /* NULL for all records */
    int64_t contract_id;
    sr_taking taking;
    apr_interval_time_t time; /* after which it only finishes the contract that it is at */
    int untimed_count;        /* of the records that it takes however slow they are */
    apr_time_t asked_at;
    bool has_more;
    const char *report;
    int64_t done_count;
} batch;

static sr_error *apply_json(sr_importer *importer, const sr_staged_record *record, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, record->body, strlen(record->body), pool));
    return sr_import_record(importer, (sr_record_kind)record->kind, json, pool);
}

static sr_error *apply_push_times(const sr_importer *importer, const char *text, apr_pool_t *pool)
{
    for (char *rest = (char *)text;;) {
        int64_t id = strtoll(rest, &rest, 10);
        apr_time_t pushed_at = strtoll(rest, &rest, 10);
        if (id <= 0)
            return NULL;
        SR_TRY(sr_contract_note_later_push(importer->db, importer->shop, id, pushed_at, pool));
    }
}

/* It was good when it was staged. If another import has since taken its id, or the shop's rules are
 * damaged, it is too late to refuse the rest. */
sr_error *sr_apply_record(sr_importer *importer, const sr_staged_record *record, apr_pool_t *pool)
{
    if (record->kind == SR_STAGED_PUSH_TIMES)
        return apply_push_times(importer, record->body, pool);
    if (record->kind == SR_STAGED_REMARK) {
        sr_import_remark_add(importer->import,
                             (sr_import_remark){(int)record->given, record->body});
        return NULL;
    }
    sr_error *error = record->kind == SR_RECORD_CONTRACT
                          ? sr_import_staged_contract(importer, record, pool)
                          : apply_json(importer, record, pool);
    if (!error || error->code == SR_STORE_UNAVAILABLE)
        return error;
    importer->import->contracts[SR_CONTRACT_SKIPPED] += record->kind == SR_RECORD_CONTRACT;
    sr_remark(&importer->import->skipped,
              apr_psprintf(pool, "one of the %s, of contract %" APR_INT64_T_FMT ": %s",
                           SR_RECORD_SECTIONS[record->kind], record->contract_id, error->message));
    return NULL;
}

static sr_error *apply_some(batch *work, sr_import *import, sr_db *db, apr_pool_t *pool)
{
    sr_import_tally tally = {.pool = pool};
    sr_importer importer = {.import = import,
                            .tally = &tally,
                            .db = db,
                            .pool = pool,
                            .shop = sr_text_or(work->shop, "")};
    sr_staged_record record = {.contract_id = work->contract_id};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    work->has_more = true;
    apr_time_t end = sr_monotonic_now() + work->time;
    for (int count = 0;; count++) {
        apr_interval_time_t overrun = count < work->untimed_count ? 0 : sr_monotonic_now() - end;
        sr_taking taking = overrun > 0 ? SR_TAKE_OF_CONTRACT : work->taking;
        if (overrun > TIME_TO_FINISH_CONTRACT ||
            (taking == SR_TAKE_OF_CONTRACT && record.contract_id == SR_OF_PUSH_TIMES))
            break;
        apr_pool_clear(iterpool);
        record.shop = importer.shop;
        SR_TRY(sr_staged_record_take(&record, db, work->import_id, taking, iterpool));
        if (!record.body) {
            work->has_more = !work->shop && taking != SR_TAKE_ANY;
            break;
        }
        if (strcmp(importer.shop, record.shop) != 0)
            importer.shop = apr_pstrdup(pool, record.shop);
        SR_TRY(sr_apply_record(&importer, &record, iterpool));
    }
    return sr_import_settle_awaited(import, &tally, db, pool);
}

static sr_error *apply_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_staged_import row;
    SR_TRY(sr_staged_import_load(&row, db, work->import_id, pool));
    work->has_more = false;
    work->report = row.report;
    if (row.status != SR_STAGED_COMMITTED)
        return NULL;
    sr_call call = {.shop = &(sr_shop){.domain = row.shop},
                    .principal = sr_principal_of(row.actor),
                    .client_ip = row.client_ip,
                    .idempotency_key = sr_text_or(row.idempotency_key, NULL),
                    .fingerprint = row.fingerprint};
    sr_import import = {.shop = row.shop,
                        .is_forced = row.is_forced,
                        .position = row.changes_through,
                        .call = *row.shop ? &call : NULL};
    SR_TRY(sr_import_report_read(&import, row.report, pool));
    SR_TRY(apply_some(work, &import, db, pool));
    work->done_count = import.skipped.count;
    for (int kind = 0; kind < SR_RECORD_KINDS; kind++)
        work->done_count += import.imported[kind];
    sr_answer answer = sr_import_answer(&import, pool);
    work->report = row.report = answer.body;
    /* Requests must not make an import look alive whose process has died. */
    if (!work->shop)
        row.touched_at = apr_time_now();
    if (!work->shop && !work->has_more) {
        row.status = SR_STAGED_APPLIED;
        SR_TRY(sr_replay_keep(db, &call, &answer, pool));
    }
    return sr_staged_import_update(db, &row, SR_STAGED_COMMITTED, pool);
}

sr_error *sr_apply_at_once(sr_db *db, int64_t import_id, apr_pool_t *pool)
{
    batch work = {.import_id = import_id,
                  .taking = SR_TAKE_NEXT,
                  .time = COMMIT_TIME,
                  .untimed_count = UNTIMED_RECORDS_OF_COMMIT};
    return apply_batch(db, &work, pool);
}

/* Every commit writes the same pages of the indexes again. So batches grow while the import is the
 * only writer. */
static sr_error *apply_growing_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    if (sr_monotonic_now() - work->asked_at > LONGEST_LONE_WAIT)
        work->time = SR_BATCH_TIME;
    else if (work->time < LONGEST_BATCH_TIME)
        work->time += SR_BATCH_TIME / 4;
    return apply_batch(db, work, pool);
}

/* Requests that catch up share a transaction, or each would wait for a batch of its own. */
static sr_write write_of(batch *work, sr_db_work *step)
{
    if (!work->contract_id)
        return (sr_write){.work = step, .baton = work, .is_exclusive = true};
    return (sr_write){.work = step,
                      .baton = work,
                      .subjects = {sr_contract_subject(work->shop, work->contract_id),
                                   sr_subject("", "import", 0)}};
}

static sr_error *run_batches(batch *work, sr_db_work *step, sr_store *store, sr_applying *applying,
                             apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    bool needs_analysis = !work->shop;
    while (!applying->must_stop || !*applying->must_stop) {
        apr_pool_clear(iterpool);
        sr_write write = write_of(work, step);
        work->asked_at = sr_monotonic_now();
        SR_TRY(sr_store_write(store, &write, iterpool));
        if (!work->has_more) {
            applying->report = work->report;
            break;
        }
        /* Only for speed, so a failure stops nothing. */
        if (needs_analysis && work->done_count >= RECORDS_BEFORE_ANALYSIS) {
            sr_contracts_analyze(store, iterpool);
            needs_analysis = false;
        }
        if (applying->show_progress)
            applying->show_progress(work->done_count, applying->record_count);
        if (applying->next_in_line)
            SR_TRY(sr_staging_flush_if_due(applying->next_in_line, iterpool));
        apr_sleep(SR_BATCH_PAUSE);
    }
    return NULL;
}

sr_error *sr_apply_contract_records(sr_store *store, int64_t import_id, const char *shop,
                                    int64_t contract_id, apr_pool_t *pool)
{
    batch work = {.import_id = import_id,
                  .shop = shop,
                  .contract_id = contract_id,
                  .taking = SR_TAKE_OF_CONTRACT,
                  .time = SR_BATCH_TIME,
                  .untimed_count = 1};
    return run_batches(&work, apply_batch, store, &(sr_applying){0}, pool);
}

sr_error *sr_apply_all_records(sr_applying *applying, sr_store *store, int64_t import_id,
                               apr_pool_t *pool)
{
    batch work = {
        .import_id = import_id, .taking = SR_TAKE_ANY, .time = SR_BATCH_TIME, .untimed_count = 1};
    return run_batches(&work, apply_growing_batch, store, applying, pool);
}

static sr_error *discard_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_staged_import row;
    SR_TRY(sr_staged_import_load(&row, db, work->import_id, pool));
    work->has_more = false;
    if (row.status == SR_STAGED_STAGING) {
        row.status = SR_STAGED_ABANDONED;
        SR_TRY(sr_staged_import_update(db, &row, SR_STAGED_STAGING, pool));
    }
    if (row.status == SR_STAGED_COMMITTED)
        return NULL;
    return sr_staged_import_discard(&work->has_more, db, row.id, pool);
}

sr_error *sr_clear_import_away(sr_store *store, int64_t import_id, const atomic_bool *must_stop,
                               apr_pool_t *pool)
{
    return run_batches(&(batch){.import_id = import_id}, discard_batch, store,
                       &(sr_applying){.must_stop = must_stop}, pool);
}
