#include "domain/bulk/views.h"

#include <apr_strings.h>

#include "base/text/csv_cell.h"
#include "base/text/text.h"
#include "domain/bulk/warnings.h"
#include "domain/contract/contract_views.h"
#include "domain/principal.h"

sr_job_completion sr_job_completion_at(const sr_bulk_job *job, apr_time_t now)
{
    const int64_t *counts = job->tally.counts;
    const sr_job_progress *progress = &job->progress;
    bool is_of_restore = job->stage == SR_STAGE_RESTORE;
    if (job->stage == SR_STAGE_PREVIEW)
        return (sr_job_completion){counts[SR_TALLY_ROWS],
                                   job->state == SR_JOB_READY ? counts[SR_TALLY_ROWS] : -1, -1};
    int64_t left = counts[is_of_restore ? SR_TALLY_RESTORABLE : SR_TALLY_PENDING];
    int64_t done = is_of_restore ? counts[SR_TALLY_RESTORES_TRIED] : counts[SR_TALLY_ROWS] - left;
    sr_job_completion completion = {done, done + left, -1};
    int64_t to_do =
        progress->allowance > 0 && progress->allowance < left ? progress->allowance : left;
    if ((job->state == SR_JOB_RUNNING || job->state == SR_JOB_RESTORING) &&
        progress->paced_rows > 0 && !*progress->problem && now > progress->paced_since)
        completion.seconds_left = apr_time_sec(
            (now - progress->paced_since) / progress->paced_rows * to_do + APR_USEC_PER_SEC - 1);
    return completion;
}

static void put_if_known(sr_buffer *buffer, const char *name, int64_t number)
{
    if (number < 0)
        sr_put_raw_member(buffer, name, "null");
    else
        sr_put_int_member(buffer, name, number);
}

static void put_text_or_null(sr_buffer *buffer, const char *name, const char *text)
{
    sr_put_text_member(buffer, name, sr_text_or(text, NULL));
}

static void put_progress(sr_buffer *buffer, const sr_bulk_job *job, apr_time_t now)
{
    const sr_job_progress *progress = &job->progress;
    sr_job_completion completion = sr_job_completion_at(job, now);
    sr_put_time_member(buffer, "startsAt",
                       job->state == SR_JOB_SCHEDULED ? progress->starts_at : 0);
    sr_put_count_or_null(buffer, "limit", progress->allowance);
    sr_put_raw_member(buffer, "progress", "{");
    sr_put_int_member(buffer, "done", completion.done);
    put_if_known(buffer, "total", completion.total);
    put_if_known(buffer, "secondsLeft", completion.seconds_left);
    sr_put_char(buffer, '}');
    sr_put_raw_member(buffer, "problem", *progress->problem ? "{" : "null");
    if (!*progress->problem)
        return;
    sr_put_text_member(buffer, "code", progress->problem_code);
    sr_put_text_member(buffer, "message", progress->problem);
    sr_put_char(buffer, '}');
}

static void put_check(sr_buffer *buffer, const sr_bulk_job *job)
{
    const sr_job_check *check = &job->progress.check;
    bool is_done = check->phase == SR_CHECK_DONE;
    sr_job_figures figures = is_done ? job->figures : (sr_job_figures){0};
    sr_put_raw_member(buffer, "check", check->phase == SR_CHECK_NONE ? "null" : "{");
    if (check->phase == SR_CHECK_NONE)
        return;
    sr_put_text_member(buffer, "state", is_done ? "done" : "checking");
    sr_put_time_member(buffer, "at", is_done ? check->began_at : 0);
    sr_put_int_member(buffer, "contracts", figures.remaining[SR_FINDING_CONTRACT]);
    sr_put_int_member(buffer, "orders", figures.remaining[SR_FINDING_ORDER]);
    sr_put_int_member(buffer, "groups", figures.remaining[SR_FINDING_GROUP]);
    sr_put_raw_member(buffer, "reasons",
                      figures.reasons ? sr_json_dump(figures.reasons, buffer->pool) : "{}");
    sr_put_json_member(buffer, "unchecked", job->tally.unchecked);
    sr_put_char(buffer, '}');
}

void sr_put_job(sr_buffer *buffer, const sr_bulk_job *job, apr_time_t now)
{
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "id", job->id);
    sr_put_text_member(buffer, "state", SR_JOB_STATE_NAMES[job->state]);
    sr_put_text_member(buffer, "stage", SR_JOB_STAGE_NAMES[job->stage]);
    sr_put_raw_member(buffer, "actions", "[");
    for (int action = 0; action < SR_JOB_ACTIONS; action++) {
        if (!sr_job_allows(job, action))
            continue;
        sr_put_separator(buffer);
        sr_put_quoted(buffer, SR_JOB_ACTION_NAMES[action]);
    }
    sr_put_char(buffer, ']');
    sr_put_bool_member(buffer, "estimate", job->progress.is_estimate);
    sr_put_raw_member(buffer, "request", sr_bulk_request_encode(&job->request, buffer->pool));
    put_text_or_null(buffer, "createdBy", sr_principal_of(job->created_by).name);
    sr_put_time_member(buffer, "createdAt", job->created_at);
    sr_put_time_member(buffer, "updatedAt", job->updated_at);
    sr_put_tally_members(buffer, &job->tally, job->figures.failed_mails);
    sr_put_json_member(buffer, "warnings", sr_job_warnings(job, buffer->pool));
    sr_put_json_member(buffer, "unmatchedContractIds", job->tally.unmatched_ids);
    put_check(buffer, job);
    put_progress(buffer, job, now);
    sr_put_char(buffer, '}');
}

static void put_totals(sr_buffer *buffer, const char *name, const char *totals)
{
    static const char *const NAMES[SR_TOTAL_PARTS] = {"subtotal", "deliveryPrice",
                                                      "shippingDiscount", "total", "recurring"};
    sr_put_raw_member(buffer, name, *totals ? "{" : "null");
    if (!*totals)
        return;
    for (int part = 0; part < SR_TOTAL_PARTS; part++)
        sr_put_text_member(buffer, NAMES[part], sr_total_part_of(totals, part, buffer->pool));
    sr_put_char(buffer, '}');
}

/* A pause has an id too, but only to withdraw its mail by. */
static const char *removal_id_of(const sr_job_row *row)
{
    return row->run_outcome == SR_BULK_PAUSED ? "" : row->result.removal_id;
}

void sr_put_job_row(sr_buffer *buffer, const sr_job_row *row)
{
    const sr_bulk_result *result = &row->result;
    const char *const texts[][2] = {{"customerName", result->customer_name},
                                    {"customerEmail", result->customer_email},
                                    {"nextBillingDate", result->next_billing},
                                    {"expected", sr_bulk_outcome_name(row->expected)},
                                    {"expectedCode", row->expected_code},
                                    {"outcome", sr_bulk_outcome_name(result->outcome)},
                                    {"runOutcome", sr_bulk_outcome_name(row->run_outcome)},
                                    {"code", result->code},
                                    {"message", result->message},
                                    {"removalId", removal_id_of(row)},
                                    {"currencyCode", result->currency}};
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "contractId", row->contract_id);
    sr_put_count_or_null(buffer, "customerId", result->customer_id);
    for (int i = 0; i < SR_COUNT(texts); i++)
        put_text_or_null(buffer, texts[i][0], texts[i][1]);
    sr_put_raw_member(buffer, "warnings", "[");
    for (int i = 0; i < SR_CAUTIONS; i++) {
        if (!(row->cautions & SR_CAUTION_BIT(i)))
            continue;
        sr_put_separator(buffer);
        sr_put_quoted(buffer, SR_CAUTION_NAMES[i]);
    }
    sr_put_format(buffer, "],\"lines\":[%s],\"oneOffs\":[%s],\"totals\":{", result->lines,
                  result->one_offs);
    put_totals(buffer, "before", result->totals_before);
    put_totals(buffer, "after", result->totals_after);
    put_totals(buffer, "restored", row->totals_restored);
    sr_put(buffer, "}}");
}

void sr_put_csv_header(sr_buffer *buffer)
{
    sr_put(buffer, "contractId,customerId,customerName,customerEmail,nextBillingDate,expected,"
                   "outcome,runOutcome,code,message,"
                   "lines,oneOffs,currencyCode,totalBefore,totalAfter,totalRestored,"
                   "recurringBefore,recurringAfter,removalId\r\n");
}

/* "2 x Decaf (250 g) | 1 x Mug". A one-off has no title, and goes by its variant. A group's member
 * has no quantity. */
static const char *items_in_words(const char *elements, apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", elements, "]", NULL);
    sr_buffer *words = sr_buffer_make(pool, 63);
    json_t *items = NULL;
    const json_t *item = NULL;
    size_t i = 0;
    if (!*elements || sr_json_parse(&items, text, strlen(text), pool))
        return "";
    json_array_foreach (items, i, item) {
        const char *variant = sr_json_text(item, "variantTitle");
        int64_t id =
            sr_json_integer(item, sr_json_get(item, "productId") ? "productId" : "variantId", pool);
        sr_put(words, i ? " | " : "");
        if (sr_json_get(item, "quantity"))
            sr_put_format(words, "%" APR_INT64_T_FMT " x ",
                          sr_json_integer(item, "quantity", pool));
        sr_put(words, sr_text_or(sr_json_text(item, "title"), id ? apr_ltoa(pool, id) : ""));
        if (variant)
            sr_put_format(words, " (%s)", variant);
    }
    return words->data;
}

void sr_put_csv_row(sr_buffer *buffer, const sr_job_row *row, apr_pool_t *scratch_pool)
{
    const sr_bulk_result *result = &row->result;
    const char *const cells[] = {
        result->customer_id ? apr_ltoa(scratch_pool, result->customer_id) : "",
        result->customer_name,
        result->customer_email,
        result->next_billing,
        sr_bulk_outcome_name(row->expected),
        sr_bulk_outcome_name(result->outcome),
        sr_bulk_outcome_name(row->run_outcome),
        result->code,
        result->message,
        items_in_words(result->lines, scratch_pool),
        items_in_words(result->one_offs, scratch_pool),
        result->currency,
        sr_total_part_of(result->totals_before, SR_PART_TOTAL, scratch_pool),
        sr_total_part_of(result->totals_after, SR_PART_TOTAL, scratch_pool),
        sr_total_part_of(row->totals_restored, SR_PART_TOTAL, scratch_pool),
        sr_total_part_of(result->totals_before, SR_PART_RECURRING, scratch_pool),
        sr_total_part_of(result->totals_after, SR_PART_RECURRING, scratch_pool),
        removal_id_of(row)};
    sr_put_int(buffer, row->contract_id);
    for (int i = 0; i < SR_COUNT(cells); i++)
        sr_put_csv_cell(buffer, cells[i], scratch_pool);
    sr_put(buffer, "\r\n");
}

void sr_put_finding(sr_buffer *buffer, const sr_finding *finding)
{
    bool is_group = finding->kind == SR_FINDING_GROUP;
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_text_member(buffer, "kind", SR_FINDING_KIND_NAMES[finding->kind]);
    sr_put_count_or_null(buffer, "contractId", is_group ? 0 : finding->subject);
    sr_put_count_or_null(buffer, "billingAttemptId", finding->attempt_id);
    sr_put_count_or_null(buffer, "groupId", is_group ? finding->subject : 0);
    put_text_or_null(buffer, "groupName", is_group ? finding->name : NULL);
    sr_put_count_or_null(buffer, "customerId", finding->customer_id);
    put_text_or_null(buffer, "customerName", is_group ? NULL : finding->name);
    put_text_or_null(buffer, "customerEmail", finding->email);
    put_text_or_null(buffer, "status", finding->status);
    sr_put_text_member(buffer, "reason", finding->reason);
    sr_put_text_member(buffer, "message", sr_finding_message(finding->reason));
    sr_put_format(buffer, ",\"items\":[%s]}", finding->items);
}

void sr_put_findings_csv_header(sr_buffer *buffer)
{
    sr_put(buffer, "kind,contractId,billingAttemptId,groupId,groupName,customerId,customerName,"
                   "customerEmail,status,items,reason,message\r\n");
}

static const char *id_cell(int64_t id, apr_pool_t *pool)
{
    return id ? apr_ltoa(pool, id) : "";
}

void sr_put_csv_finding(sr_buffer *buffer, const sr_finding *finding, apr_pool_t *scratch_pool)
{
    bool is_group = finding->kind == SR_FINDING_GROUP;
    const char *const cells[] = {id_cell(is_group ? 0 : finding->subject, scratch_pool),
                                 id_cell(finding->attempt_id, scratch_pool),
                                 id_cell(is_group ? finding->subject : 0, scratch_pool),
                                 is_group ? finding->name : "",
                                 id_cell(finding->customer_id, scratch_pool),
                                 is_group ? "" : finding->name,
                                 finding->email,
                                 finding->status,
                                 items_in_words(finding->items, scratch_pool),
                                 finding->reason,
                                 sr_finding_message(finding->reason)};
    sr_put(buffer, SR_FINDING_KIND_NAMES[finding->kind]);
    for (int i = 0; i < SR_COUNT(cells); i++)
        sr_put_csv_cell(buffer, cells[i], scratch_pool);
    sr_put(buffer, "\r\n");
}
