#include "store/tables/job_rows.h"

#include "base/text/text.h"
#include "statements.h"
#include "store/tables/owners.h"

/* What changes in a row, as the first arguments of both statements that write one. */
#define CHANGING(row, result)                                                                      \
    SR_INT((row)->step), SR_INT((row)->run_outcome), SR_INT((result)->outcome),                    \
        SR_TEXT((result)->code), SR_TEXT((result)->message), SR_INT((result)->customer_id),        \
        SR_TEXT((result)->customer_name), SR_TEXT((result)->customer_email),                       \
        SR_TEXT((result)->next_billing), SR_TEXT((result)->currency), SR_TEXT((result)->lines),    \
        SR_TEXT((result)->one_offs), SR_TEXT((result)->totals_before),                             \
        SR_TEXT((result)->totals_after), SR_TEXT((row)->totals_restored),                          \
        SR_TEXT((result)->removal_id), SR_INT((result)->mail_count), SR_INT((row)->cautions)

sr_error *sr_job_row_insert(bool *is_new, sr_db *db, int64_t job_id, const sr_job_row *row,
                            apr_pool_t *pool)
{
    int changed = 0;
    SR_TRY(sr_owner_note_for_job(db, job_id, row->contract_id, row->result.customer_id, pool));
    SR_TRY(sr_db_run(&changed, db, SQL_JOB_ROW_INSERT,
                     SR_ARGS(CHANGING(row, &row->result), SR_INT(job_id), SR_INT(row->contract_id),
                             SR_INT(row->billing_at), SR_INT(row->expected),
                             SR_TEXT(row->expected_code), SR_INT(row->expects_mail)),
                     pool));
    *is_new = changed > 0;
    if (*is_new || !sr_text_or(row->result.one_offs, NULL))
        return NULL;
    return sr_db_run(
        NULL, db, SQL_JOB_ROW_SET_ONE_OFFS,
        SR_ARGS(SR_INT(job_id), SR_INT(row->contract_id), SR_TEXT(row->result.one_offs)), pool);
}

sr_error *sr_job_row_save(sr_db *db, const sr_job_row *row, apr_pool_t *pool)
{
    SR_TRY(sr_owner_note_for_job(db, row->job_id, row->contract_id, row->result.customer_id, pool));
    return sr_db_run(NULL, db, SQL_JOB_ROW_SAVE,
                     SR_ARGS(CHANGING(row, &row->result), SR_INT(row->key)), pool);
}

static sr_bulk_outcome outcome_from(sr_value cell)
{
    return cell.number > 0 && cell.number < SR_BULK_OUTCOMES ? (sr_bulk_outcome)cell.number
                                                             : SR_BULK_UNDECIDED;
}

static sr_job_row row_from(const sr_value *cells)
{
    bool is_open = cells[7].number > 0 && cells[7].number <= SR_ROW_RESTORE_FAILED;
    return (sr_job_row){.key = cells[0].number,
                        .job_id = cells[1].number,
                        .contract_id = cells[2].number,
                        .billing_at = cells[3].number,
                        .expected = outcome_from(cells[4]),
                        .expected_code = cells[5].text,
                        .expects_mail = cells[6].number,
                        .step = is_open ? (sr_row_step)cells[7].number : SR_ROW_FINISHED,
                        .run_outcome = outcome_from(cells[8]),
                        .result = {outcome_from(cells[9]), cells[10].text, cells[11].text,
                                   cells[12].number, cells[13].text, cells[14].text, cells[15].text,
                                   cells[16].text, cells[17].text, cells[18].text, cells[19].text,
                                   cells[20].text, cells[22].text, cells[23].number, cells[25].text,
                                   0},
                        .totals_restored = cells[21].text,
                        .cautions = (unsigned)cells[24].number};
}

sr_error *sr_job_row_load(sr_job_row *row, sr_db *db, int64_t job_id, int64_t contract_id,
                          apr_pool_t *pool)
{
    const sr_value *cells = NULL;
    SR_TRY(sr_db_select_one(&cells, db, SQL_JOB_ROW_LOAD,
                            SR_ARGS(SR_INT(job_id), SR_INT(contract_id)), pool));
    *row = cells ? row_from(cells) : (sr_job_row){.step = SR_ROW_FINISHED};
    return NULL;
}

static sr_error *select_rows(apr_array_header_t **rows, sr_db *db, const char *sql,
                             sr_arguments arguments, apr_pool_t *pool)
{
    sr_rows found;
    SR_TRY(sr_db_select(&found, db, sql, arguments, pool));
    *rows = apr_array_make(pool, found.count, sizeof(sr_job_row));
    for (int i = 0; i < found.count; i++)
        APR_ARRAY_PUSH(*rows, sr_job_row) = row_from(sr_row(&found, i));
    return NULL;
}

sr_error *sr_job_rows_open(apr_array_header_t **rows, sr_db *db, const sr_bulk_job *job, int limit,
                           apr_pool_t *pool)
{
    bool is_of_run = job->stage == SR_STAGE_RUN;
    return select_rows(rows, db, SQL_JOB_ROWS_OPEN,
                       SR_ARGS(SR_INT(job->id), SR_INT(job->progress.cursor.major),
                               SR_INT(job->progress.cursor.minor),
                               SR_INT(is_of_run ? SR_ROW_TO_RUN : SR_ROW_TO_RESTORE),
                               SR_INT(is_of_run ? SR_ROW_RUN_FAILED : SR_ROW_RESTORE_FAILED),
                               SR_INT(limit)),
                       pool);
}

sr_error *sr_job_rows_page(apr_array_header_t **rows, sr_db *db, int64_t job_id,
                           const sr_job_row_filter *filter, const sr_page *page, apr_pool_t *pool)
{
    return select_rows(rows, db, SQL_JOB_ROWS_PAGE,
                       SR_ARGS(SR_INT(job_id), SR_INT(filter->outcome), SR_INT(filter->expected),
                               SR_TEXT(filter->code), SR_TEXT(filter->currency),
                               SR_INT(filter->after.major), SR_INT(filter->after.minor),
                               SR_INT(page->size), SR_INT(page->number * page->size),
                               SR_INT(filter->has_failed_mail)),
                       pool);
}

sr_error *sr_job_rows_unsettled(apr_array_header_t **rows, sr_db *db, int64_t job_id,
                                int64_t after_contract, int limit, apr_pool_t *pool)
{
    return select_rows(rows, db, SQL_JOB_ROWS_UNSETTLED,
                       SR_ARGS(SR_INT(job_id), SR_INT(after_contract), SR_INT(limit)), pool);
}

sr_error *sr_job_row_contracts(apr_array_header_t **ids, sr_db *db, int64_t job_id,
                               bool only_cleared, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_JOB_ROW_CONTRACTS,
                        SR_ARGS(SR_INT(job_id), SR_INT(only_cleared)), pool));
    *ids = apr_array_make(pool, rows.count, sizeof(int64_t));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*ids, int64_t) = sr_row(&rows, i)[0].number;
    return NULL;
}

sr_error *sr_job_rows_prepaid(apr_array_header_t **rows, sr_db *db, const char *shop,
                              int64_t after_key, int limit, apr_pool_t *pool)
{
    return select_rows(rows, db, SQL_JOB_ROWS_PREPAID,
                       SR_ARGS(SR_TEXT(shop), SR_INT(after_key), SR_INT(limit)), pool);
}

sr_error *sr_job_rows_that_changed(apr_array_header_t **rows, sr_db *db, const char *shop,
                                   int64_t contract_id, apr_pool_t *pool)
{
    return select_rows(rows, db, SQL_JOB_ROWS_THAT_CHANGED,
                       SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)), pool);
}

static sr_error *select_count(int64_t *count, sr_db *db, const char *sql, sr_arguments arguments,
                              apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, sql, arguments, pool));
    *count = row[0].number;
    return NULL;
}

sr_error *sr_job_rows_count(int64_t *count, sr_db *db, int64_t job_id,
                            const sr_job_row_filter *filter, apr_pool_t *pool)
{
    return select_count(count, db, SQL_JOB_ROWS_COUNT,
                        SR_ARGS(SR_INT(job_id), SR_INT(filter->outcome), SR_INT(filter->expected),
                                SR_TEXT(filter->code), SR_TEXT(filter->currency),
                                SR_INT(filter->has_failed_mail)),
                        pool);
}

sr_error *sr_job_rows_count_customers(int64_t *count, sr_db *db, int64_t job_id, apr_pool_t *pool)
{
    return select_count(count, db, SQL_JOB_ROWS_COUNT_CUSTOMERS, SR_ARGS(SR_INT(job_id)), pool);
}
