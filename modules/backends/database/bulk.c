#include "backends/database/bulk.h"

#include "backends/database/batch.h"
#include "backends/database/bulk_restore.h"
#include "backends/database/changes.h"
#include "backends/database/lines.h"
#include "backends/database/replace.h"
#include "base/time/timestamp.h"
#include "domain/contract/push.h"
#include "domain/contract/status.h"
#include "service/bulk/pauses.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/one_offs.h"
#include "store/tables/jobs.h"

enum {
    ROWS_AT_ONCE = 256
};

typedef struct item {
    sr_job_row row;
    sr_bulk_result result; /* its outcome stays undecided if it must be judged under the lock */
    sr_edit_request request;
    sr_local_removal removal; /* its plan is set once it is prepared */
    sr_events events;
} item;

typedef struct batch {
    sr_job_step *step;
    const char *shop;
    item *items;
    int count;
    int line_count;
    uint64_t removed_lines;
} batch;

/* A contract that is missing or damaged gets its result here, and is not loaded. */
static sr_error *load(bool *is_loaded, batch *work, item *next, sr_db *db, apr_pool_t *pool)
{
    sr_stored_contract *stored = &next->removal.stored;
    sr_error *error =
        sr_contract_load_for_removal(stored, db, work->shop, next->row.contract_id, pool);
    *is_loaded = !error;
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    if (error)
        next->result = sr_bulk_failure(&next->row.result, error);
    else
        work->line_count += stored->contract.document->line_count;
    return NULL;
}

static sr_error *prepare(item *next, const sr_verdict *verdict, const sr_call *call, sr_db *db,
                         apr_pool_t *pool)
{
    next->result = verdict->result;
    if (verdict->result.outcome != SR_BULK_REMOVED || !verdict->plan)
        return NULL;
    next->request = (sr_edit_request){.contract_id = next->row.contract_id, .edit = verdict->edit};
    next->removal.request = &next->request;
    next->removal.plan = verdict->plan;
    next->events = sr_events_make(call, pool);
    SR_TRY(sr_local_removal_prepare(&next->removal, &next->events, db, pool));
    next->result.removal_id = next->removal.change.id;
    next->result.mail_count = next->removal.change.mail_count;
    next->result.taken = next->removal.change.taken;
    return NULL;
}

static sr_verdict verdict_on(const batch *work, const item *next, apr_pool_t *pool)
{
    sr_judging judging = sr_judging_of_row(work->step, &next->row, next->removal.stored.rules);
    return sr_bulk_judge(&next->removal.stored.contract, &judging, pool);
}

/* Pauses and one-offs have no revision to guard them, and wait for the lock. */
static sr_error *judge_early(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_job_step *step = work->step;
    int most = work->count;
    for (work->count = work->line_count = 0;
         work->count < most && work->line_count < SR_BATCH_LINES; work->count++) {
        item *next = &work->items[work->count];
        apr_array_header_t *one_offs = NULL;
        bool is_loaded = false;
        *next = (item){.row = next->row};
        SR_TRY(load(&is_loaded, work, next, db, pool));
        if (!is_loaded)
            continue;
        sr_verdict verdict = verdict_on(work, next, pool);
        SR_TRY(sr_job_one_offs_load(&one_offs, db, work->shop, &step->job, next->row.contract_id,
                                    pool));
        if (verdict.result.outcome != SR_BULK_PAUSED && one_offs->nelts == 0)
            SR_TRY(prepare(next, &verdict, &step->call, db, pool));
    }
    return NULL;
}

static sr_error *pause_contract(const batch *work, item *next, sr_db *db, apr_pool_t *pool)
{
    const sr_stored_contract *stored = &next->removal.stored;
    const sr_bulk_job *job = &work->step->job;
    apr_array_header_t *tombstones = NULL;
    sr_contract paused;
    sr_snapshot snapshot;
    SR_TRY(sr_contract_with_status(&paused, &stored->contract, "paused", pool));
    paused.state.updated_at = sr_time_advance(paused.state.updated_at, apr_time_now());
    SR_TRY(sr_tombstones_load(&tombstones, db, stored->row, pool));
    SR_TRY(sr_replace_document(&snapshot, db, work->shop, &stored->contract, &paused,
                               sr_with_pausing_job(tombstones, job->id, pool), stored->row, pool));
    return sr_report_pause(
        &next->result, db,
        &(sr_status_change){&work->step->call, stored->rules, &paused, &snapshot, NULL},
        &job->request, pool);
}

/* One-offs go first, or the mail would list them as still to come. */
static sr_error *judge_in_write(batch *work, item *next, sr_db *db, apr_pool_t *pool)
{
    const sr_job_step *step = work->step;
    const char *one_offs = "";
    bool is_loaded = false;
    *next = (item){.row = next->row};
    SR_TRY(load(&is_loaded, work, next, db, pool));
    if (!is_loaded)
        return NULL;
    sr_verdict verdict = verdict_on(work, next, pool);
    if (sr_verdict_takes_one_offs(&verdict))
        SR_TRY(sr_job_take_one_offs(&one_offs, db, &step->call, &step->job, next->row.contract_id,
                                    pool));
    sr_verdict_add_one_offs(&verdict, one_offs);
    SR_TRY(prepare(next, &verdict, &step->call, db, pool));
    return next->result.outcome == SR_BULK_PAUSED ? pause_contract(work, next, db, pool) : NULL;
}

static sr_error *run_item(batch *work, item *next, sr_db *db, apr_pool_t *pool)
{
    bool is_stale = next->result.outcome == SR_BULK_UNDECIDED;
    if (next->removal.plan)
        SR_TRY(sr_local_removal_store(&is_stale, db, &next->removal, pool));
    if (is_stale) {
        SR_TRY(judge_in_write(work, next, db, pool));
        if (!next->removal.plan)
            return NULL;
        SR_TRY(sr_local_removal_store(&is_stale, db, &next->removal, pool));
        if (is_stale)
            return sr_fail_store(
                pool, "a contract was changed by another program, without the database's lock");
    }
    if (!next->removal.plan)
        return NULL;
    work->removed_lines += (uint64_t)next->removal.plan->step_count;
    return sr_events_write(db, &next->events, pool);
}

static sr_error *write_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_bulk_job *job = &work->step->job;
    for (int i = 0; i < work->count; i++) {
        item *next = &work->items[i];
        SR_TRY(run_item(work, next, db, pool));
        sr_job_note(job, &next->row, &next->result);
        SR_TRY(sr_job_row_save(db, &next->row, pool));
    }
    return sr_job_save(db, job, pool);
}

static sr_error *run(sr_job_step *step, apr_pool_t *pool)
{
    batch work = {.step = step, .shop = step->call.shop->domain};
    SR_TRY(sr_batch_begin(&work.count, step, ROWS_AT_ONCE, pool));
    work.items = apr_palloc(pool, sizeof(item) * (size_t)work.count);
    for (int i = 0; i < work.count; i++)
        work.items[i] = (item){.row = APR_ARRAY_IDX(step->rows, i, sr_job_row)};
    SR_TRY(sr_store_snapshot(step->call.shop->store, judge_early, &work, pool));
    SR_TRY(sr_batch_commit(step, work.count, write_batch, &work, pool));
    step->call.shop->counters->removed_lines += work.removed_lines;
    return NULL;
}

const sr_bulk_backend SR_DATABASE_BULK = {
    .rows_at_once = ROWS_AT_ONCE, .run = run, .restore = sr_database_restore_rows};
