#include "service/bulk/last_check.h"

#include <apr_strings.h>

#include "base/id.h"
#include "service/access.h"
#include "service/bulk/outages.h"
#include "service/bulk/search.h"
#include "service/change.h"
#include "store/tables/catalog.h"
#include "store/tables/job_findings.h"
#include "store/tables/job_rows.h"
#include "store/tables/jobs.h"

enum {
    ROWS_AT_ONCE = 200
};

typedef struct checking {
    sr_job_step *step;
    const sr_shop *shop;
    sr_bulk_job *job;
    sr_job_check *check;
    bool is_upstream;
    apr_array_header_t *findings;
    apr_array_header_t *named;      /* NULL unless the request has contractIds */
    apr_array_header_t *candidates; /* upstream */
    bool has_new_candidates;
} checking;

static void note_unchecked(const checking *work, const char *sentence)
{
    json_array_append_new(work->job->tally.unchecked, json_string(sentence));
}

static void enter(const checking *work, sr_check_phase phase)
{
    work->check->phase = phase;
    work->check->walk = work->is_upstream ? SR_WALK_UPSTREAM : SR_WALK_LINES;
    work->check->cursor = (sr_job_cursor){0};
}

static void inspect(void *baton, const sr_found *found, apr_pool_t *pool)
{
    const checking *work = baton;
    if (found->error) {
        const sr_document blank = {
            .id = found->id, .status = "", .customer_name = "", .customer_email = ""};
        sr_finding finding = sr_contract_finding(&blank, "", "UNREADABLE", work->findings->pool);
        finding.kind = found->orders ? SR_FINDING_ORDER : SR_FINDING_CONTRACT;
        APR_ARRAY_PUSH(work->findings, sr_finding) = finding;
    } else if (found->orders) {
        sr_find_in_orders(work->findings, work->job, found->contract.document, found->orders, pool);
    } else {
        sr_find_in_lines(work->findings, work->job, &found->contract, pool);
    }
}

static void forget(void *baton)
{
    apr_array_clear(((checking *)baton)->findings);
}

/* For a row that failed upstream or is in doubt. Reading its contract may be just what fails. */
static bool is_taken_from_row(const sr_job_row *row)
{
    return !sr_row_is_half_done(row);
}

static sr_error *load_lists(sr_db *db, void *baton, apr_pool_t *pool)
{
    checking *work = baton;
    if (work->job->request.contract_id_count > 0)
        SR_TRY(sr_job_candidates_load(&work->named, db, work->job->id, SR_TO_PREVIEW, pool));
    return work->is_upstream
               ? sr_job_candidates_load(&work->candidates, db, work->job->id, SR_TO_CHECK, pool)
               : NULL;
}

static void leave_out(apr_array_header_t *ids, const apr_array_header_t *unwanted)
{
    for (int i = 0; i < ids->nelts; i++) {
        if (sr_ids_have(unwanted, APR_ARRAY_IDX(ids, i, int64_t)))
            APR_ARRAY_IDX(ids, i, int64_t) = 0;
    }
    sr_ids_sort(ids);
}

/* An upstream's list may lag, and knows nothing of one-offs. So every contract that we have heard
 * of is read too: for its lines, unless the job has just seen them go. */
static sr_error *prepare_walk(sr_db *db, void *baton, apr_pool_t *pool)
{
    checking *work = baton;
    apr_array_header_t *heard_of = NULL;
    apr_array_header_t *others = NULL;
    int64_t job_id = work->job->id;
    SR_TRY(sr_job_row_contracts(&heard_of, db, job_id, false, pool));
    if (work->named)
        apr_array_cat(heard_of, work->named);
    if (work->check->walk == SR_WALK_LINES) {
        SR_TRY(sr_job_row_contracts(&others, db, job_id, true, pool));
        leave_out(heard_of, others);
    }
    apr_array_cat(work->candidates, heard_of);
    apr_array_header_t *unread = apr_array_make(pool, 0, sizeof(int64_t));
    SR_TRY(sr_job_rows_unsettled(&others, db, job_id, 0, SR_MAX_BULK_CONTRACT_IDS, pool));
    for (int i = 0; work->check->walk == SR_WALK_LINES && i < others->nelts; i++) {
        if (is_taken_from_row(&APR_ARRAY_IDX(others, i, sr_job_row)))
            APR_ARRAY_PUSH(unread, int64_t) = APR_ARRAY_IDX(others, i, sr_job_row).contract_id;
    }
    leave_out(work->candidates, unread);
    return NULL;
}

/* What stays wrong however often it is tried must not keep the job from its end. */
static sr_error *excuse(const checking *work, sr_error *error, const char *what, apr_pool_t *pool)
{
    if (!sr_is_contracts_fault(work->step, error, pool))
        return error;
    note_unchecked(work, apr_pstrcat(pool, what, " could not be read: ", error->message, NULL));
    return NULL;
}

static sr_error *search_on(checking *work, apr_pool_t *pool)
{
    sr_job_check *check = work->check;
    int64_t walk = check->walk;
    SR_TRY(sr_store_read(work->shop->store, load_lists, work, pool));
    sr_search search = {.step = work->step,
                        .passes = sr_may_receive,
                        .goes_by_variants = true,
                        .wants_one_offs = true,
                        .candidates = work->candidates,
                        .visit = inspect,
                        .forget = forget,
                        .baton = work,
                        .walk = walk,
                        .cursor = check->cursor};
    sr_error *error = sr_search_on(&search, pool);
    if (error && walk != SR_WALK_UPSTREAM)
        return error;
    if (error)
        SR_TRY(excuse(work, error, "The whole list of contracts", pool));
    check->walk = error ? SR_WALK_LINES : search.walk;
    check->cursor = error ? (sr_job_cursor){0} : search.cursor;
    work->has_new_candidates =
        work->is_upstream && (walk == SR_WALK_UPSTREAM || check->walk != walk);
    if (check->walk != SR_WALK_ENDED)
        return work->is_upstream && check->walk != walk
                   ? sr_store_snapshot(work->shop->store, prepare_walk, work, pool)
                   : NULL;
    work->candidates = NULL;
    enter(work, work->is_upstream ? SR_CHECK_ROWS : SR_CHECK_PREPAID);
    return NULL;
}

static sr_error *read_rows(sr_db *db, void *baton, apr_pool_t *pool)
{
    checking *work = baton;
    apr_array_header_t *rows = NULL;
    SR_TRY(sr_job_rows_unsettled(&rows, db, work->job->id, work->check->cursor.minor, ROWS_AT_ONCE,
                                 pool));
    for (int i = 0; i < rows->nelts; i++) {
        const sr_job_row *row = &APR_ARRAY_IDX(rows, i, sr_job_row);
        sr_finding finding = sr_row_finding(row, "UNREADABLE");
        sr_finding_explain(&finding, row, true);
        if (is_taken_from_row(row))
            APR_ARRAY_PUSH(work->findings, sr_finding) = finding;
        work->check->cursor.minor = row->contract_id;
    }
    if (rows->nelts < ROWS_AT_ONCE)
        enter(work, SR_CHECK_PREPAID);
    return NULL;
}

/* Their lines have gone, so only the rows of this job and earlier ones know of them. */
static sr_error *read_prepaid(sr_db *db, void *baton, apr_pool_t *pool)
{
    checking *work = baton;
    apr_array_header_t *rows = NULL;
    SR_TRY(sr_job_rows_prepaid(&rows, db, work->shop->domain, work->check->cursor.minor,
                               ROWS_AT_ONCE, pool));
    for (int i = 0; i < rows->nelts; i++) {
        const sr_job_row *row = &APR_ARRAY_IDX(rows, i, sr_job_row);
        if (sr_row_has_paid_deliveries(row, work->job, pool))
            APR_ARRAY_PUSH(work->findings, sr_finding) = sr_row_finding(row, SR_PREPAID);
        work->check->cursor.minor = row->key;
    }
    if (rows->nelts < ROWS_AT_ONCE)
        enter(work, SR_CHECK_GROUPS);
    return NULL;
}

static sr_error *inspect_group(sr_db *db, sr_group *group, void *baton, apr_pool_t *iterpool)
{
    const checking *work = baton;
    (void)db;
    sr_find_in_group(work->findings, work->job, group, iterpool);
    return NULL;
}

static sr_error *read_stored_groups(sr_db *db, void *baton, apr_pool_t *pool)
{
    forget(baton);
    return sr_groups_each(db, ((checking *)baton)->shop->domain, inspect_group, baton, pool);
}

static sr_error *read_groups(checking *work, apr_pool_t *pool)
{
    apr_array_header_t *groups = NULL;
    if (!work->is_upstream)
        return sr_access_snapshot(&work->step->call, read_stored_groups, work, pool);
    SR_TRY(work->shop->backend->bulk->read_groups(&groups, work->shop, pool));
    for (int i = 0; i < groups->nelts; i++)
        sr_find_in_group(work->findings, work->job, &APR_ARRAY_IDX(groups, i, sr_group), pool);
    return NULL;
}

static bool has_unchanged_group(const apr_array_header_t *findings)
{
    for (int i = 0; i < findings->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(findings, i, sr_finding).reason, SR_GROUP_NOT_CHANGED) == 0)
            return true;
    }
    return false;
}

static sr_error *finish(checking *work, apr_pool_t *pool)
{
    sr_bulk_job *job = work->job;
    sr_error *error = read_groups(work, pool);
    if (error)
        SR_TRY(excuse(work, error, "The groups", pool));
    /* A removal from groups whose outcome was unknown has been made after all. */
    if (!error && work->is_upstream && !has_unchanged_group(work->findings))
        job->progress.groups_problem = "";
    enter(work, SR_CHECK_DONE);
    job->state = job->state == SR_JOB_RUNNING ? SR_JOB_DONE : job->state;
    return NULL;
}

static sr_error *begin(checking *work, apr_pool_t *pool)
{
    const char *blind_spot = work->shop->backend->bulk->blind_spot;
    enter(work, SR_CHECK_CLEARING);
    work->check->began_at = apr_time_now();
    work->has_new_candidates = work->is_upstream;
    json_array_clear(work->job->tally.unchecked);
    if (blind_spot)
        note_unchecked(work, blind_spot);
    return sr_learn_product(work->step, pool);
}

static sr_error *store(sr_db *db, void *baton, apr_pool_t *pool)
{
    checking *work = baton;
    sr_bulk_job *job = work->job;
    bool has_more = false;
    if (work->check->phase == SR_CHECK_CLEARING) {
        SR_TRY(sr_findings_clear(&has_more, db, job->id, pool));
        enter(work, has_more ? SR_CHECK_CLEARING : SR_CHECK_SEARCHING);
    }
    for (int i = 0; i < work->findings->nelts; i++) {
        sr_finding *finding = &APR_ARRAY_IDX(work->findings, i, sr_finding);
        sr_job_row row;
        if (finding->awaits_row) {
            SR_TRY(sr_job_row_load(&row, db, job->id, finding->subject, pool));
            sr_finding_explain(finding, &row,
                               !work->named || sr_ids_have(work->named, finding->subject));
        }
        SR_TRY(sr_finding_add(db, job->id, finding, pool));
    }
    if (work->has_new_candidates)
        SR_TRY(sr_job_candidates_save(db, job->id, SR_TO_CHECK, work->candidates, pool));
    sr_job_clear_problem(job);
    return sr_job_save(db, job, pool);
}

static sr_error *look(checking *work, apr_pool_t *pool)
{
    switch (work->check->phase) {
    case SR_CHECK_SEARCHING:
        return search_on(work, pool);
    case SR_CHECK_ROWS:
        return sr_store_snapshot(work->shop->store, read_rows, work, pool);
    case SR_CHECK_PREPAID:
        return sr_store_snapshot(work->shop->store, read_prepaid, work, pool);
    case SR_CHECK_GROUPS:
        return finish(work, pool);
    default:
        return work->check->began_at ? NULL : begin(work, pool);
    }
}

sr_error *sr_check_step(sr_job_step *step, apr_pool_t *pool)
{
    const sr_shop *shop = step->call.shop;
    checking work = {.step = step,
                     .shop = shop,
                     .job = &step->job,
                     .check = &step->job.progress.check,
                     .is_upstream = shop->backend->bulk->read != NULL,
                     .findings = apr_array_make(pool, 0, sizeof(sr_finding))};
    SR_TRY(look(&work, pool));
    sr_write write = sr_call_write(&step->call, 0, store, &work);
    return sr_store_write(shop->store, &write, pool);
}
