#include "backends/database/bulk_restore.h"

#include "backends/database/batch.h"
#include "backends/database/replace.h"
#include "domain/bulk/restore_verdict.h"
#include "domain/contract/push.h"
#include "domain/contract/status.h"
#include "service/bulk/pauses.h"
#include "service/bulk/row_result.h"
#include "service/restoration.h"
#include "store/tables/jobs.h"

/* Restoring is worked out under the lock. */
enum {
    ROWS_AT_ONCE = 8,
    ROWS_IN_A_CROWD = 2
};

typedef struct batch {
    sr_job_step *step;
    int count;
    int line_count;
} batch;

static sr_error *restore_row(sr_bulk_result *result, batch *work, const sr_job_row *row, sr_db *db,
                             apr_pool_t *pool)
{
    sr_stored_contract stored;
    const sr_call *call = &work->step->call;
    const sr_bulk_result *run = &row->result;
    apr_array_header_t *tombstones = NULL;
    sr_restore_plan back;
    sr_snapshot snapshot;
    sr_error *error =
        sr_contract_load_for_removal(&stored, db, call->shop->domain, row->contract_id, pool);
    if (error) {
        *result = sr_bulk_failure(run, error);
        return error->code == SR_STORE_UNAVAILABLE ? error : NULL;
    }
    work->line_count += stored.contract.document->line_count;
    SR_TRY(sr_tombstones_load(&tombstones, db, stored.row, pool));
    sr_judging judging = sr_judging_of(work->step, stored.rules);
    error = sr_bulk_judge_restore(result, &back, row, &stored.contract,
                                  sr_pausing_job(tombstones) == call->job.id, &judging, pool);
    if (error)
        *result = sr_bulk_failure(run, error);
    if (result->outcome != SR_BULK_RESTORED)
        return NULL;
    bool resumes = row->run_outcome == SR_BULK_PAUSED;
    tombstones = resumes ? sr_with_pausing_job(tombstones, 0, pool)
                         : sr_tombstones_after_restoring(back.contract.document, &stored.contract,
                                                         tombstones, stored.rules, pool);
    SR_TRY(sr_replace_document(&snapshot, db, call->shop->domain, &stored.contract, &back.contract,
                               tombstones, stored.row, pool));
    if (resumes)
        return sr_report_resumption(
            db, &(sr_status_change){call, stored.rules, &back.contract, &snapshot}, run, pool);
    sr_events events = sr_events_make(call, pool);
    sr_restoration restoration = {
        run->removal_id, run->mail_count,   stored.rules, &back.contract,
        &snapshot,       back.line_is_back, NULL,         result->totals_before};
    SR_TRY(sr_restoration_events(&events, db, &restoration));
    return sr_events_write(db, &events, pool);
}

static sr_error *write_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_bulk_job *job = &work->step->job;
    for (int i = 0; i < work->count && work->line_count < SR_BATCH_LINES; i++) {
        sr_job_row row = APR_ARRAY_IDX(work->step->rows, i, sr_job_row);
        sr_bulk_result result;
        SR_TRY(restore_row(&result, work, &row, db, pool));
        sr_job_note(job, &row, &result);
        SR_TRY(sr_job_row_save(db, &row, pool));
    }
    return sr_job_save(db, job, pool);
}

sr_error *sr_database_restore_rows(sr_job_step *step, apr_pool_t *pool)
{
    batch work = {.step = step};
    SR_TRY(
        sr_batch_begin(&work.count, step, step->is_crowded ? ROWS_IN_A_CROWD : ROWS_AT_ONCE, pool));
    return sr_batch_commit(step, work.count, write_batch, &work, pool);
}
