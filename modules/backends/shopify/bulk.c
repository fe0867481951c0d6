#include "backends/shopify/bulk.h"

#include "backends/shopify/api/client.h"
#include "backends/shopify/bulk_restore.h"
#include "backends/shopify/edit.h"
#include "backends/shopify/status.h"
#include "backends/shopify/visit.h"
#include "base/time/timestamp.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/one_offs.h"

static const apr_interval_time_t BUCKET_PATIENCE = apr_time_from_sec(2);

/* Shopify has no one-offs, so these need only the store. */
static sr_error *record_unchanged(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_shopify_visit *work = baton;
    int64_t id = work->turn.lease.subject;
    const char *one_offs = "";
    SR_TRY(sr_row_result_open(&work->row_result, db, &work->call, id, SR_STAGE_RUN, pool));
    if (work->row_result.is_open && sr_verdict_takes_one_offs(&work->verdict))
        SR_TRY(sr_job_take_one_offs(&one_offs, db, &work->call, &work->row_result.job, id, pool));
    sr_verdict_add_one_offs(&work->verdict, one_offs);
    return sr_row_result_close(&work->row_result, db, &work->verdict.result, pool);
}

static sr_error *try_running(bool *is_done, sr_shopify_visit *work, const sr_contract *contract,
                             apr_pool_t *pool)
{
    const sr_shop *shop = work->call.shop;
    const sr_bulk_result *result = &work->verdict.result;
    sr_judging judging = sr_judging_of_row(work->step, &work->row_result.row, work->view.rules);
    work->verdict = sr_bulk_judge(contract, &judging, pool);
    work->call.job.lines = result->lines;
    work->call.job.totals_before = result->totals_before;
    *is_done = true;
    if (result->outcome == SR_BULK_PAUSED)
        return sr_shopify_change_status(&work->call, &work->turn, &work->fetched, result->taken,
                                        pool);
    if (result->outcome != SR_BULK_REMOVED) {
        sr_write write =
            sr_call_write(&work->call, sr_contract_subject(shop->domain, contract->document->id),
                          record_unchanged, work);
        return sr_store_write(shop->store, &write, pool);
    }
    sr_edit_request request = {.contract_id = contract->document->id, .edit = work->verdict.edit};
    sr_error *error = sr_shopify_remove_for_job(&work->call, &request, &work->turn, &work->fetched,
                                                &work->view, pool);
    *is_done = !error;
    return error && error->code == SR_REVISION_MISMATCH ? NULL : error;
}

static sr_error *run(sr_job_step *step, apr_pool_t *pool)
{
    return sr_visit_first_row(step, try_running, pool);
}

static sr_error *read_bucket(sr_session *session, apr_pool_t *pool)
{
    sr_reply reply;
    return sr_shopify_call(&reply, session, "bucket", json_object(), SR_REPEATABLE, pool);
}

/* A job yields between contracts. Within a turn, that would hold up requests for the same one. */
static apr_interval_time_t time_until_free(const sr_shop *shop, apr_pool_t *pool)
{
    sr_session *session = sr_session_make(shop, pool);
    /* The contract's own calls will show an outage, so this one need not wait it out. */
    session->deadline = sr_monotonic_now() + BUCKET_PATIENCE;
    return read_bucket(session, pool) ? 0 : sr_time_until_spare(session, session->bucket.size / 4);
}

static bool answers(const sr_shop *shop, apr_pool_t *pool)
{
    return !read_bucket(sr_session_make(shop, pool), pool);
}

const sr_bulk_backend SR_SHOPIFY_BULK = {
    .rows_at_once = 1,
    .is_drafted = true,
    .caveat = "The preview comes from this server's copy of the shop. A contract that has not been "
              "synced is left out.",
    .blind_spot =
        "Only this server's copy of the shop was searched. What has not been synced is left out.",
    .run = run,
    .restore = sr_shopify_restore_row,
    .time_until_free = time_until_free,
    .answers = answers};
