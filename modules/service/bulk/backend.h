/* What a back end does for bulk removals. Only the background worker calls these. */
#ifndef SR_SERVICE_BULK_BACKEND_H
#define SR_SERVICE_BULK_BACKEND_H

#include "base/text/text.h"
#include "domain/bulk/finding.h"
#include "domain/bulk/verdict.h"
#include "service/backend.h"

/* A short piece of a job's work. Several workers may be at the same one, and only one's counts. */
typedef struct sr_job_step {
    sr_call call;
    sr_bulk_job job;          /* as it was read, together with the rows */
    apr_array_header_t *rows; /* of sr_job_row: the next few */
    bool mends;      /* the one row is watched, and nothing more can land on its contract */
    bool is_crowded; /* clients are changing something in the same database */
} sr_job_step;

typedef struct sr_bulk_backend {
    int rows_at_once;
    int members_at_once;    /* the most ids in one removal from all groups; 0 for any number */
    bool is_drafted;        /* as in sr_judging */
    const char *caveat;     /* a warning for every job, or NULL */
    const char *blind_spot; /* where no last check can look, or NULL */

    /* Each stores the results of at least one row with their changes. After an error that row is
     * tried again, or failed. Without SR_FEATURE_UNDO there is no restore(). */
    sr_error *(*run)(sr_job_step *step, apr_pool_t *pool);
    sr_error *(*restore)(sr_job_step *step, apr_pool_t *pool);

    /* The rest may be NULL. These four are for a shop that the store does not hold. The first
     * adds some ids to `candidates` and moves the cursor on. It may tell the job of more variants.
     */
    sr_error *(*collect)(apr_array_header_t *candidates, bool *is_last, sr_job_cursor *cursor,
                         sr_job_step *step, sr_search_filter *passes, apr_pool_t *pool);
    sr_error *(*read)(sr_contract *contract, const sr_rules **rules, const sr_shop *shop,
                      int64_t id, apr_pool_t *pool);
    /* Only the job's one-offs. An order may be missing, if the upstream does not show it. */
    sr_error *(*read_orders)(sr_orders *orders, const sr_job_step *step, int64_t contract_id,
                             apr_pool_t *pool);
    sr_error *(*read_groups)(apr_array_header_t **groups, const sr_shop *shop, apr_pool_t *pool);
    /* Finds out, without changing anything, what became of the first row, which is watched. A back
     * end that has this fails its own rows, since only it can tell a failure from a doubt. Any
     * other stores a row with its change, so one that is still watched was not changed. */
    sr_error *(*mend)(sr_job_step *step, apr_pool_t *pool);
    /* How long clients' calls have the upstream's rate to themselves. */
    apr_interval_time_t (*time_until_free)(const sr_shop *shop, apr_pool_t *pool);
    /* Tells an outage from one contract's trouble. */
    bool (*answers)(const sr_shop *shop, apr_pool_t *pool);
} sr_bulk_backend;

static inline sr_judging sr_judging_of(const sr_job_step *step, const sr_rules *rules)
{
    return (sr_judging){.request = &step->job.request,
                        .rules = rules,
                        .is_drafted = step->call.shop->backend->bulk->is_drafted};
}

/* For the row's turn in the run. */
static inline sr_judging sr_judging_of_row(const sr_job_step *step, const sr_job_row *row,
                                           const sr_rules *rules)
{
    sr_judging judging = sr_judging_of(step, rules);
    judging.was_skipped = row->expected == SR_BULK_SKIPPED;
    judging.saw_one_offs = sr_text_or(row->result.one_offs, NULL) != NULL;
    judging.previewed_lines = row->result.lines;
    return judging;
}

static inline sr_job_row *sr_first_row(const sr_job_step *step)
{
    return &APR_ARRAY_IDX(step->rows, 0, sr_job_row);
}

#endif
