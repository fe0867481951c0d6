/* Storing one contract's result, for back ends whose changes do not fit in one write. */
#ifndef SR_SERVICE_BULK_ROW_RESULT_H
#define SR_SERVICE_BULK_ROW_RESULT_H

#include "service/bulk/backend.h"
#include "store/tables/job_rows.h"

/* The call's job and one of its rows, as they are within a write from sr_call_write(). */
typedef struct sr_row_result {
    sr_bulk_job job;
    sr_job_row row;
    bool is_open; /* false if the call has no job, or someone has stored the row's result already */
} sr_row_result;

sr_error *sr_row_result_open(sr_row_result *row_result, sr_db *db, const sr_call *call,
                             int64_t contract_id, sr_job_stage stage, apr_pool_t *pool);
/* Does nothing unless it is open. */
sr_error *sr_row_result_close(sr_row_result *row_result, sr_db *db, const sr_bulk_result *result,
                              apr_pool_t *pool);

/* For a change that the call's mark describes, and that has left the contract so. */
sr_bulk_result sr_landed_result(sr_bulk_outcome outcome, const sr_call *call,
                                const sr_contract *contract, const sr_rules *rules,
                                apr_pool_t *pool);

/* Opens and closes it, in a write of their own, for the step's first row. */
sr_error *sr_row_result_record(const sr_job_step *step, const sr_bulk_result *result,
                               apr_pool_t *pool);
/* Makes that row of the run unknown, or settles one that is, without moving past it. */
sr_error *sr_row_result_amend(const sr_job_step *step, const sr_bulk_result *result,
                              apr_pool_t *pool);
/* For a row of a restore that is in doubt: the worker stays with it, even after a stop. */
sr_error *sr_row_keep_in_hand(const sr_job_step *step, apr_pool_t *pool);
/* Outside a write: how that row stands now. */
sr_error *sr_row_result_look(sr_row_result *row_result, const sr_job_step *step, apr_pool_t *pool);

/* Of sr_one_off: those that the job takes off the contract's stored orders. */
sr_error *sr_job_one_offs_load(apr_array_header_t **one_offs, sr_db *db, const char *shop,
                               const sr_bulk_job *job, int64_t contract_id, apr_pool_t *pool);
/* As in sr_bulk_result. */
const char *sr_row_one_offs(const apr_array_header_t *one_offs, apr_pool_t *pool);

#endif
