/* A bulk removal's rows, one for each contract. Arrays hold sr_job_row, in the order of the run. */
#ifndef SR_STORE_TABLES_JOB_ROWS_H
#define SR_STORE_TABLES_JOB_ROWS_H

#include "domain/bulk/job.h"
#include "store/tables/listings.h"

/* 0 and NULL match everything. */
typedef struct sr_job_row_filter {
    sr_bulk_outcome outcome;
    sr_bulk_outcome expected;
    const char *code; /* the expected one, if `expected` is given */
    const char *currency;
    bool has_failed_mail;
    sr_job_cursor after;
} sr_job_row_filter;

/* If the job has a row for the contract already, that only gets the one-offs. */
sr_error *sr_job_row_insert(bool *is_new, sr_db *db, int64_t job_id, const sr_job_row *row,
                            apr_pool_t *pool);
sr_error *sr_job_row_save(sr_db *db, const sr_job_row *row, apr_pool_t *pool);
/* One that is missing comes back as SR_ROW_FINISHED. */
sr_error *sr_job_row_load(sr_job_row *row, sr_db *db, int64_t job_id, int64_t contract_id,
                          apr_pool_t *pool);

/* Those after the job's cursor whose turn has yet to come in its stage. */
sr_error *sr_job_rows_open(apr_array_header_t **rows, sr_db *db, const sr_bulk_job *job, int limit,
                           apr_pool_t *pool);

/* Without what was taken. */
sr_error *sr_job_rows_page(apr_array_header_t **rows, sr_db *db, int64_t job_id,
                           const sr_job_row_filter *filter, const sr_page *page, apr_pool_t *pool);
sr_error *sr_job_rows_count(int64_t *count, sr_db *db, int64_t job_id,
                            const sr_job_row_filter *filter, apr_pool_t *pool);
/* By contract: those that failed or are in doubt. */
sr_error *sr_job_rows_unsettled(apr_array_header_t **rows, sr_db *db, int64_t job_id,
                                int64_t after_contract, int limit, apr_pool_t *pool);
/* Of int64_t, ascending. Only for a job that keeps to a list, which limits their number. A cleared
 * row is REMOVED or GONE. */
sr_error *sr_job_row_contracts(apr_array_header_t **ids, sr_db *db, int64_t job_id,
                               bool only_cleared, apr_pool_t *pool);
/* By key, of all the shop's jobs: those that took lines off a prepaid contract. */
sr_error *sr_job_rows_prepaid(apr_array_header_t **rows, sr_db *db, const char *shop,
                              int64_t after_key, int limit, apr_pool_t *pool);
/* Of each unrestored job that has changed the contract. */
sr_error *sr_job_rows_that_changed(apr_array_header_t **rows, sr_db *db, const char *shop,
                                   int64_t contract_id, apr_pool_t *pool);
/* The different addresses among the rows that expect a mail. */
sr_error *sr_job_rows_count_customers(int64_t *count, sr_db *db, int64_t job_id, apr_pool_t *pool);

#endif
