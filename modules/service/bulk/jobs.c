#include "service/bulk/jobs.h"

#include "base/text/text.h"
#include "domain/bulk/views.h"
#include "service/access.h"
#include "service/change.h"
#include "store/tables/jobs.h"

enum {
    CSV_ROWS_AT_ONCE = 200
};

typedef struct creation {
    sr_bulk_job *job;
    sr_bulk_request request;
    apr_array_header_t *contract_ids;
} creation;

typedef struct command {
    sr_bulk_job *job;
    const sr_job_order *order;
} command;

typedef struct reading {
    const sr_shop *shop;
    int64_t job_id;
    const sr_page *page;
    const sr_job_row_filter *filter;
    bool counts;
    /* Results. */
    sr_bulk_job *job;
    sr_listing listing;
    apr_array_header_t *rows;
} reading;

sr_answer sr_job_answer(const sr_bulk_job *job, apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, 2047);
    sr_put_job(body, job, apr_time_now());
    return sr_answer_ok(body);
}

sr_error *sr_bulk_fit(sr_bulk_job *job, const sr_backend *backend, apr_pool_t *pool)
{
    const sr_bulk_request *request = &job->request;
    job->progress.is_estimate = !(backend->features & SR_FEATURE_OWN_RULES);
    job->progress.is_final = !(backend->features & SR_FEATURE_UNDO);
    if (backend->bulk->caveat)
        sr_tally_warn(&job->tally, backend->bulk->caveat);
    if (request->takes_from_groups && request->product_ids->nelts == 0)
        sr_tally_warn(
            &job->tally,
            "A group that holds the whole product keeps it, since the request has no productIds.");
    if (request->overrides_rules && job->progress.is_estimate)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "%s applies its own rules, so overrideRules cannot be honoured.",
                       backend->name);
    if ((!request->mails || request->note) && !(backend->features & SR_FEATURE_OWN_MAIL))
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "%s mails the customer itself, so %s cannot be honoured.", backend->name,
                       request->mails ? "a note" : "mail: false");
    return NULL;
}

static sr_error *decide_creation(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const creation *work = decision->request;
    const sr_shop *shop = decision->call->shop;
    SR_TRY(sr_job_insert(work->job, db, shop->domain, &work->request,
                         sr_actor_of(&decision->call->principal, pool), pool));
    if (shop->backend)
        SR_TRY(sr_bulk_fit(work->job, shop->backend, pool));
    if (work->contract_ids->nelts > 0)
        SR_TRY(sr_job_candidates_save(db, work->job->id, work->contract_ids, pool));
    SR_TRY(sr_job_save(db, work->job, pool));
    decision->answer = sr_job_answer(work->job, pool);
    decision->answer.status = 202;
    return NULL;
}

sr_error *sr_bulk_create(sr_answer *answer, sr_bulk_job *job, const sr_call *call,
                         const json_t *request, apr_pool_t *pool)
{
    creation work = {.job = job};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_call_check_revision(call, (sr_revision){0}, pool));
    SR_TRY(sr_bulk_request_read(&work.request, &work.contract_ids, request, pool));
    return sr_change_run(answer, call,
                         &(sr_change){.decide = decide_creation, .writes_as_it_decides = true},
                         &work, pool);
}

static void log_order(sr_events *events, const sr_job_order *order)
{
    static const char *const EVENTS[SR_JOB_ACTIONS] = {
        "BULK_REMOVAL_STARTED", "BULK_REMOVAL_STOPPED", "BULK_RESTORE_STARTED"};
    sr_buffer *info = sr_buffer_make(events->pool, 127);
    sr_put_char(info, '{');
    sr_put_int_member(info, "bulkRemovalId", order->job_id);
    if (order->limit)
        sr_put_int_member(info, "limit", order->limit);
    if (order->at)
        sr_put_time_member(info, "at", order->at);
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_SHOP, 0, EVENTS[order->action], info->data);
}

/* A refusal is not kept for the idempotency key: the state that it depends on soon passes. */
static sr_error *decide_action(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const command *work = decision->request;
    const sr_job_order *order = work->order;
    const sr_call *call = decision->call;
    sr_bulk_job *job = work->job;
    SR_TRY(sr_job_load(job, db, call->shop->domain, order->job_id, pool));
    SR_TRY(sr_job_act(job, order->action, order->limit, order->at, decision->events.now, pool));
    job->worker = "";
    if (order->action != SR_JOB_STOP) {
        job->progress.actor = sr_actor_of(&call->principal, pool);
        job->progress.client_ip = sr_text_or(call->client_ip, "");
    }
    SR_TRY(sr_job_save(db, job, pool));
    log_order(&decision->events, order);
    decision->answer = sr_job_answer(job, pool);
    decision->needs_applying = true;
    return NULL;
}

sr_error *sr_bulk_act(sr_answer *answer, sr_bulk_job *job, const sr_call *call,
                      const sr_job_order *order, apr_pool_t *pool)
{
    sr_change change = {.decide = decide_action,
                        .subject = sr_job_subject(call->shop->domain, order->job_id),
                        .writes_as_it_decides = true};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_call_check_revision(call, (sr_revision){0}, pool));
    return sr_change_run(answer, call, &change, &(command){job, order}, pool);
}

static sr_error *read_job(sr_db *db, void *baton, apr_pool_t *pool)
{
    const reading *work = baton;
    return sr_job_load(work->job, db, work->shop->domain, work->job_id, pool);
}

sr_error *sr_bulk_get(sr_bulk_job *job, const sr_call *call, int64_t id, apr_pool_t *pool)
{
    SR_TRY(sr_access_shop(call, pool));
    return sr_store_read(call->shop->store, read_job,
                         &(reading){.shop = call->shop, .job_id = id, .job = job}, pool);
}

static sr_error *read_jobs(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    return sr_jobs_list(&work->listing, db, work->shop->domain, work->page, pool);
}

sr_error *sr_bulk_list(apr_array_header_t **jobs, int64_t *total, const sr_call *call,
                       const sr_page *page, apr_pool_t *pool)
{
    reading work = {.shop = call->shop, .page = page};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_store_snapshot(call->shop->store, read_jobs, &work, pool));
    *total = work.listing.total;
    *jobs = apr_array_make(pool, work.listing.rows.count, sizeof(sr_bulk_job));
    for (int i = 0; i < work.listing.rows.count; i++)
        SR_TRY(sr_job_from_row(apr_array_push(*jobs), sr_row(&work.listing.rows, i), pool));
    return NULL;
}

static sr_error *read_rows(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    if (work->counts)
        SR_TRY(sr_job_rows_count(&work->listing.total, db, work->job_id, work->filter, pool));
    return sr_job_rows_page(&work->rows, db, work->job_id, work->filter, work->page, pool);
}

static void fall_back_on_preview(sr_job_row_filter *filter, const sr_bulk_job *job)
{
    if (job->tally.counts[SR_TALLY_PENDING] < job->tally.counts[SR_TALLY_ROWS] || filter->expected)
        return;
    filter->expected = filter->outcome;
    filter->outcome = SR_BULK_UNDECIDED;
}

sr_error *sr_bulk_list_rows(sr_answer *answer, const sr_call *call, const sr_bulk_job *job,
                            sr_job_row_filter filter, const sr_page *page, apr_pool_t *pool)
{
    reading work = {.job_id = job->id,
                    .page = page,
                    .filter = &filter,
                    .listing.total = job->tally.counts[SR_TALLY_ROWS],
                    .counts = filter.outcome || filter.expected || filter.code || filter.currency};
    fall_back_on_preview(&filter, job);
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_store_snapshot(call->shop->store, read_rows, &work, pool));
    sr_buffer *body = sr_buffer_make(pool, 15 + 1024 * (size_t)work.rows->nelts);
    sr_put_char(body, '[');
    for (int i = 0; i < work.rows->nelts; i++)
        sr_put_job_row(body, &APR_ARRAY_IDX(work.rows, i, sr_job_row));
    sr_put_char(body, ']');
    *answer = sr_answer_ok(body);
    answer->is_list = true;
    answer->total_count = work.listing.total;
    return NULL;
}

sr_error *sr_bulk_next_csv(sr_buffer *csv, const sr_call *call, const sr_bulk_job *job,
                           sr_job_row_filter *filter, apr_pool_t *scratch_pool)
{
    reading work = {
        .job_id = job->id, .page = &(sr_page){.size = CSV_ROWS_AT_ONCE}, .filter = filter};
    fall_back_on_preview(filter, job);
    SR_TRY(sr_access_shop(call, scratch_pool));
    SR_TRY(sr_store_read(call->shop->store, read_rows, &work, scratch_pool));
    for (int i = 0; i < work.rows->nelts; i++) {
        const sr_job_row *row = &APR_ARRAY_IDX(work.rows, i, sr_job_row);
        sr_put_csv_row(csv, row, scratch_pool);
        filter->after = (sr_job_cursor){row->billing_at, row->contract_id};
    }
    return NULL;
}
