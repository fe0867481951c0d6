#include "service/bulk/preview.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "service/access.h"
#include "service/bulk/jobs.h"
#include "service/bulk/outages.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "store/tables/contract_terms.h"
#include "store/tables/contracts.h"
#include "store/tables/jobs.h"

enum {
    CONTRACTS_AT_ONCE = 200,
    CONTRACTS_IN_A_CROWD = 20,
    LOOK_UPS_AT_ONCE = 20
};

/* The walks, in order. Stored as numbers. One-offs come last, as lines show which variants are
 * meant. */
enum {
    SEARCH_UPSTREAM,
    SEARCH_LINES,
    SEARCH_ONE_OFFS,
    SEARCH_ENDED
};

typedef struct previewing {
    sr_job_step *step;
    const sr_shop *shop;
    sr_bulk_job *job;
    apr_array_header_t *candidates; /* NULL unless the job keeps to a list */
    bool has_new_candidates;
    /* Where the job will be once the rows are stored. */
    int64_t search;
    sr_job_cursor cursor;
    apr_array_header_t *rows;
    apr_pool_t *pool;
} previewing;

static void next_search(previewing *work)
{
    bool has_one_offs = work->job->request.takes_one_offs && !work->shop->backend->bulk->read;
    work->search = work->search == SEARCH_LINES && !has_one_offs ? SEARCH_ENDED : work->search + 1;
    work->cursor = (sr_job_cursor){0};
}

/* NULL past the last. */
static const char *term_at(const sr_bulk_request *request, int64_t index, apr_pool_t *pool)
{
    if (index < request->variant_ids->nelts)
        return sr_id_term(SR_TERM_VARIANT, APR_ARRAY_IDX(request->variant_ids, index, int64_t),
                          pool);
    index -= request->variant_ids->nelts;
    if (index < request->product_ids->nelts)
        return sr_id_term(SR_TERM_PRODUCT, APR_ARRAY_IDX(request->product_ids, index, int64_t),
                          pool);
    index -= request->product_ids->nelts;
    return index < request->skus->nelts
               ? sr_text_term(SR_TERM_SKU, APR_ARRAY_IDX(request->skus, index, const char *), pool)
               : NULL;
}

/* Through the list, the cursor's minor is a place in it. */
static void take_candidates(apr_array_header_t *ids, previewing *work, int limit)
{
    for (; ids->nelts < limit && work->cursor.minor < work->candidates->nelts; work->cursor.minor++)
        APR_ARRAY_PUSH(ids, int64_t) = APR_ARRAY_IDX(work->candidates, work->cursor.minor, int64_t);
    if (work->cursor.minor >= work->candidates->nelts)
        next_search(work);
}

/* Through an index, the major counts its keys, and the minor is the last contract of that key. */
static sr_error *look_up(apr_array_header_t *ids, previewing *work, sr_db *db, int limit,
                         apr_pool_t *pool)
{
    const char *shop = work->shop->domain;
    const sr_bulk_request *request = &work->job->request;
    sr_job_cursor *cursor = &work->cursor;
    const char *term = work->search == SEARCH_LINES ? term_at(request, cursor->major, pool) : NULL;
    const apr_array_header_t *variants =
        work->search == SEARCH_ONE_OFFS ? sr_job_variants(work->job, pool) : NULL;
    if (term) {
        SR_TRY(sr_find_by_term(ids, &cursor->minor, db, shop, request, term, limit, pool));
    } else if (variants && cursor->major < variants->nelts) {
        SR_TRY(sr_find_by_one_off(ids, &cursor->minor, db, shop,
                                  APR_ARRAY_IDX(variants, cursor->major, int64_t), limit, pool));
    } else {
        next_search(work);
        return NULL;
    }
    cursor->major += cursor->minor == 0;
    return NULL;
}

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

static void keep_failure(previewing *work, int64_t id, const sr_error *error)
{
    sr_bulk_result result = sr_bulk_failure(&(sr_bulk_result){0}, error);
    if (result.outcome != SR_BULK_GONE)
        keep_row(work, sr_job_row_make(id, 0, &result, false));
}

static void judge(previewing *work, const sr_contract *contract, const sr_rules *rules,
                  const char *one_offs, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    sr_judging judging = sr_judging_of(work->step, rules);
    sr_verdict verdict = sr_bulk_judge(contract, &judging, pool);
    if (sr_verdict_takes_one_offs(&verdict))
        sr_verdict_add_one_offs(&verdict, one_offs);
    if (verdict.result.outcome == SR_BULK_GONE)
        return;
    /* The walk through one-offs goes by the variants' places, so it must add none. */
    for (int i = 0; !*one_offs && i < verdict.edit.count; i++)
        sr_tally_line(&work->job->tally,
                      &document->lines[sr_contract_find_line(contract, verdict.edit.ids[i])]);
    bool mails =
        work->shop->backend->features & SR_FEATURE_OWN_MAIL
            ? verdict.is_worth_a_mail && !sr_mail_obstacle(&work->step->call, rules, document)
            : sr_bulk_is_change(verdict.result.outcome);
    keep_row(work,
             sr_job_row_make(document->id, document->next_billing_at, &verdict.result, mails));
}

static sr_error *judge_stored(previewing *work, sr_db *db, int64_t id, bool has_one_off,
                              apr_pool_t *pool)
{
    const char *one_offs = "";
    if (has_one_off) {
        apr_array_header_t *queued = NULL;
        if (work->candidates && !sr_ids_have(work->candidates, id))
            return NULL;
        SR_TRY(sr_job_one_offs_load(&queued, db, work->shop->domain, work->job, id, pool));
        if (queued->nelts == 0)
            return NULL;
        one_offs = sr_row_one_offs(queued, pool);
    }
    sr_stored_contract stored;
    sr_error *error = sr_contract_load(&stored, db, work->shop->domain, id, pool);
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    if (error)
        keep_failure(work, id, error);
    else
        judge(work, &stored.contract, stored.rules, one_offs, pool);
    return NULL;
}

/* It may be run twice, so it starts from the job as that is stored. */
static sr_error *search_store(sr_db *db, void *baton, apr_pool_t *pool)
{
    previewing *work = baton;
    int limit = work->step->is_crowded ? CONTRACTS_IN_A_CROWD : CONTRACTS_AT_ONCE;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    work->search = work->job->progress.search;
    work->cursor = work->job->progress.cursor;
    apr_array_clear(work->rows);
    for (int look_ups = 0, seen = 0;
         look_ups < LOOK_UPS_AT_ONCE && seen < limit && work->search != SEARCH_ENDED; look_ups++) {
        apr_array_header_t *ids = apr_array_make(pool, limit, sizeof(int64_t));
        bool is_of_one_offs = work->search == SEARCH_ONE_OFFS;
        if (work->candidates && !is_of_one_offs)
            take_candidates(ids, work, limit);
        else
            SR_TRY(look_up(ids, work, db, limit, pool));
        for (int i = 0; i < ids->nelts; i++, seen++) {
            apr_pool_clear(iterpool);
            SR_TRY(
                judge_stored(work, db, APR_ARRAY_IDX(ids, i, int64_t), is_of_one_offs, iterpool));
        }
    }
    return NULL;
}

static sr_error *collect_upstream(previewing *work, apr_pool_t *pool)
{
    bool is_last = false;
    SR_TRY(work->shop->backend->bulk->collect(work->candidates, &is_last, work->step, pool));
    sr_ids_sort(work->candidates);
    if (work->candidates->nelts > SR_MAX_BULK_CONTRACT_IDS)
        return sr_fail(pool, SR_INVALID_BODY,
                       "More than %d contracts may match, which is the limit. Narrow the request "
                       "with contractIds.",
                       SR_MAX_BULK_CONTRACT_IDS);
    work->has_new_candidates = true;
    work->cursor = work->job->progress.cursor;
    if (is_last)
        next_search(work);
    return NULL;
}

static sr_error *read_upstream(previewing *work, apr_pool_t *pool)
{
    apr_array_header_t *ids = apr_array_make(pool, 1, sizeof(int64_t));
    sr_contract contract;
    const sr_rules *rules = NULL;
    take_candidates(ids, work, 1);
    if (ids->nelts == 0)
        return NULL;
    int64_t id = APR_ARRAY_IDX(ids, 0, int64_t);
    sr_error *error = work->shop->backend->bulk->read(&contract, &rules, work->shop, id, pool);
    if (error && !sr_is_contracts_fault(work->step, error, pool))
        return error;
    if (error)
        keep_failure(work, id, error);
    else
        judge(work, &contract, rules, "", pool);
    return NULL;
}

static sr_error *load_candidates(sr_db *db, void *baton, apr_pool_t *pool)
{
    previewing *work = baton;
    return sr_job_candidates_load(&work->candidates, db, work->job->id, pool);
}

static sr_error *count_customers(sr_db *db, void *job, apr_pool_t *pool)
{
    return sr_job_rows_count_customers(
        &((sr_bulk_job *)job)->tally.counts[SR_TALLY_CUSTOMERS_TO_MAIL], db,
        ((sr_bulk_job *)job)->id, pool);
}

static sr_error *conclude(previewing *work, apr_pool_t *pool)
{
    sr_bulk_job *job = work->job;
    int64_t missing = job->request.contract_id_count - job->tally.counts[SR_TALLY_ROWS];
    if (missing > 0)
        sr_tally_warn(&job->tally, apr_psprintf(pool,
                                                "%" APR_INT64_T_FMT " of the %" APR_INT64_T_FMT
                                                " contractIds are unknown or do not match.",
                                                missing, job->request.contract_id_count));
    job->state = SR_JOB_READY;
    work->candidates = NULL;
    work->has_new_candidates = true;
    return sr_store_read(work->shop->store, count_customers, job, pool);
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
    if (work->has_new_candidates)
        SR_TRY(sr_job_candidates_save(db, job->id, work->candidates, pool));
    job->progress.search = work->search;
    job->progress.cursor = work->cursor;
    sr_job_clear_problem(job);
    return sr_job_save(db, job, pool);
}

static sr_error *search(previewing *work, apr_pool_t *pool)
{
    const sr_shop *shop = work->shop;
    if (work->search == SEARCH_ENDED)
        return conclude(work, pool);
    bool reads_upstream = shop->backend->bulk->read != NULL;
    if (work->job->request.contract_id_count > 0 || reads_upstream ||
        work->search == SEARCH_UPSTREAM)
        SR_TRY(sr_store_read(shop->store, load_candidates, work, pool));
    if (work->search == SEARCH_UPSTREAM)
        return collect_upstream(work, pool);
    return reads_upstream ? read_upstream(work, pool)
                          : sr_access_snapshot(&work->step->call, search_store, work, pool);
}

sr_error *sr_preview_step(sr_job_step *step, apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    sr_job_progress *progress = &step->job.progress;
    SR_TRY(sr_bulk_fit(&step->job, shop->backend, pool));
    if (progress->search == SEARCH_UPSTREAM &&
        (!shop->backend->bulk->collect || step->job.request.contract_id_count > 0))
        progress->search = SEARCH_LINES;
    previewing work = {.step = step,
                       .shop = shop,
                       .job = &step->job,
                       .search = progress->search,
                       .cursor = progress->cursor,
                       .rows = apr_array_make(pool, CONTRACTS_AT_ONCE, sizeof(sr_job_row)),
                       .pool = pool};
    SR_TRY(search(&work, pool));
    sr_write write = sr_call_write(&step->call, 0, store, &work);
    return sr_store_write(shop->store, &write, pool);
}
