/* What a bulk removal expects of one contract, and what became of it. */
#ifndef SR_DOMAIN_BULK_ROW_H
#define SR_DOMAIN_BULK_ROW_H

#include <apr_tables.h>

#include "base/error.h"
#include "domain/bulk/cautions.h"
#include "domain/pricing/totals_text.h"

/* Both of these are stored as numbers. */
typedef enum sr_bulk_outcome {
    SR_BULK_UNDECIDED,
    SR_BULK_REMOVED,
    SR_BULK_PAUSED,
    SR_BULK_SKIPPED,
    SR_BULK_GONE,
    SR_BULK_FAILED,
    SR_BULK_RESTORED,
    SR_BULK_UNKNOWN, /* a change was sent, and may or may not have been made */
    SR_BULK_OUTCOMES
} sr_bulk_outcome;

/* What is left to do. Each stage's steps are neighbours. */
typedef enum sr_row_step {
    SR_ROW_FINISHED,
    SR_ROW_TO_RUN,
    SR_ROW_REMOVING, /* these two: it may have been sent, at an upstream that needs several calls */
    SR_ROW_PAUSING,
    SR_ROW_RUN_FAILED,
    SR_ROW_TO_RESTORE,
    SR_ROW_RESTORE_FAILED
} sr_row_step;

/* Text that does not apply is NULL or empty. */
typedef struct sr_bulk_result {
    sr_bulk_outcome outcome;
    const char *code;
    const char *message;
    int64_t customer_id;
    const char *customer_name;
    const char *customer_email;
    const char *next_billing;
    const char *currency;
    const char *lines; /* these two are the elements of a JSON array */
    const char *one_offs;
    const char *totals_before; /* from sr_totals_text() */
    const char *totals_after;
    const char *removal_id;
    int64_t mail_count;
    const char *taken; /* JSON: all that restoring needs. It is stored with the change. */
    unsigned cautions; /* SR_CAUTION_BIT()s, which the row takes over */
} sr_bulk_result;

typedef struct sr_job_row {
    int64_t key;    /* in the store */
    int64_t job_id; /* once it is stored */
    int64_t contract_id;
    apr_time_t billing_at; /* its place in the run */
    sr_bulk_outcome expected;
    const char *expected_code;
    bool expects_mail;
    sr_row_step step;
    sr_bulk_outcome run_outcome;
    sr_bulk_result result; /* until the contract's turn the preview's, without its outcome */
    const char *totals_restored;
    unsigned cautions; /* those of the preview and of the run */
} sr_job_row;

#define SR_BULK_OUTCOME_CHOICES "REMOVED, PAUSED, SKIPPED, GONE, FAILED, RESTORED or UNKNOWN"

/* NULL for SR_BULK_UNDECIDED, which is also what an unknown name gives. */
const char *sr_bulk_outcome_name(sr_bulk_outcome outcome);
sr_bulk_outcome sr_bulk_outcome_named(const char *name);

static inline bool sr_bulk_is_change(sr_bulk_outcome outcome)
{
    return outcome == SR_BULK_REMOVED || outcome == SR_BULK_PAUSED || outcome == SR_BULK_RESTORED;
}

static inline bool sr_row_is_marked(const sr_job_row *row)
{
    return row->step == SR_ROW_REMOVING || row->step == SR_ROW_PAUSING;
}

/* Its outcome is unknown, and the worker has yet to find out. */
static inline bool sr_row_is_watched(const sr_job_row *row)
{
    return row->run_outcome == SR_BULK_UNKNOWN && sr_row_is_marked(row);
}

/* Whether an earlier turn, which did not get to its end, took lines or paused the contract. */
bool sr_row_is_half_done(const sr_job_row *row);

/* Sets the customer, the next billing date and the currency. */
void sr_bulk_describe(sr_bulk_result *result, const sr_document *document);

void sr_put_row_line(sr_buffer *lines, const sr_line *line);
/* Whether those lines or one-offs have the line's variant or, if it has none, that very line. */
bool sr_row_items_have(const char *lines, const sr_line *line, apr_pool_t *pool);
void sr_put_row_one_off(sr_buffer *one_offs, int64_t attempt_id, int64_t variant_id,
                        int64_t quantity);

/* A result in which nothing changes, and which keeps what `known` says of the contract. */
sr_bulk_result sr_bulk_failure(const sr_bulk_result *known, const sr_error *error);

#endif
