#include "service/bulk/row_result.h"

#include "base/text/text.h"
#include "service/bulk/search.h"
#include "service/change.h"
#include "store/tables/jobs.h"

typedef struct entry {
    const sr_job_step *step;
    sr_row_result *row_result;
    const sr_bulk_result *result;
} entry;

sr_error *sr_row_result_open(sr_row_result *row_result, sr_db *db, const sr_call *call,
                             int64_t contract_id, sr_job_stage stage, apr_pool_t *pool)
{
    row_result->is_open = false;
    if (!call->job.id)
        return NULL;
    sr_error *error = sr_job_load(&row_result->job, db, call->shop->domain, call->job.id, pool);
    if (error)
        return error->code == SR_BULK_REMOVAL_NOT_FOUND ? NULL : error;
    row_result->job.worker = sr_text_or(call->job.worker, row_result->job.worker);
    SR_TRY(sr_job_row_load(&row_result->row, db, call->job.id, contract_id, pool));
    row_result->is_open = sr_row_is_open(&row_result->row, stage);
    return NULL;
}

sr_error *sr_row_result_close(sr_row_result *row_result, sr_db *db, const sr_bulk_result *result,
                              apr_pool_t *pool)
{
    if (!row_result->is_open)
        return NULL;
    sr_job_note(&row_result->job, &row_result->row, result);
    SR_TRY(sr_job_row_save(db, &row_result->row, pool));
    return sr_job_save(db, &row_result->job, pool);
}

sr_bulk_result sr_landed_result(sr_bulk_outcome outcome, const sr_call *call,
                                const sr_contract *contract, const sr_rules *rules,
                                apr_pool_t *pool)
{
    sr_bulk_result result = {.outcome = outcome,
                             .lines = call->job.lines,
                             .totals_before = call->job.totals_before,
                             .totals_after = sr_totals_text(contract, rules, pool)};
    sr_bulk_describe(&result, contract->document);
    return result;
}

static sr_error *open_first_row(sr_db *db, void *baton, apr_pool_t *pool)
{
    const entry *work = baton;
    return sr_row_result_open(work->row_result, db, &work->step->call,
                              sr_first_row(work->step)->contract_id, work->step->job.stage, pool);
}

static sr_error *record(sr_db *db, void *baton, apr_pool_t *pool)
{
    const entry *work = baton;
    SR_TRY(open_first_row(db, baton, pool));
    return sr_row_result_close(work->row_result, db, work->result, pool);
}

sr_error *sr_row_result_record(const sr_job_step *step, const sr_bulk_result *result,
                               apr_pool_t *pool)
{
    sr_row_result row_result;
    sr_write write = sr_call_write(&step->call, 0, record, &(entry){step, &row_result, result});
    return sr_store_write(step->call.shop->store, &write, pool);
}

/* Whoever records the change from its intent may have done so by now. */
static sr_error *amend(sr_db *db, void *baton, apr_pool_t *pool)
{
    const entry *work = baton;
    sr_row_result *found = work->row_result;
    SR_TRY(sr_row_result_open(found, db, &work->step->call, sr_first_row(work->step)->contract_id,
                              SR_STAGE_RUN, pool));
    bool doubts = work->result->outcome == SR_BULK_UNKNOWN;
    if (!found->is_open || (!doubts && !sr_row_is_watched(&found->row)))
        return NULL;
    if (doubts)
        sr_job_set_step(&found->job, &found->row, SR_ROW_REMOVING);
    sr_job_amend(&found->job, &found->row, work->result);
    SR_TRY(sr_job_row_save(db, &found->row, pool));
    return sr_job_save(db, &found->job, pool);
}

sr_error *sr_row_result_amend(const sr_job_step *step, const sr_bulk_result *result,
                              apr_pool_t *pool)
{
    sr_row_result row_result;
    sr_write write = sr_call_write(&step->call, 0, amend, &(entry){step, &row_result, result});
    return sr_store_write(step->call.shop->store, &write, pool);
}

static sr_error *keep_in_hand(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_row_result *found = ((const entry *)baton)->row_result;
    SR_TRY(open_first_row(db, baton, pool));
    found->job.progress.has_row_in_hand = true;
    return found->is_open ? sr_job_save(db, &found->job, pool) : NULL;
}

sr_error *sr_row_keep_in_hand(const sr_job_step *step, apr_pool_t *pool)
{
    sr_row_result row_result;
    sr_write write = sr_call_write(&step->call, 0, keep_in_hand, &(entry){step, &row_result, NULL});
    return sr_store_write(step->call.shop->store, &write, pool);
}

sr_error *sr_row_result_look(sr_row_result *row_result, const sr_job_step *step, apr_pool_t *pool)
{
    return sr_store_read(step->call.shop->store, open_first_row, &(entry){step, row_result, NULL},
                         pool);
}

sr_error *sr_job_one_offs_load(apr_array_header_t **one_offs, sr_db *db, const char *shop,
                               const sr_bulk_job *job, int64_t contract_id, apr_pool_t *pool)
{
    sr_orders orders = {apr_array_make(pool, 0, sizeof(sr_one_off)), NULL};
    if (job->request.takes_one_offs)
        SR_TRY(sr_job_orders_load(&orders, db, shop, job, contract_id, pool));
    *one_offs = sr_open_one_offs(&orders, pool);
    return NULL;
}

const char *sr_row_one_offs(const apr_array_header_t *one_offs, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 0);
    for (int i = 0; i < one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(one_offs, i, sr_one_off);
        sr_put_row_one_off(json, one_off->attempt_id, one_off->variant_id, one_off->quantity);
    }
    return json->data;
}
