/* A bulk removal's states, and how each contract's result moves it on. */
#ifndef SR_DOMAIN_BULK_JOB_H
#define SR_DOMAIN_BULK_JOB_H

#include "domain/bulk/request.h"
#include "domain/bulk/tally.h"

/* The order of these enumerations is stored. */
typedef enum sr_job_state {
    SR_JOB_PREVIEWING,
    SR_JOB_READY,
    SR_JOB_SCHEDULED,
    SR_JOB_RUNNING,
    SR_JOB_STOPPED,
    SR_JOB_DONE,
    SR_JOB_RESTORING,
    SR_JOB_RESTORED,
    SR_JOB_STATES
} sr_job_state;

typedef enum sr_job_stage {
    SR_STAGE_PREVIEW,
    SR_STAGE_RUN,
    SR_STAGE_RESTORE,
    SR_JOB_STAGES
} sr_job_stage;

typedef enum sr_job_action {
    SR_JOB_START,
    SR_JOB_STOP,
    SR_JOB_RESTORE,
    SR_JOB_ACTIONS
} sr_job_action;

extern const char *const SR_JOB_STATE_NAMES[SR_JOB_STATES];
extern const char *const SR_JOB_STAGE_NAMES[SR_JOB_STAGES];
extern const char *const SR_JOB_ACTION_NAMES[SR_JOB_ACTIONS];

/* How far a walk has got. In a run, the last row's billing time and contract. */
typedef struct sr_job_cursor {
    int64_t major;
    int64_t minor;
} sr_job_cursor;

/* The walks of a search, in order. One-offs come last, as lines show which variants are meant. */
typedef enum sr_job_walk {
    SR_WALK_UPSTREAM,
    SR_WALK_LINES,
    SR_WALK_ONE_OFFS,
    SR_WALK_ENDED
} sr_job_walk;

typedef enum sr_check_phase {
    SR_CHECK_NONE,
    SR_CHECK_CLEARING,
    SR_CHECK_SEARCHING,
    SR_CHECK_ROWS,
    SR_CHECK_PREPAID,
    SR_CHECK_GROUPS,
    SR_CHECK_DONE
} sr_check_phase;

/* How far the last check has got. */
typedef struct sr_job_check {
    int64_t phase; /* an sr_check_phase */
    int64_t walk;  /* an sr_job_walk */
    sr_job_cursor cursor;
    apr_time_t began_at;
} sr_job_check;

typedef enum sr_finding_kind {
    SR_FINDING_CONTRACT,
    SR_FINDING_ORDER,
    SR_FINDING_GROUP,
    SR_FINDING_KINDS
} sr_finding_kind;

extern const char *const SR_FINDING_KIND_NAMES[SR_FINDING_KINDS];

/* What changes without the job's doing, and so is counted only when a client asks. */
typedef struct sr_job_figures {
    int64_t remaining[SR_FINDING_KINDS];
    int64_t came_back[SR_FINDING_KINDS]; /* among those */
    json_t *reasons;                     /* an object of their counts, or NULL */
    int64_t failed_mails;
    int64_t rival_id; /* another job for the same product that is not restored, or 0 */
} sr_job_figures;

/* What changes as a job goes, besides its state and its tally. Text is never NULL. */
typedef struct sr_job_progress {
    const char *actor; /* who last started it */
    const char *client_ip;
    int64_t allowance; /* changes left in a trial, or 0 */
    apr_time_t starts_at;
    int64_t search; /* the preview's sr_job_walk */
    sr_job_cursor cursor;
    apr_time_t paced_since;
    int64_t paced_rows;
    int64_t failures; /* in a row */
    const char *problem_code;
    const char *problem;
    const char *groups_problem; /* a warning, until the groups have been changed */
    sr_job_check check;
    bool is_trial; /* it was last set going with a limit */
    bool has_changed_in_trial;
    bool has_row_in_hand; /* its outcome must be learnt, even after a stop */
    bool has_left_groups;
    apr_time_t ran_at; /* see sr_job_ran_at() */
    bool is_lifted;    /* its restore has ended before, and is being repeated */
    bool is_estimate;
    bool is_final; /* it cannot be restored */
} sr_job_progress;

typedef struct sr_bulk_job {
    int64_t id;
    sr_bulk_request request;
    const char *created_by;
    apr_time_t created_at;
    int64_t revision;
    sr_job_state state;
    sr_job_stage stage;
    apr_time_t updated_at;
    bool was_running;    /* when it was loaded */
    apr_time_t retry_at; /* after a failure; not stored as such */
    const char *worker;  /* the one that had it last, or empty */
    sr_job_progress progress;
    sr_tally tally;
    sr_job_figures figures;
} sr_bulk_job;

/* Previewing, running or restoring. */
bool sr_job_is_at_work(const sr_bulk_job *job);

bool sr_job_is_checking(const sr_bulk_job *job);
/* Begins the last check anew. BULK_STATE_CONFLICT unless the run is over or stopped. */
sr_error *sr_job_check_again(sr_bulk_job *job, apr_pool_t *pool);

/* Whether its rows are to be taken now. */
bool sr_job_has_turn(const sr_bulk_job *job, apr_time_t now);

/* When the worker next has something to do; 0 if never. */
apr_time_t sr_job_due_at(const sr_bulk_job *job, apr_time_t now);

/* When it was last running; 0 if never. */
apr_time_t sr_job_ran_at(const sr_bulk_job *job, apr_time_t now);
/* For a job that is about to be saved. */
void sr_job_stamp(sr_bulk_job *job, apr_time_t now);

/* Whether it keeps its product from coming back after a removal at that time. */
bool sr_job_withdraws(const sr_bulk_job *job, apr_time_t removed_at, apr_time_t now);
/* If another job has held some of its rows back from a restore, has them tried again. */
bool sr_job_retry_held(sr_bulk_job *job);

bool sr_job_allows(const sr_bulk_job *job, sr_job_action action);
/* BULK_STATE_CONFLICT unless it is allowed. `limit` and `at` may be 0; INVALID_PARAMETER if `at` is
 * well past. */
sr_error *sr_job_act(sr_bulk_job *job, sr_job_action action, int64_t limit, apr_time_t at,
                     apr_time_t now, apr_pool_t *pool);

/* Whether the other one has run or is about to, for some of the same product. */
bool sr_job_has_rival(const sr_bulk_job *job, const sr_bulk_job *other, apr_pool_t *pool);

bool sr_job_has_variant(const sr_bulk_job *job, int64_t variant_id);
/* Those of the request and those found, ascending. */
apr_array_header_t *sr_job_variants(const sr_bulk_job *job, apr_pool_t *pool);

/* A row for the preview's result. Once it has been stored, the second counts it. */
sr_job_row sr_job_row_make(int64_t contract_id, apr_time_t billing_at,
                           const sr_bulk_result *expected, bool expects_mail);
void sr_job_count_row(sr_bulk_job *job, const sr_job_row *row);

/* Whether the row still has its turn to come in that stage. A restore tries skipped ones again. */
bool sr_row_is_open(const sr_job_row *row, sr_job_stage stage);
/* Writes the result of that turn into the row and the job. */
void sr_job_note(sr_bulk_job *job, sr_job_row *row, const sr_bulk_result *result);

/* The same for a row that the run is not to move past: it has done so, or will try again. */
void sr_job_amend(sr_bulk_job *job, sr_job_row *row, const sr_bulk_result *result);
/* Gives an open row of the run another step, and no result. */
void sr_job_set_step(sr_bulk_job *job, sr_job_row *row, sr_row_step step);

/* Ends a wait for an outage, as any progress does. */
void sr_job_clear_problem(sr_bulk_job *job);

#endif
