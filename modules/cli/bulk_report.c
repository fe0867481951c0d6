#include "cli/bulk_report.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "cli/terminal.h"
#include "domain/bulk/views.h"
#include "domain/bulk/warnings.h"

enum {
    FINDINGS_SHOWN = 10
};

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
    if (sr_job_is_checking(job)) {
        sr_show_progress("checking what still holds the product");
        return;
    }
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
    static const char *const LABELS[SR_TALLY_VIEWS] = {"Expected", "Removed", "Restored"};
    for (int i = 0; i < tally->money->nelts; i++) {
        const sr_currency_sums *money = &APR_ARRAY_IDX(tally->money, i, sr_currency_sums);
        int digits = sr_currency_digits(money->currency);
        for (sr_tally_view view = SR_VIEW_EXPECTED; view <= last && view < SR_TALLY_VIEWS; view++) {
            const sr_decimal *sums = money->sums[view];
            sr_say("%s: recurring totals change by %s %s per billing, and %s %s is %s.",
                   LABELS[view], sr_change_text(sums, digits, pool), money->currency,
                   sr_decimal_text(sums[SR_SUM_PAUSED], digits, pool), money->currency,
                   view == SR_VIEW_RESTORED ? "resumed" : "paused");
        }
    }
}

static void say_each(const char *label, const json_t *sentences)
{
    for (size_t i = 0; i < json_array_size(sentences); i++)
        sr_complain("%s: %s", label,
                    sr_text_or(sr_json_text(json_array_get(sentences, i), ""), ""));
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
        sr_say("Starting it will mail %s. Nothing has changed yet.",
               sr_counted(tally->counts[SR_TALLY_CUSTOMERS_TO_MAIL], "customer", pool));
    if (json_array_size(tally->unmatched_ids) > 0)
        sr_say("Unknown or not matching: %s", sr_json_dump(tally->unmatched_ids, pool));
    if (job->figures.failed_mails > 0)
        sr_say("%s failed; bulk rows %" APR_INT64_T_FMT " mail=failed lists those customers.",
               sr_counted(job->figures.failed_mails, "mail", pool), job->id);
    say_each("warning", sr_job_warnings(job, pool));
}

static void say_finding(const sr_finding *finding, apr_pool_t *pool)
{
    sr_say("  %s %" APR_INT64_T_FMT "%s%s: %s",
           finding->kind == SR_FINDING_GROUP ? "group" : "contract", finding->subject,
           finding->attempt_id
               ? apr_psprintf(pool, ", order %" APR_INT64_T_FMT, finding->attempt_id)
               : "",
           *finding->name ? apr_pstrcat(pool, " (", sr_text_excerpt(finding->name, pool), ")", NULL)
                          : "",
           sr_finding_message(finding->reason));
}

sr_error *sr_report_last_check(const sr_call *call, const sr_bulk_job *job, apr_pool_t *pool)
{
    const char *remaining = sr_places_in_words(job->figures.remaining, pool);
    apr_array_header_t *findings = NULL;
    if (job->progress.check.phase != SR_CHECK_DONE)
        return NULL;
    SR_TRY(sr_bulk_findings(&findings, call, job, &(sr_finding_filter){0},
                            &(sr_page){.size = FINDINGS_SHOWN}, pool));
    sr_say("Last check, %s: %s%s.", sr_time_text(job->progress.check.began_at, pool),
           remaining ? "the product is still in " : "nothing holds the product",
           sr_text_or(remaining, ""));
    for (int i = 0; i < findings->nelts; i++)
        say_finding(&APR_ARRAY_IDX(findings, i, sr_finding), pool);
    if (remaining)
        sr_say("bulk remaining %" APR_INT64_T_FMT
               " lists them all, and bulk preview followUpOf=%" APR_INT64_T_FMT
               " makes a job for them.",
               job->id, job->id);
    say_each("not checked", job->tally.unchecked);
    return NULL;
}
