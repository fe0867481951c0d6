#include "domain/bulk/job.h"

#include "base/id.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"

/* For a clock that is a little off, or a confirmation that took a while. */
static const apr_interval_time_t START_GRACE = apr_time_from_sec(600);

const char *const SR_JOB_STATE_NAMES[] = {"previewing", "ready", "scheduled", "running",
                                          "stopped",    "done",  "restoring", "restored"};
const char *const SR_JOB_STAGE_NAMES[] = {"preview", "run", "restore"};
const char *const SR_JOB_ACTION_NAMES[] = {"start", "stop", "restore"};
const char *const SR_FINDING_KIND_NAMES[] = {"contract", "order", "group"};

bool sr_job_is_at_work(const sr_bulk_job *job)
{
    return job->state == SR_JOB_PREVIEWING || job->state == SR_JOB_RUNNING ||
           job->state == SR_JOB_RESTORING;
}

bool sr_job_is_checking(const sr_bulk_job *job)
{
    return job->progress.check.phase != SR_CHECK_NONE && job->progress.check.phase != SR_CHECK_DONE;
}

sr_error *sr_job_check_again(sr_bulk_job *job, apr_pool_t *pool)
{
    if (job->stage != SR_STAGE_RUN || (job->state != SR_JOB_DONE && job->state != SR_JOB_STOPPED))
        return sr_fail(pool, SR_BULK_STATE_CONFLICT,
                       "Bulk removal %" APR_INT64_T_FMT
                       " is %s. It can be checked once its run has stopped or ended, and until a "
                       "restore begins.",
                       job->id, SR_JOB_STATE_NAMES[job->state]);
    sr_job_clear_problem(job);
    job->progress.check = (sr_job_check){.phase = SR_CHECK_CLEARING};
    return NULL;
}

bool sr_job_has_turn(const sr_bulk_job *job, apr_time_t now)
{
    return sr_job_is_at_work(job) || job->progress.has_row_in_hand ||
           (job->state == SR_JOB_SCHEDULED && job->progress.starts_at <= now);
}

apr_time_t sr_job_due_at(const sr_bulk_job *job, apr_time_t now)
{
    if (sr_job_is_at_work(job) || job->progress.has_row_in_hand || sr_job_is_checking(job) ||
        job->tally.counts[SR_TALLY_WATCHED] > 0)
        return job->retry_at ? job->retry_at : now;
    return job->state == SR_JOB_SCHEDULED ? job->progress.starts_at : 0;
}

apr_time_t sr_job_ran_at(const sr_bulk_job *job, apr_time_t now)
{
    const int64_t *counts = job->tally.counts;
    if (job->was_running || job->state == SR_JOB_RUNNING)
        return now;
    /* Before storage format 3 the time was not kept. */
    bool has_run = job->state == SR_JOB_DONE || counts[SR_TALLY_PENDING] < counts[SR_TALLY_ROWS];
    return job->progress.ran_at || !has_run ? job->progress.ran_at : job->updated_at;
}

void sr_job_stamp(sr_bulk_job *job, apr_time_t now)
{
    job->progress.ran_at = sr_job_ran_at(job, now);
    job->was_running = job->state == SR_JOB_RUNNING;
    job->updated_at = now;
}

bool sr_job_withdraws(const sr_bulk_job *job, apr_time_t removed_at, apr_time_t now)
{
    return job->state != SR_JOB_RESTORED && !job->progress.is_lifted &&
           sr_job_ran_at(job, now) >= removed_at;
}

bool sr_job_retry_held(sr_bulk_job *job)
{
    if (job->stage != SR_STAGE_RESTORE ||
        !sr_json_get(job->tally.codes, "actual.PRODUCT_WITHDRAWN"))
        return false;
    job->progress.cursor = (sr_job_cursor){0};
    if (job->state == SR_JOB_RESTORED) {
        job->state = job->progress.is_trial ? SR_JOB_STOPPED : SR_JOB_RESTORING;
        job->progress.is_lifted = true;
    }
    return true;
}

/* The rows that a restore has skipped or failed. */
static int64_t count_not_restored(const sr_tally *tally)
{
    return tally->counts[SR_TALLY_RESTORES_TRIED] -
           tally->outcomes[SR_VIEW_ACTUAL][SR_BULK_RESTORED];
}

/* A restore that had nothing to put back has ended nothing. */
static bool can_run_after_restore(const sr_bulk_job *job)
{
    const int64_t *counts = job->tally.counts;
    return job->state == SR_JOB_RESTORED && counts[SR_TALLY_RESTORES_TRIED] == 0 &&
           counts[SR_TALLY_PENDING] + counts[SR_TALLY_FAILED_RUNS] > 0;
}

bool sr_job_allows(const sr_bulk_job *job, sr_job_action action)
{
    const int64_t *counts = job->tally.counts;
    bool is_stopped = job->state == SR_JOB_STOPPED && job->stage != SR_STAGE_PREVIEW;
    if (action == SR_JOB_STOP)
        return sr_job_is_at_work(job) || job->state == SR_JOB_SCHEDULED;
    if (action == SR_JOB_RESTORE)
        return !job->progress.is_final && sr_job_ran_at(job, job->updated_at) &&
               (is_stopped || job->state == SR_JOB_DONE ||
                (job->state == SR_JOB_RESTORED && count_not_restored(&job->tally) > 0));
    return job->state == SR_JOB_READY || job->state == SR_JOB_SCHEDULED ||
           can_run_after_restore(job) || (is_stopped && job->stage == SR_STAGE_RUN) ||
           (job->state == SR_JOB_DONE &&
            (counts[SR_TALLY_FAILED_RUNS] > 0 || *job->progress.groups_problem));
}

static sr_error *conflict(const sr_bulk_job *job, sr_job_action action, apr_pool_t *pool)
{
    static const char *const PARTICIPLES[] = {"started", "stopped", "restored"};
    const char *detail = "";
    if (job->state == SR_JOB_STOPPED && action != SR_JOB_STOP)
        detail = job->stage == SR_STAGE_PREVIEW ? " before the end of its preview"
                 : job->stage == SR_STAGE_RUN   ? " and has never run"
                                                : " in its restore";
    return sr_fail(pool, SR_BULK_STATE_CONFLICT,
                   "Bulk removal %" APR_INT64_T_FMT " is %s%s, so it cannot be %s.", job->id,
                   SR_JOB_STATE_NAMES[job->state], detail, PARTICIPLES[action]);
}

void sr_job_clear_problem(sr_bulk_job *job)
{
    job->progress.failures = 0;
    job->progress.problem = job->progress.problem_code = "";
}

sr_error *sr_job_act(sr_bulk_job *job, sr_job_action action, int64_t limit, apr_time_t at,
                     apr_time_t now, apr_pool_t *pool)
{
    sr_job_progress *progress = &job->progress;
    if (action == SR_JOB_RESTORE && progress->is_final)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "A bulk removal at Appstle cannot be restored: adding a line again would "
                       "reprice it, or lose its selling plan.");
    if (!sr_job_allows(job, action))
        return conflict(job, action, pool);
    if (at && at < now - START_GRACE)
        return sr_fail(
            pool, SR_INVALID_PARAMETER,
            "The start time %s has passed: it is now %s. To start at once, leave out \"at\".",
            sr_time_text(at, pool), sr_time_text(now, pool));
    progress->is_lifted =
        action != SR_JOB_START && (progress->is_lifted || job->state == SR_JOB_RESTORED);
    sr_job_clear_problem(job);
    progress->allowance = limit;
    progress->is_trial = limit > 0;
    progress->starts_at = at > now ? at : 0;
    progress->paced_since = at > now ? at : now;
    progress->paced_rows = 0;
    progress->check = (sr_job_check){0};
    progress->has_changed_in_trial = false;
    progress->has_left_groups = progress->has_left_groups && !*progress->groups_problem;
    if (action == SR_JOB_STOP) {
        job->state = SR_JOB_STOPPED;
        return NULL;
    }
    sr_job_stage stage = action == SR_JOB_START ? SR_STAGE_RUN : SR_STAGE_RESTORE;
    /* From the top, the rows that failed come round again. */
    if (stage != job->stage || job->state == SR_JOB_DONE || job->state == SR_JOB_RESTORED)
        progress->cursor = (sr_job_cursor){0};
    job->stage = stage;
    job->state = action == SR_JOB_RESTORE ? SR_JOB_RESTORING
                 : progress->starts_at    ? SR_JOB_SCHEDULED
                                          : SR_JOB_RUNNING;
    return NULL;
}

bool sr_job_has_variant(const sr_bulk_job *job, int64_t variant_id)
{
    return sr_ids_have(job->request.variant_ids, variant_id) ||
           sr_ids_have(job->tally.variant_ids, variant_id);
}

apr_array_header_t *sr_job_variants(const sr_bulk_job *job, apr_pool_t *pool)
{
    apr_array_header_t *ids = apr_array_copy(pool, job->request.variant_ids);
    apr_array_cat(ids, job->tally.variant_ids);
    sr_ids_sort(ids);
    return ids;
}

bool sr_job_has_rival(const sr_bulk_job *job, const sr_bulk_job *other, apr_pool_t *pool)
{
    if (other->id == job->id || other->stage != SR_STAGE_RUN || other->request.takes_no_contracts ||
        (other->state != SR_JOB_SCHEDULED && !sr_job_ran_at(other, other->updated_at)))
        return false;
    const apr_array_header_t *variants = sr_job_variants(other, pool);
    for (int i = 0; i < variants->nelts; i++) {
        if (sr_job_has_variant(job, APR_ARRAY_IDX(variants, i, int64_t)))
            return true;
    }
    for (int i = 0; i < other->request.skus->nelts; i++) {
        if (sr_bulk_has_sku(&job->request, APR_ARRAY_IDX(other->request.skus, i, const char *),
                            pool))
            return true;
    }
    return false;
}

sr_job_row sr_job_row_make(int64_t contract_id, apr_time_t billing_at,
                           const sr_bulk_result *expected, bool expects_mail)
{
    sr_job_row row = {.contract_id = contract_id,
                      .billing_at = billing_at > 0 ? billing_at : INT64_MAX,
                      .expected = expected->outcome,
                      .expected_code = expected->code,
                      .expects_mail = expects_mail,
                      .step = SR_ROW_TO_RUN,
                      .result = *expected,
                      .cautions = expected->cautions};
    row.result.outcome = SR_BULK_UNDECIDED;
    row.result.taken = NULL;
    return row;
}

void sr_job_count_row(sr_bulk_job *job, const sr_job_row *row)
{
    sr_tally *tally = &job->tally;
    sr_bulk_result expected = row->result;
    expected.outcome = row->expected;
    tally->counts[SR_TALLY_ROWS]++;
    tally->counts[SR_TALLY_PENDING]++;
    tally->counts[SR_TALLY_PENDING_MAILS] += row->expects_mail;
    for (int i = 0; i < SR_CAUTIONS; i++)
        tally->cautions[i] += (row->cautions & SR_CAUTION_BIT(i)) != 0;
    sr_tally_outcome(tally, SR_VIEW_EXPECTED, row->expected, row->expected_code, 1);
    sr_tally_money(tally, SR_VIEW_EXPECTED, expected.currency, &expected,
                   row->expected == SR_BULK_PAUSED, 1);
}

bool sr_row_is_open(const sr_job_row *row, sr_job_stage stage)
{
    if (row->step == SR_ROW_FINISHED)
        return stage == SR_STAGE_RESTORE && row->result.outcome == SR_BULK_SKIPPED &&
               sr_bulk_is_change(row->run_outcome);
    return (row->step >= SR_ROW_TO_RESTORE) == (stage == SR_STAGE_RESTORE);
}

static void count_step(sr_tally *tally, const sr_job_row *row, int change)
{
    static const sr_tally_count COUNTS[] = {[SR_ROW_TO_RUN] = SR_TALLY_PENDING,
                                            [SR_ROW_REMOVING] = SR_TALLY_PENDING,
                                            [SR_ROW_PAUSING] = SR_TALLY_PENDING,
                                            [SR_ROW_RUN_FAILED] = SR_TALLY_FAILED_RUNS,
                                            [SR_ROW_TO_RESTORE] = SR_TALLY_RESTORABLE,
                                            [SR_ROW_RESTORE_FAILED] = SR_TALLY_FAILED_RESTORES};
    if (row->result.outcome == SR_BULK_UNDECIDED)
        tally->counts[SR_TALLY_PENDING_MAILS] += row->expects_mail ? change : 0;
    else
        sr_tally_outcome(tally, SR_VIEW_ACTUAL, row->result.outcome, row->result.code, change);
    /* A failed row that is being tried again still counts as failed. */
    sr_row_step step = row->run_outcome == SR_BULK_FAILED ? SR_ROW_RUN_FAILED : row->step;
    if (sr_row_is_watched(row))
        tally->counts[SR_TALLY_WATCHED] += change;
    else if (step != SR_ROW_FINISHED)
        tally->counts[COUNTS[step]] += change;
}

static void note_run(sr_bulk_job *job, sr_job_row *row, const sr_bulk_result *result)
{
    bool can_be_restored = sr_bulk_is_change(result->outcome) && sr_text_or(result->taken, NULL) &&
                           !job->progress.is_final;
    const char *lines = result->outcome == SR_BULK_GONE ? row->result.lines : result->lines;
    /* The result covers earlier turns too, so theirs must not count twice. */
    if (sr_row_is_half_done(row)) {
        job->tally.counts[SR_TALLY_QUEUED_MAILS] -= row->result.mail_count;
        sr_tally_money(&job->tally, SR_VIEW_ACTUAL, row->result.currency, &row->result, false, -1);
    }
    row->result = *result;
    row->result.lines = lines;
    row->run_outcome = result->outcome;
    row->cautions |= result->cautions;
    if (result->outcome != SR_BULK_UNKNOWN)
        row->step = result->outcome == SR_BULK_FAILED ? SR_ROW_RUN_FAILED
                    : can_be_restored                 ? SR_ROW_TO_RESTORE
                                                      : SR_ROW_FINISHED;
    job->tally.counts[SR_TALLY_QUEUED_MAILS] += result->mail_count;
    sr_tally_money(&job->tally, SR_VIEW_ACTUAL, result->currency, result,
                   result->outcome == SR_BULK_PAUSED, 1);
    /* Its outcome was learnt only after the restore had begun. */
    if (job->stage == SR_STAGE_RESTORE && can_be_restored) {
        job->progress.cursor = (sr_job_cursor){0};
        job->state = job->state == SR_JOB_RESTORED ? SR_JOB_RESTORING : job->state;
    }
}

static void note_restore(sr_bulk_job *job, sr_job_row *row, const sr_bulk_result *result)
{
    bool has_failed = result->outcome == SR_BULK_FAILED;
    job->tally.counts[SR_TALLY_RESTORES_TRIED] += row->step == SR_ROW_TO_RESTORE;
    row->step = has_failed ? SR_ROW_RESTORE_FAILED : SR_ROW_FINISHED;
    row->result.outcome = result->outcome;
    row->result.code = result->code;
    row->result.message = result->message;
    if (result->outcome != SR_BULK_RESTORED)
        return;
    row->totals_restored = result->totals_after;
    sr_tally_money(&job->tally, SR_VIEW_RESTORED, row->result.currency, result,
                   row->run_outcome == SR_BULK_PAUSED, 1);
}

static void move_past(sr_bulk_job *job, const sr_job_row *row)
{
    const int64_t *counts = job->tally.counts;
    sr_job_progress *progress = &job->progress;
    if (row->billing_at > progress->cursor.major ||
        (row->billing_at == progress->cursor.major && row->contract_id > progress->cursor.minor))
        progress->cursor = (sr_job_cursor){row->billing_at, row->contract_id};
    progress->paced_rows++;
    sr_job_clear_problem(job);
    int64_t left = job->stage == SR_STAGE_RUN
                       ? counts[SR_TALLY_PENDING] + counts[SR_TALLY_FAILED_RUNS]
                       : counts[SR_TALLY_RESTORABLE] + (progress->is_lifted
                                                            ? count_not_restored(&job->tally)
                                                            : counts[SR_TALLY_FAILED_RESTORES]);
    bool may_have_changed =
        sr_bulk_is_change(row->result.outcome) || row->result.outcome == SR_BULK_UNKNOWN;
    if (!sr_job_is_at_work(job) || !may_have_changed || progress->allowance == 0)
        return;
    progress->has_changed_in_trial = true;
    if (--progress->allowance == 0 && left > 0)
        job->state = SR_JOB_STOPPED;
}

/* A row can get its result after the last check has begun, if its outcome was unknown. */
static void outdate_check(sr_bulk_job *job)
{
    if (job->progress.check.phase != SR_CHECK_NONE && job->tally.counts[SR_TALLY_WATCHED] == 0)
        job->progress.check = (sr_job_check){.phase = SR_CHECK_CLEARING};
}

void sr_job_note(sr_bulk_job *job, sr_job_row *row, const sr_bulk_result *result)
{
    sr_job_stage stage = sr_row_is_open(row, SR_STAGE_RUN) ? SR_STAGE_RUN : SR_STAGE_RESTORE;
    job->progress.has_row_in_hand = false;
    count_step(&job->tally, row, -1);
    (stage == SR_STAGE_RUN ? note_run : note_restore)(job, row, result);
    count_step(&job->tally, row, 1);
    outdate_check(job);
    if (stage == job->stage)
        move_past(job, row);
}

void sr_job_amend(sr_bulk_job *job, sr_job_row *row, const sr_bulk_result *result)
{
    count_step(&job->tally, row, -1);
    note_run(job, row, result);
    count_step(&job->tally, row, 1);
    outdate_check(job);
}

void sr_job_set_step(sr_bulk_job *job, sr_job_row *row, sr_row_step step)
{
    count_step(&job->tally, row, -1);
    row->step = step;
    count_step(&job->tally, row, 1);
}
