/* Rows whose outcome is unknown. The run goes on past them, and the worker comes back to each, in
 * whatever state the job is by then. */
#ifndef SR_SERVICE_BULK_WATCHING_H
#define SR_SERVICE_BULK_WATCHING_H

#include "service/bulk/backend.h"

/* If a watched row's contract has no change left that may land, makes that the step's one row, and
 * sets `mends`. */
sr_error *sr_watched_row_find(sr_job_step *step, sr_db *db, apr_pool_t *pool);

/* For that step. */
sr_error *sr_watched_row_mend(sr_job_step *step, apr_pool_t *pool);

/* After an error in the turn of the step's first row, at a back end without mend(): notes a doubt,
 * and gives the row up or returns the error. */
sr_error *sr_row_meet_error(sr_job_step *step, sr_error *error, apr_pool_t *pool);

/* For a job that has nothing else to do: lets other jobs go first. */
sr_error *sr_watch_later(sr_job_step *step, apr_pool_t *pool);

#endif
