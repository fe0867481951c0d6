#include "backends/database/bulk.h"

#include "backends/database/changes.h"
#include "backends/database/lines.h"
#include "base/time/timestamp.h"
#include "domain/contract/push.h"
#include "domain/contract/status.h"
#include "service/access.h"
#include "service/bulk/pauses.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/one_offs.h"
#include "service/restoration.h"
#include "store/codec/codec.h"
#include "store/tables/jobs.h"

enum {
    ROWS_AT_ONCE = 256,
    /* Restoring is worked out under the lock. */
    RESTORES_AT_ONCE = 8,
    RESTORES_IN_A_CROWD = 2,
    /* So that large contracts take no more memory, or lock time, than small ones. */
    LINES_AT_ONCE = 2048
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
    for (work->count = work->line_count = 0; work->count < most && work->line_count < LINES_AT_ONCE;
         work->count++) {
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

/* Gives the stored contract a new document, and says how messages are to hold it. */
static sr_error *replace(sr_snapshot *snapshot, sr_db *db, const char *shop,
                         const sr_contract *stored, const sr_contract *contract,
                         const apr_array_header_t *tombstones, int64_t row, apr_pool_t *pool)
{
    sr_predecessor predecessor = {.head.row = row, .contract = stored};
    *snapshot = (sr_snapshot){.contract_id = contract->document->id,
                              .state = sr_state_encode(contract->document, &contract->state, pool)};
    return sr_contract_put(&predecessor, db, shop, contract, tombstones, "", pool);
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
    SR_TRY(replace(&snapshot, db, work->shop, &stored->contract, &paused,
                   sr_with_pausing_job(tombstones, job->id, pool), stored->row, pool));
    return sr_report_pause(
        &next->result, db,
        &(sr_status_change){&work->step->call, stored->rules, &paused, &snapshot}, &job->request,
        pool);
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
            return sr_fail_store(pool, "a contract was changed by a program that takes no lock");
    }
    if (!next->removal.plan)
        return NULL;
    work->removed_lines += (uint64_t)next->removal.plan->step_count;
    return sr_events_write(db, &next->events, pool);
}

static sr_error *restore_item(batch *work, item *next, sr_db *db, apr_pool_t *pool)
{
    const sr_stored_contract *stored = &next->removal.stored;
    const sr_call *call = &work->step->call;
    const sr_bulk_result *run = &next->row.result;
    apr_array_header_t *tombstones = NULL;
    sr_restore_plan back;
    sr_snapshot snapshot;
    bool is_loaded = false;
    SR_TRY(load(&is_loaded, work, next, db, pool));
    if (!is_loaded)
        return NULL;
    SR_TRY(sr_tombstones_load(&tombstones, db, stored->row, pool));
    sr_judging judging = sr_judging_of(work->step, stored->rules);
    sr_error *error =
        sr_bulk_judge_restore(&next->result, &back, &next->row, &stored->contract,
                              sr_pausing_job(tombstones) == call->job.id, &judging, pool);
    if (error)
        next->result = sr_bulk_failure(run, error);
    if (next->result.outcome != SR_BULK_RESTORED)
        return NULL;
    bool resumes = next->row.run_outcome == SR_BULK_PAUSED;
    tombstones = resumes ? sr_with_pausing_job(tombstones, 0, pool)
                         : sr_tombstones_after_restoring(back.contract.document, &stored->contract,
                                                         tombstones, stored->rules, pool);
    SR_TRY(replace(&snapshot, db, work->shop, &stored->contract, &back.contract, tombstones,
                   stored->row, pool));
    if (resumes)
        return sr_report_resumption(
            db, &(sr_status_change){call, stored->rules, &back.contract, &snapshot}, run, pool);
    sr_events events = sr_events_make(call, pool);
    sr_restoration restoration = {
        run->removal_id, run->mail_count,   stored->rules, &back.contract,
        &snapshot,       back.line_is_back, NULL,          next->result.totals_before};
    SR_TRY(sr_restoration_events(&events, db, &restoration));
    return sr_events_write(db, &events, pool);
}

static sr_error *write_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    batch *work = baton;
    sr_bulk_job *job = &work->step->job;
    bool restores = job->stage == SR_STAGE_RESTORE;
    for (int i = 0; i < work->count && (!restores || work->line_count < LINES_AT_ONCE); i++) {
        item *next = &work->items[i];
        SR_TRY((restores ? restore_item : run_item)(work, next, db, pool));
        sr_job_note(job, &next->row, &next->result);
        SR_TRY(sr_job_row_save(db, &next->row, pool));
    }
    return sr_job_save(db, job, pool);
}

static sr_error *commit(batch *work, apr_pool_t *pool)
{
    const sr_call *call = &work->step->call;
    apr_array_header_t *subjects = apr_array_make(pool, work->count, sizeof(int64_t));
    sr_write write = sr_call_write(call, 0, write_batch, work);
    for (int i = 0; i < work->count; i++)
        APR_ARRAY_PUSH(subjects, int64_t) =
            sr_contract_subject(work->shop, work->items[i].row.contract_id);
    write.more_subjects = subjects;
    sr_error *error = sr_store_write(call->shop->store, &write, pool);
    call->shop->counters->removed_lines += error ? 0 : work->removed_lines;
    /* Any of its rows may be to blame, so none is failed for it. */
    if (error && error->code != SR_STORE_UNAVAILABLE && error->code != SR_REVISION_MISMATCH)
        return sr_fail_store(pool, "%s", sr_error_detail(error));
    return error;
}

static sr_error *begin(batch *work, sr_job_step *step, int limit, apr_pool_t *pool)
{
    *work = (batch){.step = step,
                    .shop = step->call.shop->domain,
                    .count = step->rows->nelts < limit ? step->rows->nelts : limit};
    work->items = apr_palloc(pool, sizeof(item) * (size_t)work->count);
    for (int i = 0; i < work->count; i++) {
        work->items[i] = (item){.row = APR_ARRAY_IDX(step->rows, i, sr_job_row)};
        sr_call call = step->call;
        SR_TRY(sr_access_contract(&call, work->items[i].row.contract_id, SR_WHEREVER_IT_IS, pool));
    }
    return NULL;
}

static sr_error *run(sr_job_step *step, apr_pool_t *pool)
{
    batch work;
    SR_TRY(begin(&work, step, ROWS_AT_ONCE, pool));
    SR_TRY(sr_store_snapshot(step->call.shop->store, judge_early, &work, pool));
    return commit(&work, pool);
}

static sr_error *restore(sr_job_step *step, apr_pool_t *pool)
{
    batch work;
    SR_TRY(begin(&work, step, step->is_crowded ? RESTORES_IN_A_CROWD : RESTORES_AT_ONCE, pool));
    return commit(&work, pool);
}

const sr_bulk_backend SR_DATABASE_BULK = {
    .rows_at_once = ROWS_AT_ONCE, .run = run, .restore = restore};
