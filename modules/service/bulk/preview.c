#include "service/bulk/preview.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "domain/bulk/warnings.h"
#include "domain/contract/status.h"
#include "service/bulk/jobs.h"
#include "service/bulk/row_result.h"
#include "service/bulk/search.h"
#include "service/change.h"
#include "service/skip_effect.h"
#include "store/tables/job_findings.h"
#include "store/tables/jobs.h"

enum {
    EXAMPLES = 5,
    MAX_UNMATCHED_IDS = 100
};

typedef struct previewing {
    sr_search search;
    const sr_shop *shop;
    sr_bulk_job *job;
    bool has_new_candidates;
    apr_array_header_t *rows;
    apr_array_header_t *unreached; /* of sr_finding: what gets no row, but a warning */
    apr_pool_t *pool;
} previewing;

static void keep_row(previewing *work, sr_job_row row)
{
    sr_bulk_result *result = &row.result;
    const char **texts[] = {&result->message,      &result->customer_name, &result->customer_email,
                            &result->next_billing, &result->currency,      &result->lines,
                            &result->one_offs,     &result->totals_before, &result->totals_after};
    for (int i = 0; i < SR_COUNT(texts); i++)
        *texts[i] = apr_pstrdup(work->pool, *texts[i]);
    APR_ARRAY_PUSH(work->rows, sr_job_row) = row;
}

static bool is_warned_of(const char *reason)
{
    return strcmp(reason, SR_UNKNOWN_STATUS) == 0 || strcmp(reason, SR_LINE_WITHOUT_IDS) == 0;
}

static void note_unreached(previewing *work, const sr_contract *contract, apr_pool_t *pool)
{
    apr_array_header_t *found = work->unreached;
    int count = found->nelts;
    sr_find_in_lines(found, work->job, contract, pool);
    if (found->nelts > count && !is_warned_of(APR_ARRAY_IDX(found, count, sr_finding).reason))
        apr_array_pop(found);
}

static void warn_of_skips(previewing *work, const sr_found *found, const sr_plan *plan,
                          apr_pool_t *pool)
{
    sr_skip_effect effect;
    if (found->stored && plan &&
        !sr_skip_effect_of(&effect, found->stored, &plan->after, NULL, pool) &&
        sr_ends_skips(&effect))
        sr_tally_warn(&work->job->tally,
                      "Some contracts have a skip for their next order that will end. Its line is "
                      "being removed, or the order would break the shop's rules.");
}

static void judge(void *baton, const sr_found *found, apr_pool_t *pool)
{
    previewing *work = baton;
    const sr_job_step *step = work->search.step;
    if (found->error) {
        sr_bulk_result result = sr_bulk_failure(&(sr_bulk_result){0}, found->error);
        keep_row(work, sr_job_row_make(found->id, 0, &result, false));
        return;
    }
    const sr_contract *contract = &found->contract;
    const sr_document *document = contract->document;
    sr_judging judging = sr_judging_of(step, found->rules);
    sr_verdict verdict = sr_bulk_judge(contract, &judging, pool);
    if (sr_verdict_takes_one_offs(&verdict))
        sr_verdict_add_one_offs(
            &verdict,
            found->orders ? sr_row_one_offs(sr_open_one_offs(found->orders, pool), pool) : "");
    if (verdict.result.outcome == SR_BULK_GONE) {
        note_unreached(work, contract, pool);
        return;
    }
    warn_of_skips(work, found, verdict.plan, pool);
    /* The walk through one-offs goes by the variants' places, so it must add none. */
    for (int i = 0; !found->orders && i < verdict.edit.count; i++)
        sr_tally_line(&work->job->tally,
                      &document->lines[sr_contract_find_line(contract, verdict.edit.ids[i])], pool);
    bool mails =
        work->shop->backend->features & SR_FEATURE_OWN_MAIL
            ? verdict.is_worth_a_mail && !sr_mail_obstacle(&step->call, found->rules, document)
            : sr_bulk_is_change(verdict.result.outcome);
    keep_row(work,
             sr_job_row_make(document->id, document->next_billing_at, &verdict.result, mails));
}

static void forget(void *baton)
{
    const previewing *work = baton;
    apr_array_clear(work->rows);
    apr_array_clear(work->unreached);
}

static bool is_covered_or_unknown(const sr_bulk_request *request, const char *status,
                                  apr_time_t next_billing_at)
{
    return sr_bulk_covers(request, status, next_billing_at) || !sr_status_is_known(status);
}

static sr_error *load_candidates(sr_db *db, void *baton, apr_pool_t *pool)
{
    previewing *work = baton;
    return sr_job_candidates_load(&work->search.candidates, db, work->job->id, SR_TO_PREVIEW, pool);
}

static sr_error *warn_of_unmatched(sr_bulk_job *job, sr_db *db, const apr_array_header_t *named,
                                   apr_pool_t *pool)
{
    int64_t missing = job->request.contract_id_count - job->tally.counts[SR_TALLY_ROWS];
    json_t *unmatched = job->tally.unmatched_ids;
    apr_array_header_t *matched = NULL;
    if (missing <= 0)
        return NULL;
    sr_tally_warn(&job->tally, apr_psprintf(pool,
                                            "%" APR_INT64_T_FMT " of the %" APR_INT64_T_FMT
                                            " contractIds are unknown or do not match.",
                                            missing, job->request.contract_id_count));
    SR_TRY(sr_job_row_contracts(&matched, db, job->id, false, pool));
    json_array_clear(unmatched);
    for (int i = 0; i < named->nelts && json_array_size(unmatched) < MAX_UNMATCHED_IDS; i++) {
        if (!sr_ids_have(matched, APR_ARRAY_IDX(named, i, int64_t)))
            json_array_append_new(unmatched, json_integer(APR_ARRAY_IDX(named, i, int64_t)));
    }
    return NULL;
}

static sr_error *warn_of_unreached(sr_bulk_job *job, sr_db *db, apr_pool_t *pool)
{
    const char *reason = NULL;
    const json_t *count = NULL;
    SR_TRY(sr_job_figures_load(job, db, pool));
    json_object_foreach (job->figures.reasons, reason, count) {
        apr_array_header_t *examples = NULL;
        SR_TRY(sr_findings_page(&examples, db, job->id, &(sr_finding_filter){.reason = reason},
                                &(sr_page){.size = EXAMPLES}, pool));
        sr_tally_warn(&job->tally,
                      sr_unreached_warning(reason, json_integer_value(count), examples, pool));
    }
    return NULL;
}

static sr_error *sum_up(sr_db *db, void *baton, apr_pool_t *pool)
{
    const previewing *work = baton;
    sr_bulk_job *job = work->job;
    SR_TRY(warn_of_unmatched(job, db, work->search.candidates, pool));
    SR_TRY(warn_of_unreached(job, db, pool));
    return sr_job_rows_count_customers(&job->tally.counts[SR_TALLY_CUSTOMERS_TO_MAIL], db, job->id,
                                       pool);
}

/* The last check needs the contracts that the request names, and no others. */
static sr_error *conclude(previewing *work, apr_pool_t *pool)
{
    SR_TRY(sr_store_snapshot(work->shop->store, sum_up, work, pool));
    work->job->state = SR_JOB_READY;
    work->has_new_candidates = work->search.candidates && work->job->request.contract_id_count == 0;
    work->search.candidates = NULL;
    return NULL;
}

static sr_error *store(sr_db *db, void *baton, apr_pool_t *pool)
{
    const previewing *work = baton;
    sr_bulk_job *job = work->job;
    for (int i = 0; i < work->rows->nelts; i++) {
        const sr_job_row *row = &APR_ARRAY_IDX(work->rows, i, sr_job_row);
        bool is_new = false;
        SR_TRY(sr_job_row_insert(&is_new, db, job->id, row, pool));
        if (is_new)
            sr_job_count_row(job, row);
    }
    for (int i = 0; i < work->unreached->nelts; i++)
        SR_TRY(sr_finding_add(db, job->id, &APR_ARRAY_IDX(work->unreached, i, sr_finding), pool));
    if (work->has_new_candidates)
        SR_TRY(sr_job_candidates_save(db, job->id, SR_TO_PREVIEW, work->search.candidates, pool));
    job->progress.search = work->search.walk;
    job->progress.cursor = work->search.cursor;
    sr_job_clear_problem(job);
    return sr_job_save(db, job, pool);
}

sr_error *sr_preview_step(sr_job_step *step, apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    sr_bulk_job *job = &step->job;
    const sr_job_progress *progress = &job->progress;
    bool is_upstream = shop->backend->bulk->read != NULL;
    bool names_contracts = job->request.contract_id_count > 0;
    previewing work = {.shop = shop,
                       .job = job,
                       .rows = apr_array_make(pool, 0, sizeof(sr_job_row)),
                       .unreached = apr_array_make(pool, 0, sizeof(sr_finding)),
                       .pool = pool};
    /* Upstream, the run reads the one-offs of every contract that is found by its lines. */
    work.search = (sr_search){.step = step,
                              .passes = is_covered_or_unknown,
                              .wants_one_offs =
                                  job->request.takes_one_offs && (!is_upstream || names_contracts),
                              .visit = judge,
                              .forget = forget,
                              .baton = &work,
                              .walk = progress->search,
                              .cursor = progress->cursor};
    SR_TRY(sr_bulk_fit(job, shop->backend, pool));
    if (progress->search == SR_WALK_UPSTREAM &&
        progress->cursor.major + progress->cursor.minor == 0)
        SR_TRY(sr_learn_product(step, pool));
    if (progress->search == SR_WALK_UPSTREAM && (!is_upstream || names_contracts))
        work.search.walk = SR_WALK_LINES;
    if (is_upstream || names_contracts)
        SR_TRY(sr_store_read(shop->store, load_candidates, &work, pool));
    work.has_new_candidates = work.search.walk == SR_WALK_UPSTREAM;
    SR_TRY(work.search.walk == SR_WALK_ENDED ? conclude(&work, pool)
                                             : sr_search_on(&work.search, pool));
    sr_write write = sr_call_write(&step->call, 0, store, &work);
    return sr_store_write(shop->store, &write, pool);
}
