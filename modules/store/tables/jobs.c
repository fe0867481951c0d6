#include "store/tables/jobs.h"

#include <stddef.h>
#include <stdlib.h>

#include "base/text/text.h"
#include "statements.h"
#include "store/tables/shops.h"

typedef struct progress_member {
    const char *name;
    size_t offset;
} progress_member;

/* These three tables are part of the storage format. */
static const progress_member NUMBERS[] = {
    {"allowance", offsetof(sr_job_progress, allowance)},
    {"startsAt", offsetof(sr_job_progress, starts_at)},
    {"search", offsetof(sr_job_progress, search)},
    {"major", offsetof(sr_job_progress, cursor.major)},
    {"minor", offsetof(sr_job_progress, cursor.minor)},
    {"pacedSince", offsetof(sr_job_progress, paced_since)},
    {"ranAt", offsetof(sr_job_progress, ran_at)},
    {"pacedRows", offsetof(sr_job_progress, paced_rows)},
    {"failures", offsetof(sr_job_progress, failures)},
    {"checkPhase", offsetof(sr_job_progress, check.phase)},
    {"checkWalk", offsetof(sr_job_progress, check.walk)},
    {"checkMajor", offsetof(sr_job_progress, check.cursor.major)},
    {"checkMinor", offsetof(sr_job_progress, check.cursor.minor)},
    {"checkBeganAt", offsetof(sr_job_progress, check.began_at)}};
static const progress_member TEXTS[] = {
    {"actor", offsetof(sr_job_progress, actor)},
    {"clientIp", offsetof(sr_job_progress, client_ip)},
    {"problemCode", offsetof(sr_job_progress, problem_code)},
    {"problem", offsetof(sr_job_progress, problem)},
    {"groupsProblem", offsetof(sr_job_progress, groups_problem)}};
static const progress_member FLAGS[] = {
    {"hasRowInHand", offsetof(sr_job_progress, has_row_in_hand)},
    {"hasLeftGroups", offsetof(sr_job_progress, has_left_groups)},
    {"isTrial", offsetof(sr_job_progress, is_trial)},
    {"hasChangedInTrial", offsetof(sr_job_progress, has_changed_in_trial)},
    {"isLifted", offsetof(sr_job_progress, is_lifted)},
    {"isEstimate", offsetof(sr_job_progress, is_estimate)},
    {"isFinal", offsetof(sr_job_progress, is_final)}};

static const char *encode_progress(const sr_job_progress *progress, apr_pool_t *pool)
{
    const char *base = (const char *)progress;
    sr_buffer *json = sr_buffer_make(pool, 511);
    sr_put_char(json, '{');
    for (int i = 0; i < SR_COUNT(NUMBERS); i++)
        sr_put_int_member(json, NUMBERS[i].name, *(const int64_t *)(base + NUMBERS[i].offset));
    for (int i = 0; i < SR_COUNT(TEXTS); i++)
        sr_put_text_member(json, TEXTS[i].name, *(const char *const *)(base + TEXTS[i].offset));
    for (int i = 0; i < SR_COUNT(FLAGS); i++)
        sr_put_bool_member(json, FLAGS[i].name, *(const bool *)(base + FLAGS[i].offset));
    sr_put_char(json, '}');
    return json->data;
}

static sr_error *decode_progress(sr_job_progress *progress, const char *text, apr_pool_t *pool)
{
    char *base = (char *)progress;
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text, strlen(text), pool));
    for (int i = 0; i < SR_COUNT(NUMBERS); i++)
        *(int64_t *)(base + NUMBERS[i].offset) = sr_json_integer(json, NUMBERS[i].name, pool);
    for (int i = 0; i < SR_COUNT(TEXTS); i++)
        *(const char **)(base + TEXTS[i].offset) =
            sr_text_or(sr_json_text(json, TEXTS[i].name), "");
    for (int i = 0; i < SR_COUNT(FLAGS); i++)
        *(bool *)(base + FLAGS[i].offset) = json_is_true(sr_json_get(json, FLAGS[i].name));
    return NULL;
}

int64_t sr_job_subject(const char *shop, int64_t id)
{
    return sr_subject(shop, "job", id);
}

sr_error *sr_job_from_row(sr_bulk_job *job, const sr_value *row, apr_pool_t *pool)
{
    *job = (sr_bulk_job){.id = row[0].number,
                         .created_by = row[2].text,
                         .created_at = row[3].number,
                         .revision = row[4].number,
                         .state = (sr_job_state)row[5].number,
                         .stage = (sr_job_stage)row[6].number,
                         .updated_at = row[7].number,
                         .was_running = row[5].number == SR_JOB_RUNNING,
                         .worker = row[8].text};
    if (job->state >= SR_JOB_STATES || job->stage >= SR_JOB_STAGES)
        return sr_fail(pool, SR_INTERNAL_ERROR, "A stored bulk removal is damaged.");
    sr_error *error = sr_bulk_request_decode(&job->request, row[1].text, pool);
    error = error ? error : decode_progress(&job->progress, row[9].text, pool);
    error = error ? error : sr_tally_decode(&job->tally, row[10].text, pool);
    job->request.known = job->tally.known;
    return sr_stored_json_error(error, "bulk removal", pool);
}

sr_error *sr_job_load(sr_bulk_job *job, sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_JOB_LOAD, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    return row ? sr_job_from_row(job, row, pool)
               : sr_fail(pool, SR_BULK_REMOVAL_NOT_FOUND,
                         "There is no bulk removal %" APR_INT64_T_FMT ".", id);
}

sr_error *sr_job_insert(sr_bulk_job *job, sr_db *db, const char *shop,
                        const sr_bulk_request *request, const char *created_by, apr_pool_t *pool)
{
    const char *text = sr_bulk_request_encode(request, pool);
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(
        &row, db, SQL_JOB_INSERT,
        SR_ARGS(SR_TEXT(shop), SR_TEXT(text), SR_TEXT(created_by), SR_INT(apr_time_now())), pool));
    return sr_job_load(job, db, shop, row[0].number, pool);
}

sr_error *sr_job_save(sr_db *db, sr_bulk_job *job, apr_pool_t *pool)
{
    sr_job_stamp(job, apr_time_now());
    const char *progress = encode_progress(&job->progress, pool);
    const char *tally = sr_tally_encode(&job->tally, pool);
    int changed = 0;
    SR_TRY(sr_db_run(&changed, db, SQL_JOB_SAVE,
                     SR_ARGS(SR_INT(job->id), SR_INT(job->revision), SR_INT(job->state),
                             SR_INT(job->stage), SR_INT(sr_job_due_at(job, job->updated_at)),
                             SR_INT(job->updated_at), SR_TEXT(job->worker), SR_TEXT(progress),
                             SR_TEXT(tally)),
                     pool));
    job->revision++;
    return changed ? NULL
                   : sr_fail(pool, SR_REVISION_MISMATCH,
                             "The bulk removal has changed in the meantime.");
}

sr_error *sr_jobs_list(sr_listing *listing, sr_db *db, const char *shop, const sr_page *page,
                       apr_pool_t *pool)
{
    const sr_value *count = NULL;
    SR_TRY(sr_db_select_one(&count, db, SQL_JOBS_COUNT, SR_ARGS(SR_TEXT(shop)), pool));
    listing->total = count[0].number;
    return sr_db_select(
        &listing->rows, db, SQL_JOBS_PAGE,
        SR_ARGS(SR_TEXT(shop), SR_INT(page->size), SR_INT(page->number * page->size)), pool);
}

sr_error *sr_jobs_that_left_groups(sr_rows *ids, sr_db *db, const char *shop, apr_pool_t *pool)
{
    return sr_db_select(ids, db, SQL_JOBS_THAT_LEFT_GROUPS, SR_ARGS(SR_TEXT(shop)), pool);
}

sr_error *sr_jobs_due(sr_rows *jobs, sr_store *store, const char *worker, apr_interval_time_t lease,
                      apr_pool_t *pool)
{
    apr_time_t now = apr_time_now();
    return sr_store_select(jobs, store, SQL_JOBS_DUE,
                           SR_ARGS(SR_INT(now), SR_TEXT(worker), SR_INT(now - lease)), pool);
}

sr_error *sr_jobs_disturb(sr_db *db, const char *shop, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_JOBS_DISTURB, SR_ARGS(SR_TEXT(shop)), pool);
}

sr_error *sr_job_candidates_load(apr_array_header_t **ids, sr_db *db, int64_t job_id,
                                 sr_candidate_list list, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_JOB_CANDIDATES_LOAD,
                            SR_ARGS(SR_INT(job_id), SR_INT(list)), pool));
    *ids = apr_array_make(pool, row ? (int)strlen(row[0].text) / 8 : 0, sizeof(int64_t));
    char *end = NULL;
    for (const char *text = row ? row[0].text : ""; *text; text = end + (*end != '\0'))
        APR_ARRAY_PUSH(*ids, int64_t) = strtoll(text, &end, 10);
    return NULL;
}

sr_error *sr_job_candidates_save(sr_db *db, int64_t job_id, sr_candidate_list list,
                                 const apr_array_header_t *ids, apr_pool_t *pool)
{
    int count = ids ? ids->nelts : 0;
    sr_buffer *text = sr_buffer_make(pool, 14 * (size_t)count);
    for (int i = 0; i < count; i++) {
        sr_put_int(text, APR_ARRAY_IDX(ids, i, int64_t));
        sr_put_char(text, ' ');
    }
    return sr_db_run(NULL, db,
                     list == SR_TO_CHECK ? SQL_JOB_CANDIDATES_PUT_TO_CHECK : SQL_JOB_CANDIDATES_PUT,
                     SR_ARGS(SR_INT(job_id), SR_TEXT(text->data)), pool);
}

/* The row up to which the term has at most `limit` contracts after `after`. All its items are
 * walked side by side, so that a contract cannot slip behind the cursor when its SKU changes. A
 * range that widens until it has enough spares sorting all that follows, at every step. */
static sr_error *find_page_end(int64_t *end, sr_db *db, const char *term, int64_t after,
                               int64_t last_row, int limit, apr_pool_t *pool)
{
    enum {
        WIDENING = 4
    };
    for (int64_t width = limit;; width *= WIDENING) {
        const sr_value *page = NULL;
        SR_TRY(sr_db_select_one(
            &page, db, SQL_JOB_COUNT_BY_TERM,
            SR_ARGS(SR_TEXT(term), SR_INT(after), SR_INT(after + width), SR_INT(limit)), pool));
        *end = page[0].number == limit ? page[1].number : after + width;
        if (page[0].number * WIDENING >= limit || *end >= last_row)
            return NULL;
    }
}

sr_error *sr_find_by_term(apr_array_header_t *ids, int64_t *after, sr_db *db, const char *shop,
                          const sr_bulk_request *request, sr_search_filter *passes,
                          const char *term, int limit, apr_pool_t *pool)
{
    const sr_value *last_row = NULL;
    int64_t end = 0;
    sr_rows rows;
    SR_TRY(sr_db_select_one(&last_row, db, SQL_JOB_LAST_CONTRACT_ROW, SR_NO_ARGS, pool));
    SR_TRY(find_page_end(&end, db, term, *after, last_row->number, limit, pool));
    SR_TRY(sr_db_select(&rows, db, SQL_JOB_FIND_BY_TERM,
                        SR_ARGS(SR_TEXT(term), SR_INT(*after), SR_INT(end), SR_TEXT(shop)), pool));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        if (passes(request, row[2].text, row[3].number))
            APR_ARRAY_PUSH(ids, int64_t) = row[1].number;
    }
    *after = end < last_row->number ? end : 0;
    return NULL;
}

sr_error *sr_find_by_one_off(apr_array_header_t *ids, int64_t *after, sr_db *db, const char *shop,
                             int64_t variant_id, int limit, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_JOB_FIND_BY_ONE_OFF,
                        SR_ARGS(SR_TEXT(shop), SR_INT(variant_id), SR_INT(*after), SR_INT(limit)),
                        pool));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(ids, int64_t) = sr_row(&rows, i)[0].number;
    *after = rows.count < limit ? 0 : sr_row(&rows, rows.count - 1)[0].number;
    return NULL;
}
