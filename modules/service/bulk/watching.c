#include "service/bulk/watching.h"

#include "service/bulk/outages.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "store/tables/job_rows.h"
#include "store/tables/jobs.h"
#include "store/tables/turns.h"

enum {
    ROWS_AT_ONCE = 100
};

static const apr_interval_time_t WATCH_PAUSE = APR_USEC_PER_SEC;

static bool is_among(const sr_rows *subjects, int64_t contract_id)
{
    for (int i = 0; i < subjects->count; i++) {
        if (sr_row(subjects, i)[0].number == contract_id)
            return true;
    }
    return false;
}

sr_error *sr_watched_row_find(sr_job_step *step, sr_db *db, apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    sr_job_row_filter filter = {.outcome = SR_BULK_UNKNOWN};
    sr_rows awaited;
    step->mends = false;
    if (step->job.tally.counts[SR_TALLY_WATCHED] == 0 || step->job.progress.has_row_in_hand)
        return NULL;
    SR_TRY(sr_leases_with_intents(&awaited, db, shop->domain, pool));
    for (bool has_more = true; has_more;) {
        apr_array_header_t *rows = NULL;
        SR_TRY(sr_job_rows_page(&rows, db, step->job.id, &filter, &(sr_page){.size = ROWS_AT_ONCE},
                                pool));
        for (int i = 0; i < rows->nelts; i++) {
            const sr_job_row *row = &APR_ARRAY_IDX(rows, i, sr_job_row);
            filter.after = (sr_job_cursor){row->billing_at, row->contract_id};
            if (!sr_row_is_watched(row) || is_among(&awaited, row->contract_id))
                continue;
            step->rows = apr_array_make(pool, 1, sizeof *row);
            APR_ARRAY_PUSH(step->rows, sr_job_row) = *row;
            step->mends = true;
            return NULL;
        }
        has_more = rows->nelts == ROWS_AT_ONCE;
    }
    return NULL;
}

sr_error *sr_watched_row_mend(sr_job_step *step, apr_pool_t *pool)
{
    const sr_backend *backend = step->call.shop->backend;
    if (backend->bulk->mend)
        return backend->bulk->mend(step, pool);
    sr_bulk_result result =
        sr_bulk_failure(&sr_first_row(step)->result,
                        sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                                "Shopify did not make the change. Start the job again to retry."));
    return sr_row_result_amend(step, &result, pool);
}

sr_error *sr_row_meet_error(sr_job_step *step, sr_error *error, apr_pool_t *pool)
{
    const sr_job_row *row = sr_first_row(step);
    sr_bulk_result result = sr_bulk_failure(&row->result, error);
    bool is_of_run = step->job.stage == SR_STAGE_RUN;
    bool is_doubt = error->code == SR_SHOPIFY_OUTCOME_UNKNOWN;
    if (is_doubt || sr_row_is_watched(row) || step->job.progress.has_row_in_hand) {
        result.outcome = is_of_run ? SR_BULK_UNKNOWN : SR_BULK_FAILED;
        result.code = sr_code_name(SR_SHOPIFY_OUTCOME_UNKNOWN);
        result.message = "A change was sent to Shopify, and may or may not have been made. If it "
                         "was, this row will be corrected.";
    }
    if (is_doubt)
        SR_TRY(is_of_run ? sr_row_result_amend(step, &result, pool)
                         : sr_row_keep_in_hand(step, pool));
    return sr_is_contracts_fault(step, error, pool) ? sr_row_result_record(step, &result, pool)
                                                    : error;
}

static sr_error *save(sr_db *db, void *job, apr_pool_t *pool)
{
    return sr_job_save(db, job, pool);
}

sr_error *sr_watch_later(sr_job_step *step, apr_pool_t *pool)
{
    sr_write write = sr_call_write(&step->call, 0, save, &step->job);
    step->job.retry_at = apr_time_now() + WATCH_PAUSE;
    return sr_store_write(step->call.shop->store, &write, pool);
}
