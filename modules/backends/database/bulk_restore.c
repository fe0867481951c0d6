#include "backends/database/bulk_restore.h"

#include "backends/database/batch.h"
#include "backends/database/replace.h"
#include "domain/contract/status.h"
#include "service/bulk/pauses.h"
#include "service/bulk/restoring.h"
#include "service/bulk/row_result.h"
#include "store/tables/jobs.h"
#include "store/tables/pushes.h"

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

static sr_error *store_return(batch *work, const sr_row_return *back,
                              const sr_stored_contract *stored,
                              const apr_array_header_t *tombstones, sr_db *db, apr_pool_t *pool)
{
    const sr_call *call = &work->step->call;
    const sr_bulk_result *run = &back->row->result;
    sr_snapshot snapshot;
    if (back->row->run_outcome == SR_BULK_PAUSED) {
        SR_TRY(sr_replace_document(&snapshot, db, call->shop->domain, &stored->contract,
                                   &back->plan.contract, sr_with_pausing_job(tombstones, 0, pool),
                                   stored->row, pool));
        return sr_report_resumption(
            &work->step->job, db,
            &(sr_status_change){call, stored->rules, &back->plan.contract, &snapshot, stored}, run,
            pool);
    }
    sr_events events = sr_events_make(call, pool);
    sr_undo_point point = {.id = run->removal_id, .mail_count = run->mail_count};
    sr_restoration restoration =
        sr_restoration_of(&back->plan, &point, &stored->contract, stored->rules, pool);
    SR_TRY(sr_skip_effect_of(&restoration.skips, stored, restoration.contract, NULL, pool));
    SR_TRY(sr_store_restoration(&events, db, stored, restoration, pool));
    return sr_events_write(db, &events, pool);
}

static sr_error *restore_row(sr_bulk_result *result, bool *has_pause, batch *work,
                             const sr_job_row *row, sr_db *db, apr_pool_t *pool)
{
    sr_stored_contract stored;
    sr_row_return back = {.step = work->step, .row = row, .contract = &stored.contract};
    apr_array_header_t *tombstones = NULL;
    sr_error *error =
        sr_contract_load(&stored, db, work->step->call.shop->domain, row->contract_id, pool);
    if (!error) {
        SR_TRY(sr_tombstones_load(&tombstones, db, stored.row, pool));
        work->line_count += stored.contract.document->line_count;
        back.rules = stored.rules;
        back.paused_by = sr_pausing_job(tombstones);
        error = sr_row_return_judge(db, &back, pool);
    }
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    *has_pause = back.paused_by == work->step->job.id;
    *result = error ? sr_bulk_failure(&row->result, error) : back.result;
    return result->outcome == SR_BULK_RESTORED
               ? store_return(work, &back, &stored, tombstones, db, pool)
               : NULL;
}

/* A push has paused the contract for the job, whose row still tells of the removal. */
static sr_error *resume_after_push(sr_bulk_result *result, batch *work, sr_job_row row, sr_db *db,
                                   apr_pool_t *pool)
{
    const char *shop = work->step->call.shop->domain;
    apr_array_header_t *changes = NULL;
    sr_undo_point point;
    sr_bulk_result resumption;
    SR_TRY(sr_past_changes_load(&changes, db, shop, row.contract_id, (sr_horizon){0}, pool));
    const sr_past_change *pause = sr_last_later(changes, "CONTRACT_PAUSED");
    if (!pause || pause->job_id != work->step->job.id || !pause->taken)
        return NULL;
    SR_TRY(sr_removal_load(&point, db, shop, pause->id, pool));
    row.run_outcome = SR_BULK_PAUSED;
    row.result.removal_id = pause->id;
    row.result.mail_count = point.mail_count;
    row.result.taken = sr_json_dump(pause->taken, pool);
    SR_TRY(restore_row(&resumption, &(bool){false}, work, &row, db, pool));
    if (result->outcome == SR_BULK_SKIPPED && resumption.outcome == SR_BULK_RESTORED)
        *result = resumption;
    return NULL;
}

static sr_error *write_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_bulk_job *job = &work->step->job;
    for (int i = 0; i < work->count && work->line_count < SR_BATCH_LINES; i++) {
        sr_job_row row = APR_ARRAY_IDX(work->step->rows, i, sr_job_row);
        sr_bulk_result result;
        bool has_pause = false;
        SR_TRY(restore_row(&result, &has_pause, work, &row, db, pool));
        if (has_pause && row.run_outcome == SR_BULK_REMOVED)
            SR_TRY(resume_after_push(&result, work, row, db, pool));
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
