#include "cli/bulk_report.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "cli/terminal.h"
#include "domain/bulk/views.h"

static const char *titles_of(const sr_bulk_job *job, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 127);
    for (size_t i = 0; i < json_array_size(job->tally.titles); i++)
        sr_put_format(text, "%s%s", i ? ", " : "",
                      sr_text_or(sr_json_text(json_array_get(job->tally.titles, i), ""), ""));
    return text->data;
}

static const char *noun_for_rows(const sr_bulk_job *job)
{
    return job->tally.counts[SR_TALLY_ROWS] == 1 ? "contract" : "contracts";
}

void sr_report_job_briefly(const sr_bulk_job *job, apr_pool_t *pool)
{
    sr_say("%4" APR_INT64_T_FMT "  %-10s  %s  %7" APR_INT64_T_FMT " %-9s  %s", job->id,
           SR_JOB_STATE_NAMES[job->state], sr_time_text(job->created_at, pool),
           job->tally.counts[SR_TALLY_ROWS], noun_for_rows(job), titles_of(job, pool));
}

void sr_report_progress(const sr_bulk_job *job, apr_pool_t *pool)
{
    sr_job_completion completion = sr_job_completion_at(job, apr_time_now());
    sr_show_progress(
        "%s: %" APR_INT64_T_FMT "%s contracts%s", SR_JOB_STATE_NAMES[job->state], completion.done,
        completion.total < 0 ? "" : apr_psprintf(pool, " of %" APR_INT64_T_FMT, completion.total),
        completion.seconds_left < 0
            ? ""
            : apr_psprintf(pool, ", about %" APR_INT64_T_FMT " s left", completion.seconds_left));
}

static void say_counts(const char *name, int64_t expected, int64_t actual)
{
    if (expected || actual)
        sr_say("  %-26s %9" APR_INT64_T_FMT " %9" APR_INT64_T_FMT, name, expected, actual);
}

static void say_reasons(const json_t *codes, apr_pool_t *pool)
{
    const json_t *expected = json_object_get(codes, "expected");
    const json_t *actual = json_object_get(codes, "actual");
    json_t *all = sr_json_own(json_copy((json_t *)expected), pool);
    const char *code = NULL;
    const json_t *count = NULL;
    json_object_update(all, (json_t *)actual);
    if (json_object_size(all) > 0)
        sr_say("Reasons:");
    json_object_foreach (all, code, count)
        say_counts(code, json_integer_value(json_object_get(expected, code)),
                   json_integer_value(json_object_get(actual, code)));
}

static void say_money(const sr_tally *tally, sr_tally_view last, apr_pool_t *pool)
{
    static const char *const LABELS[SR_TALLY_VIEWS] = {"expected", "so far", "restored"};
    for (int i = 0; i < tally->money->nelts; i++) {
        const sr_currency_sums *money = &APR_ARRAY_IDX(tally->money, i, sr_currency_sums);
        int digits = sr_currency_digits(money->currency);
        for (sr_tally_view view = SR_VIEW_EXPECTED; view <= last && view < SR_TALLY_VIEWS; view++) {
            const sr_decimal *sums = money->sums[view];
            sr_say("Recurring %s a billing, %s: %s, and %s %s", money->currency, LABELS[view],
                   sr_change_text(sums, digits, pool),
                   sr_decimal_text(sums[SR_SUM_PAUSED], digits, pool),
                   view == SR_VIEW_RESTORED ? "resumed" : "paused");
        }
    }
}

void sr_report_job(const sr_bulk_job *job, apr_pool_t *pool)
{
    const sr_tally *tally = &job->tally;
    const char *titles = titles_of(job, pool);
    sr_say("Bulk removal %" APR_INT64_T_FMT " is %s%s%s%s%s", job->id,
           SR_JOB_STATE_NAMES[job->state], job->state == SR_JOB_SCHEDULED ? " for " : "",
           job->state == SR_JOB_SCHEDULED ? sr_time_text(job->progress.starts_at, pool) : "",
           *titles ? ": " : ".", titles);
    sr_say("%-28s %9s %9s",
           apr_psprintf(pool, "%" APR_INT64_T_FMT " %s:", tally->counts[SR_TALLY_ROWS],
                        noun_for_rows(job)),
           "expected", "so far");
    for (int outcome = SR_BULK_REMOVED; outcome < SR_BULK_OUTCOMES; outcome++)
        say_counts(sr_bulk_outcome_name(outcome), tally->outcomes[SR_VIEW_EXPECTED][outcome],
                   tally->outcomes[SR_VIEW_ACTUAL][outcome]);
    say_reasons(tally->codes, pool);
    say_money(tally,
              job->stage == SR_STAGE_PREVIEW ? SR_VIEW_EXPECTED
              : job->stage == SR_STAGE_RUN   ? SR_VIEW_ACTUAL
                                             : SR_VIEW_RESTORED,
              pool);
    if (job->state == SR_JOB_READY && tally->counts[SR_TALLY_ROWS] == 0)
        sr_say("No contract matches. Check the ids, SKUs and filters.");
    else if (job->state == SR_JOB_READY)
        sr_say("Starting it will mail %" APR_INT64_T_FMT " customers. Nothing has changed yet.",
               tally->counts[SR_TALLY_CUSTOMERS_TO_MAIL]);
    for (size_t i = 0; i < json_array_size(tally->warnings); i++)
        sr_complain("warning: %s",
                    sr_text_or(sr_json_text(json_array_get(tally->warnings, i), ""), ""));
}
