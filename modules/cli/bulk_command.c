/* The command only gives orders and watches. The worker in httpd knows where the shop lives and
 * whom to tell, and does the work. */
#include <apr_strings.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/id.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "cli/bulk_report.h"
#include "cli/bulk_words.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "domain/bulk/views.h"

enum {
    JOBS_LISTED = 100
};

static const apr_interval_time_t LOOK_INTERVAL = apr_time_from_msec(100);
static const apr_interval_time_t FIRST_SILENCE = apr_time_from_sec(5);

static sr_error *verdict_on(const sr_call *call, const sr_bulk_job *job, apr_pool_t *pool)
{
    int64_t failed = job->tally.outcomes[SR_VIEW_ACTUAL][SR_BULK_FAILED];
    int64_t unknown = job->tally.outcomes[SR_VIEW_ACTUAL][SR_BULK_UNKNOWN];
    sr_report_job(job, pool);
    SR_TRY(sr_report_last_check(call, job, pool));
    if (*job->progress.problem)
        return sr_fail(pool, SR_BULK_STATE_CONFLICT, "%s", job->progress.problem);
    if (unknown > 0)
        return sr_fail(pool, SR_BULK_STATE_CONFLICT,
                       "%s may or may not have changed, and %" APR_INT64_T_FMT
                       " failed; bulk rows %" APR_INT64_T_FMT
                       " outcome=UNKNOWN lists those in doubt",
                       sr_counted(unknown, "contract", pool), failed, job->id);
    if (failed == 0)
        return NULL;
    return sr_fail(pool, SR_BULK_STATE_CONFLICT,
                   "%s failed; bulk rows %" APR_INT64_T_FMT " outcome=FAILED says why",
                   sr_counted(failed, "contract", pool), job->id);
}

static sr_error *follow(const sr_call *call, const sr_bulk_job *ordered, apr_pool_t *pool)
{
    apr_time_t worry_at = sr_monotonic_now() + FIRST_SILENCE;
    bool had_problem = false;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (;; apr_sleep(LOOK_INTERVAL)) {
        sr_bulk_job job;
        apr_pool_clear(iterpool);
        SR_TRY(sr_bulk_get(&job, call, ordered->id, iterpool));
        if (!sr_job_is_at_work(&job) && !sr_job_is_checking(&job))
            return verdict_on(call, &job, iterpool);
        if (*job.progress.problem && !had_problem)
            sr_complain("waiting: %s", job.progress.problem);
        had_problem = *job.progress.problem != '\0';
        if (job.revision == ordered->revision && worry_at && sr_monotonic_now() > worry_at) {
            sr_complain(
                "bulk removal %" APR_INT64_T_FMT
                " waits for Apache, which needs a host with this database, a key for %s and "
                "SubRemoveWorker On. Ctrl-C leaves it waiting",
                job.id, call->shop->domain);
            worry_at = 0;
        }
        if (sr_progress_is_due())
            sr_report_progress(&job, iterpool);
    }
}

static sr_error *list_jobs(const sr_call *call, apr_pool_t *pool)
{
    apr_array_header_t *jobs = NULL;
    int64_t total = 0;
    SR_TRY(sr_bulk_list(&jobs, &total, call, &(sr_page){.size = JOBS_LISTED}, pool));
    for (int i = 0; i < jobs->nelts; i++)
        sr_report_job_briefly(&APR_ARRAY_IDX(jobs, i, sr_bulk_job), pool);
    if (total == 0)
        sr_say("%s has no bulk removals.", call->shop->domain);
    if (total > jobs->nelts)
        sr_say("and %" APR_INT64_T_FMT " older", total - jobs->nelts);
    return NULL;
}

static sr_error *preview(const sr_call *call, int count, char *const words[], apr_pool_t *pool)
{
    json_t *request = NULL;
    sr_bulk_job job;
    SR_TRY(sr_request_from_words(&request, count, words, pool));
    SR_TRY(sr_bulk_create(&(sr_answer){0}, &job, call, request, pool));
    return follow(call, &job, pool);
}

static sr_error *write_rows(const sr_call *call, const sr_bulk_job *job, int count,
                            char *const words[], apr_pool_t *pool)
{
    sr_job_row_filter filter = {0};
    sr_buffer *csv = sr_buffer_make(pool, 65535);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    SR_TRY(sr_filter_from_words(&filter, count, words, pool));
    for (sr_put_csv_header(csv); csv->length > 0 && fputs(csv->data, stdout) != EOF;) {
        apr_pool_clear(iterpool);
        sr_buffer_clear(csv);
        SR_TRY(sr_bulk_next_csv(csv, call, job, &filter, iterpool));
    }
    return NULL;
}

static sr_error *write_findings(const sr_call *call, const sr_bulk_job *job, apr_pool_t *pool)
{
    sr_finding_filter filter = {0};
    sr_buffer *csv = sr_buffer_make(pool, 65535);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (sr_put_findings_csv_header(csv);; sr_buffer_clear(csv), apr_pool_clear(iterpool)) {
        SR_TRY(sr_bulk_next_findings_csv(csv, call, job, &filter, iterpool));
        if (csv->length == 0 || fputs(csv->data, stdout) == EOF)
            return NULL;
    }
}

static sr_error *act_on_job(const sr_call *call, const char *verb, int64_t id, int count,
                            char *const words[], apr_pool_t *pool)
{
    sr_bulk_job job;
    SR_TRY(sr_bulk_get(&job, call, id, pool));
    if (strcmp(verb, "rows") == 0)
        return write_rows(call, &job, count, words, pool);
    if (strcmp(verb, "show") == 0 && count == 0)
        return verdict_on(call, &job, pool);
    if (strcmp(verb, "remaining") == 0 && count == 0)
        return write_findings(call, &job, pool);
    if (strcmp(verb, "check") == 0 && count == 0) {
        SR_TRY(sr_bulk_check(&(sr_answer){0}, &job, call, id, pool));
        return follow(call, &job, pool);
    }
    for (int action = 0; action < SR_JOB_ACTIONS; action++) {
        sr_job_order order = {.job_id = id, .action = action};
        if (strcmp(verb, SR_JOB_ACTION_NAMES[action]) != 0)
            continue;
        SR_TRY(sr_order_from_words(&order, count, words, pool));
        SR_TRY(sr_bulk_act(&(sr_answer){0}, &job, call, &order, pool));
        return follow(call, &job, pool);
    }
    return sr_fail(pool, SR_INVALID_PARAMETER,
                   "bulk %s does not take those arguments; see subremovectl --help",
                   sr_text_excerpt(verb, pool));
}

/* Under sudo, whoever called that. */
static sr_principal who_runs_it(apr_pool_t *pool)
{
    const char *name = getenv("SUDO_USER");
    const struct passwd *account = getpwuid(getuid());
    if (!name || !sr_key_name_is_valid(name))
        name = account && sr_key_name_is_valid(account->pw_name) ? account->pw_name
                                                                 : apr_ltoa(pool, (long)getuid());
    return (sr_principal){SR_PRINCIPAL_KEY, apr_pstrcat(pool, SR_COMMAND_PREFIX, name, NULL)};
}

sr_error *sr_command_bulk(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    int count = invocation->word_count;
    char **words = invocation->words;
    sr_shop shop = {.domain = invocation->shop, .store = invocation->store};
    sr_call call = {.shop = &shop, .principal = who_runs_it(pool)};
    int64_t id = 0;
    if (count == 0 || (count == 1 && strcmp(words[0], "list") == 0))
        return list_jobs(&call, pool);
    if (strcmp(words[0], "preview") == 0)
        return preview(&call, count - 1, words + 1, pool);
    if (count < 2 || !sr_id_parse(&id, words[1]))
        return sr_fail(
            pool, SR_INVALID_PARAMETER,
            "bulk takes list, preview, or a job's id after show, rows, start, stop, check, "
            "remaining or restore");
    return act_on_job(&call, words[0], id, count - 2, words + 2, pool);
}
