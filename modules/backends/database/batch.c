#include "backends/database/batch.h"

#include "service/access.h"
#include "service/change.h"

static int64_t contract_of(const sr_job_step *step, int row)
{
    return APR_ARRAY_IDX(step->rows, row, sr_job_row).contract_id;
}

sr_error *sr_batch_begin(int *count, const sr_job_step *step, int limit, apr_pool_t *pool)
{
    *count = step->rows->nelts < limit ? step->rows->nelts : limit;
    for (int i = 0; i < *count; i++) {
        sr_call call = step->call;
        SR_TRY(sr_access_contract(&call, contract_of(step, i), SR_WHEREVER_IT_IS, pool));
    }
    return NULL;
}

sr_error *sr_batch_commit(const sr_job_step *step, int count,
                          sr_error *(*write_rows)(sr_db *, void *, apr_pool_t *), void *baton,
                          apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    apr_array_header_t *subjects = apr_array_make(pool, count, sizeof(int64_t));
    sr_write write = sr_call_write(&step->call, 0, write_rows, baton);
    for (int i = 0; i < count; i++)
        APR_ARRAY_PUSH(subjects, int64_t) = sr_contract_subject(shop->domain, contract_of(step, i));
    write.more_subjects = subjects;
    sr_error *error = sr_store_write(shop->store, &write, pool);
    /* Any of its rows may be to blame, so none is failed for it. */
    if (error && error->code != SR_STORE_UNAVAILABLE && error->code != SR_REVISION_MISMATCH)
        return sr_fail_store(pool, "%s", sr_error_detail(error));
    return error;
}
