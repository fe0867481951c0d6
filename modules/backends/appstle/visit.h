/* A bulk removal's visit to one contract at Appstle, and what it writes in the contract's row. */
#ifndef SR_BACKENDS_APPSTLE_VISIT_H
#define SR_BACKENDS_APPSTLE_VISIT_H

#include "backends/appstle/estimate.h"
#include "service/bulk/row_result.h"

typedef struct sr_visit {
    const sr_job_step *step;
    int64_t id;
    sr_row_result row_result;
    sr_estimated found;
    /* Covers earlier visits too. Its mail_count is 1 once a line has gone, or the contract is
     * paused. */
    sr_bulk_result result;
    bool only_looks;
    bool may_land;      /* what an earlier visit sent */
    bool has_paused;    /* and that has yet to be logged */
    bool was_skipped;   /* so it keeps its one-offs */
    const char *so_far; /* goes before the words of a failure, if something has changed */
} sr_visit;

/* Ahead of a change, or with SR_ROW_TO_RUN when none was made. Closes the row_result instead if the
 * job has been stopped, and nothing was begun. */
sr_error *sr_visit_mark(sr_visit *visit, sr_row_step mark, apr_pool_t *pool);

/* Makes the result a failure that keeps what has changed. */
void sr_visit_fail(sr_visit *visit, const sr_error *error, apr_pool_t *pool);

/* Stores the result, or what `error` makes of it. Returns an error if the row is to be tried again.
 */
sr_error *sr_visit_end(sr_visit *visit, sr_error *error, apr_pool_t *pool);

#endif
