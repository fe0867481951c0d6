#include "store/tables/job_findings.h"

#include "base/id.h"
#include "statements.h"
#include "store/tables/owners.h"

#define PLACE(finding)                                                                             \
    SR_INT((finding)->kind), SR_INT((finding)->subject), SR_INT((finding)->attempt_id)

sr_error *sr_finding_add(sr_db *db, int64_t job_id, const sr_finding *finding, apr_pool_t *pool)
{
    SR_TRY(sr_owner_note_for_job(db, job_id, finding->subject, finding->customer_id, pool));
    return sr_db_run(NULL, db, SQL_FINDING_INSERT,
                     SR_ARGS(SR_INT(job_id), PLACE(finding), SR_INT(finding->customer_id),
                             SR_TEXT(finding->name), SR_TEXT(finding->email),
                             SR_TEXT(finding->status), SR_TEXT(finding->items),
                             SR_TEXT(finding->reason)),
                     pool);
}

sr_error *sr_finding_put(sr_db *db, int64_t job_id, const sr_finding *finding, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_FINDING_DELETE, SR_ARGS(SR_INT(job_id), PLACE(finding)), pool));
    return sr_finding_add(db, job_id, finding, pool);
}

sr_error *sr_findings_clear(bool *has_more, sr_db *db, int64_t job_id, apr_pool_t *pool)
{
    enum {
        BATCH = 2000 /* as in the statement */
    };
    int deleted = 0;
    SR_TRY(sr_db_run(&deleted, db, SQL_FINDINGS_CLEAR, SR_ARGS(SR_INT(job_id)), pool));
    *has_more = deleted == BATCH;
    return NULL;
}

static sr_finding_kind kind_from(sr_value cell)
{
    return cell.number > 0 && cell.number < SR_FINDING_KINDS ? (sr_finding_kind)cell.number
                                                             : SR_FINDING_CONTRACT;
}

sr_error *sr_findings_page(apr_array_header_t **findings, sr_db *db, int64_t job_id,
                           const sr_finding_filter *filter, const sr_page *page, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_FINDINGS_PAGE,
                        SR_ARGS(SR_INT(job_id), SR_TEXT(filter->reason), PLACE(&filter->after),
                                SR_INT(page->size), SR_INT(page->number * page->size)),
                        pool));
    *findings = apr_array_make(pool, rows.count, sizeof(sr_finding));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(*findings, sr_finding) = (sr_finding){
            kind_from(row[0]), row[1].number, row[2].number, row[3].number, row[4].text,
            row[5].text,       row[6].text,   row[7].text,   row[8].text,   false};
    }
    return NULL;
}

sr_error *sr_findings_contracts(apr_array_header_t **ids, sr_db *db, int64_t job_id, int limit,
                                apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_FINDINGS_TO_FOLLOW_UP,
                        SR_ARGS(SR_INT(job_id), SR_INT(limit)), pool));
    *ids = apr_array_make(pool, rows.count, sizeof(int64_t));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*ids, int64_t) = sr_row(&rows, i)[0].number;
    sr_ids_sort(*ids);
    return NULL;
}

sr_error *sr_job_figures_load(sr_bulk_job *job, sr_db *db, apr_pool_t *pool)
{
    sr_job_figures *figures = &job->figures;
    const sr_value *failed = NULL;
    sr_rows rows;
    SR_TRY(
        sr_db_select_one(&failed, db, SQL_JOB_FAILED_MAIL_COUNT, SR_ARGS(SR_INT(job->id)), pool));
    SR_TRY(sr_db_select(&rows, db, SQL_FINDINGS_COUNT, SR_ARGS(SR_INT(job->id)), pool));
    *figures = (sr_job_figures){.reasons = sr_json_own(json_object(), pool),
                                .failed_mails = failed[0].number};
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        json_int_t earlier = json_integer_value(json_object_get(figures->reasons, row[1].text));
        figures->remaining[kind_from(row[0])] += row[2].number;
        if (strcmp(row[1].text, SR_CAME_BACK) == 0)
            figures->came_back[kind_from(row[0])] = row[2].number;
        json_object_set_new(figures->reasons, row[1].text, json_integer(earlier + row[2].number));
    }
    return NULL;
}
