/* What clients ask of bulk removals. A command's shop has no back end; the worker then checks the
 * request against it. */
#ifndef SR_SERVICE_BULK_JOBS_H
#define SR_SERVICE_BULK_JOBS_H

#include "service/bulk/backend.h"
#include "store/tables/job_findings.h"
#include "store/tables/job_rows.h"

/* Each of these two answers with the job, and also gives it, unless the answer is a replay. */
sr_error *sr_bulk_create(sr_answer *answer, sr_bulk_job *job, const sr_call *call,
                         const json_t *request, apr_pool_t *pool);

typedef struct sr_job_order {
    int64_t job_id;
    sr_job_action action;
    int64_t limit; /* these two may be 0 */
    apr_time_t at;
    bool is_date; /* `at` is its midnight in UTC, and means the start of the shop's day */
} sr_job_order;

sr_error *sr_bulk_act(sr_answer *answer, sr_bulk_job *job, const sr_call *call,
                      const sr_job_order *order, apr_pool_t *pool);

/* Begins the job's last check anew. */
sr_error *sr_bulk_check(sr_answer *answer, sr_bulk_job *job, const sr_call *call, int64_t id,
                        apr_pool_t *pool);

/* Notes what the back end cannot do, and refuses a request that needs it. */
sr_error *sr_bulk_fit(sr_bulk_job *job, const sr_backend *backend, apr_pool_t *pool);

sr_error *sr_bulk_get(sr_bulk_job *job, const sr_call *call, int64_t id, apr_pool_t *pool);
sr_answer sr_job_answer(const sr_bulk_job *job, apr_pool_t *pool);

/* Of sr_bulk_job, newest first. */
sr_error *sr_bulk_list(apr_array_header_t **jobs, int64_t *total, const sr_call *call,
                       const sr_page *page, apr_pool_t *pool);

sr_error *sr_bulk_list_rows(sr_answer *answer, const sr_call *call, const sr_bulk_job *job,
                            sr_job_row_filter filter, const sr_page *page, apr_pool_t *pool);
/* Adds the next rows to `csv` and moves the filter's cursor on. Adds nothing past the last. */
sr_error *sr_bulk_next_csv(sr_buffer *csv, const sr_call *call, const sr_bulk_job *job,
                           sr_job_row_filter *filter, apr_pool_t *scratch_pool);

/* What the last check found: as sr_finding, as an answer and as CSV. BULK_STATE_CONFLICT unless
 * that has ended. */
sr_error *sr_bulk_findings(apr_array_header_t **findings, const sr_call *call,
                           const sr_bulk_job *job, const sr_finding_filter *filter,
                           const sr_page *page, apr_pool_t *pool);
sr_error *sr_bulk_list_findings(sr_answer *answer, const sr_call *call, const sr_bulk_job *job,
                                const sr_finding_filter *filter, const sr_page *page,
                                apr_pool_t *pool);
sr_error *sr_bulk_next_findings_csv(sr_buffer *csv, const sr_call *call, const sr_bulk_job *job,
                                    sr_finding_filter *filter, apr_pool_t *scratch_pool);

#endif
