#include "service/bulk/jobs.h"

#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/time_zone.h"
#include "domain/bulk/views.h"
#include "service/access.h"
#include "service/change.h"
#include "store/tables/jobs.h"
#include "store/tables/shops.h"

enum {
    CSV_ROWS_AT_ONCE = 200,
    RIVALS_LOOKED_AT = 20
};

typedef struct creation {
    sr_bulk_job *job;
    const json_t *body;
    int64_t follow_up_of;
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
    const sr_finding_filter *finding_filter;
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
        sr_tally_warn(&job->tally, "A group that holds the whole product keeps it, since the job "
                                   "names only variants or SKUs.");
    if ((request->overrides_rules || request->keeps_shipping) && job->progress.is_estimate)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "%s applies its own rules, so %s cannot be honoured.", backend->name,
                       request->overrides_rules ? "overrideRules" : "keepShipping");
    if ((!request->mails || request->note) && !(backend->features & SR_FEATURE_OWN_MAIL))
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "%s mails the customer itself, so %s cannot be honoured.", backend->name,
                       request->mails ? "a note" : "mail: false");
    return NULL;
}

static sr_error *load_job(sr_bulk_job *job, sr_db *db, const sr_shop *shop, int64_t id,
                          apr_pool_t *pool)
{
    SR_TRY(sr_job_load(job, db, shop->domain, id, pool));
    return sr_job_figures_load(job, db, pool);
}

static sr_error *require_last_check(const sr_bulk_job *job, apr_pool_t *pool)
{
    if (job->progress.check.phase == SR_CHECK_DONE)
        return NULL;
    return sr_fail(
        pool, SR_BULK_STATE_CONFLICT, "Bulk removal %" APR_INT64_T_FMT " %s.", job->id,
        sr_job_is_checking(job)
            ? "is still making its last check"
            : "has no last check. It gets one when its run ends, or when you ask for one");
}

static sr_error *read_follow_up(creation *work, sr_db *db, const sr_shop *shop, apr_pool_t *pool)
{
    sr_bulk_job earlier;
    apr_array_header_t *ids = NULL;
    SR_TRY(load_job(&earlier, db, shop, work->follow_up_of, pool));
    SR_TRY(require_last_check(&earlier, pool));
    SR_TRY(sr_findings_contracts(&ids, db, earlier.id, SR_MAX_BULK_CONTRACT_IDS + 1, pool));
    const json_t *body =
        sr_bulk_follow_up(work->body, &earlier.request, sr_job_variants(&earlier, pool), ids,
                          json_object_get(earlier.figures.reasons, SR_UNKNOWN_STATUS), pool);
    SR_TRY(sr_bulk_request_read(&work->request, &work->contract_ids, body, pool));
    work->request.takes_no_contracts = ids->nelts + work->contract_ids->nelts == 0;
    return NULL;
}

static sr_error *decide_creation(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    creation *work = decision->request;
    const sr_shop *shop = decision->call->shop;
    if (work->follow_up_of)
        SR_TRY(read_follow_up(work, db, shop, pool));
    SR_TRY(sr_job_insert(work->job, db, shop->domain, &work->request,
                         sr_actor_of(&decision->call->principal, pool), pool));
    if (shop->backend)
        SR_TRY(sr_bulk_fit(work->job, shop->backend, pool));
    if (work->contract_ids->nelts > 0)
        SR_TRY(sr_job_candidates_save(db, work->job->id, SR_TO_PREVIEW, work->contract_ids, pool));
    SR_TRY(sr_job_save(db, work->job, pool));
    decision->answer = sr_job_answer(work->job, pool);
    decision->answer.status = 202;
    return NULL;
}

sr_error *sr_bulk_create(sr_answer *answer, sr_bulk_job *job, const sr_call *call,
                         const json_t *request, apr_pool_t *pool)
{
    creation work = {.job = job, .body = request};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_call_check_revision(call, (sr_revision){0}, pool));
    SR_TRY(
        sr_field_id(&work.follow_up_of, request, "followUpOf", "BulkRemoval", SR_OPTIONAL, pool));
    if (!work.follow_up_of)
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
    sr_job_order *order = apr_pmemdup(pool, work->order, sizeof *order);
    const sr_call *call = decision->call;
    const sr_rules *rules = NULL;
    sr_bulk_job *job = work->job;
    SR_TRY(load_job(job, db, call->shop, order->job_id, pool));
    if (order->is_date)
        SR_TRY(sr_shop_rules(&rules, db, call->shop->domain, NULL, pool));
    if (rules && rules->time_zone)
        order->at = sr_day_start_in_zone(order->at, rules->time_zone);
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

static sr_error *run_order(sr_answer *answer, const sr_call *call,
                           sr_error *(*decide)(sr_decision *, sr_db *, apr_pool_t *), command *work,
                           apr_pool_t *pool)
{
    sr_change change = {.decide = decide,
                        .subject = sr_job_subject(call->shop->domain, work->order->job_id),
                        .writes_as_it_decides = true};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_call_check_revision(call, (sr_revision){0}, pool));
    return sr_change_run(answer, call, &change, work, pool);
}

sr_error *sr_bulk_act(sr_answer *answer, sr_bulk_job *job, const sr_call *call,
                      const sr_job_order *order, apr_pool_t *pool)
{
    return run_order(answer, call, decide_action, &(command){job, order}, pool);
}

static sr_error *decide_check(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const command *work = decision->request;
    SR_TRY(load_job(work->job, db, decision->call->shop, work->order->job_id, pool));
    SR_TRY(sr_job_check_again(work->job, pool));
    work->job->worker = "";
    SR_TRY(sr_job_save(db, work->job, pool));
    decision->answer = sr_job_answer(work->job, pool);
    decision->needs_applying = true;
    return NULL;
}

sr_error *sr_bulk_check(sr_answer *answer, sr_bulk_job *job, const sr_call *call, int64_t id,
                        apr_pool_t *pool)
{
    return run_order(answer, call, decide_check, &(command){job, &(sr_job_order){.job_id = id}},
                     pool);
}

static sr_error *read_job(sr_db *db, void *baton, apr_pool_t *pool)
{
    const reading *work = baton;
    sr_bulk_job *job = work->job;
    sr_listing latest = {0};
    SR_TRY(load_job(job, db, work->shop, work->job_id, pool));
    if (job->tally.counts[SR_TALLY_RESTORABLE] > 0 && sr_job_allows(job, SR_JOB_RESTORE))
        SR_TRY(sr_jobs_list(&latest, db, work->shop->domain, &(sr_page){.size = RIVALS_LOOKED_AT},
                            pool));
    for (int i = 0; i < latest.rows.count && !job->figures.rival_id; i++) {
        sr_bulk_job other;
        if (!sr_job_from_row(&other, sr_row(&latest.rows, i), pool) &&
            sr_job_has_rival(job, &other, pool))
            job->figures.rival_id = other.id;
    }
    return NULL;
}

sr_error *sr_bulk_get(sr_bulk_job *job, const sr_call *call, int64_t id, apr_pool_t *pool)
{
    SR_TRY(sr_access_shop(call, pool));
    return sr_store_snapshot(call->shop->store, read_job,
                             &(reading){.shop = call->shop, .job_id = id, .job = job}, pool);
}

static sr_error *read_jobs(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    SR_TRY(sr_jobs_list(&work->listing, db, work->shop->domain, work->page, pool));
    work->rows = apr_array_make(pool, work->listing.rows.count, sizeof(sr_bulk_job));
    for (int i = 0; i < work->listing.rows.count; i++) {
        sr_bulk_job *job = apr_array_push(work->rows);
        SR_TRY(sr_job_from_row(job, sr_row(&work->listing.rows, i), pool));
        SR_TRY(sr_job_figures_load(job, db, pool));
    }
    return NULL;
}

sr_error *sr_bulk_list(apr_array_header_t **jobs, int64_t *total, const sr_call *call,
                       const sr_page *page, apr_pool_t *pool)
{
    reading work = {.shop = call->shop, .page = page};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_store_snapshot(call->shop->store, read_jobs, &work, pool));
    *total = work.listing.total;
    *jobs = work.rows;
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
                    .counts = filter.outcome || filter.expected || filter.code || filter.currency ||
                              filter.has_failed_mail};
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

static sr_error *read_findings(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    return sr_findings_page(&work->rows, db, work->job_id, work->finding_filter, work->page, pool);
}

sr_error *sr_bulk_findings(apr_array_header_t **findings, const sr_call *call,
                           const sr_bulk_job *job, const sr_finding_filter *filter,
                           const sr_page *page, apr_pool_t *pool)
{
    reading work = {.job_id = job->id, .page = page, .finding_filter = filter};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(require_last_check(job, pool));
    SR_TRY(sr_store_snapshot(call->shop->store, read_findings, &work, pool));
    *findings = work.rows;
    return NULL;
}

sr_error *sr_bulk_list_findings(sr_answer *answer, const sr_call *call, const sr_bulk_job *job,
                                const sr_finding_filter *filter, const sr_page *page,
                                apr_pool_t *pool)
{
    apr_array_header_t *findings = NULL;
    SR_TRY(sr_bulk_findings(&findings, call, job, filter, page, pool));
    sr_buffer *body = sr_buffer_make(pool, 15 + 512 * (size_t)findings->nelts);
    sr_put_char(body, '[');
    for (int i = 0; i < findings->nelts; i++)
        sr_put_finding(body, &APR_ARRAY_IDX(findings, i, sr_finding));
    sr_put_char(body, ']');
    *answer = sr_answer_ok(body);
    answer->is_list = true;
    for (int kind = 0; kind < SR_FINDING_KINDS; kind++)
        answer->total_count += job->figures.remaining[kind];
    if (sr_text_or(filter->reason, NULL))
        answer->total_count =
            json_integer_value(json_object_get(job->figures.reasons, filter->reason));
    return NULL;
}

sr_error *sr_bulk_next_findings_csv(sr_buffer *csv, const sr_call *call, const sr_bulk_job *job,
                                    sr_finding_filter *filter, apr_pool_t *scratch_pool)
{
    apr_array_header_t *findings = NULL;
    SR_TRY(sr_bulk_findings(&findings, call, job, filter, &(sr_page){.size = CSV_ROWS_AT_ONCE},
                            scratch_pool));
    for (int i = 0; i < findings->nelts; i++) {
        filter->after = APR_ARRAY_IDX(findings, i, sr_finding);
        sr_put_csv_finding(csv, &filter->after, scratch_pool);
    }
    return NULL;
}
