#include "domain/bulk/finding.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "domain/contract/status.h"

enum {
    MAX_MEMBERS_NAMED = 50
};

static const char *const MESSAGES[][2] = {
    {"PAUSED", "The job paused it. It gets the product if it is resumed."},
    {"ALREADY_PAUSED", "It was paused already. It gets the product if it is resumed."},
    {"RESUMED", "The job paused it, and it is no longer paused."},
    {"LAST_RECURRING_LINE", "The job left it, since no recurring line would remain."},
    {"MIN_CYCLES_NOT_MET", "The job left it, since the line is still committed."},
    {"BOX_BELOW_MINIMUM", "The job left it, since its box would hold too few items."},
    {"BOX_ABOVE_MAXIMUM", "The job left it, since its box would hold too many items."},
    {"SKIPPED_IN_PREVIEW", "The preview skipped it, for a reason that no longer applies."},
    {"OUTCOME_UNKNOWN", "A change was sent, and may or may not have been made."},
    {"NOT_REACHED", "The job has not reached it."},
    {SR_CAME_BACK, "The job took the product off, and it is back."},
    {"ADDED_SINCE", "The product was added after the job looked at it."},
    {"NOT_NAMED", "It is not among the contracts that the job names."},
    {"STATUS_NOT_CHOSEN", "Its status is not among the job's."},
    {SR_UNKNOWN_STATUS, "Its status is not one that we know."},
    {"BILLED_LATER", "Its next billing is not before the job's date."},
    {"NOT_MATCHED", "It has the same variant, under another SKU or product."},
    {SR_LINE_WITHOUT_IDS, "It has a line without a variant id, which may be the product."},
    {SR_PREPAID, "It is prepaid. Deliveries that are paid for still hold the product."},
    {"UNREADABLE", "It cannot be read, and may hold the product."},
    {"ONE_OFFS_NOT_ASKED", "The job was told to leave one-offs."},
    {SR_ORDER_LOCKED, "The order can no longer be changed, and may still be sent."},
    {"GROUPS_NOT_ASKED", "The job was told to leave groups."},
    {SR_GROUP_NOT_CHANGED, "The group could not be changed. Start the job again to retry."},
    {"WHOLE_PRODUCT",
     "The group holds the whole product, and the job names only variants or SKUs."}};

const char *sr_finding_message(const char *reason)
{
    for (int i = 0; i < SR_COUNT(MESSAGES); i++) {
        if (strcmp(MESSAGES[i][0], reason) == 0)
            return MESSAGES[i][1];
    }
    return "The job could not change it. Its row says why.";
}

static bool is_in_reach(const sr_bulk_request *request, const char *status)
{
    return !sr_status_has_ended(status) || sr_bulk_has_status(request, status);
}

bool sr_may_receive(const sr_bulk_request *request, const char *status, apr_time_t next_billing_at)
{
    return is_in_reach(request, status) || next_billing_at > apr_time_now();
}

sr_finding sr_contract_finding(const sr_document *document, const char *lines, const char *reason,
                               apr_pool_t *pool)
{
    return (sr_finding){.kind = SR_FINDING_CONTRACT,
                        .subject = document->id,
                        .customer_id = document->customer_id,
                        .name = apr_pstrdup(pool, document->customer_name),
                        .email = apr_pstrdup(pool, document->customer_email),
                        .status = apr_pstrdup(pool, document->status),
                        .items = apr_pstrdup(pool, lines),
                        .reason = reason};
}

/* For a contract that has no row. */
static const char *why_passed_over(const sr_bulk_request *request, const sr_document *document)
{
    if (request->takes_no_contracts)
        return "NOT_NAMED";
    if (!sr_bulk_has_status(request, document->status))
        return sr_status_is_known(document->status) ? "STATUS_NOT_CHOSEN" : SR_UNKNOWN_STATUS;
    return sr_bulk_covers(request, document->status, document->next_billing_at) ? "ADDED_SINCE"
                                                                                : "BILLED_LATER";
}

/* With nothing known of the product, any line that the request cannot be held against may be it. */
static bool may_be_the_product(const sr_bulk_request *request, const sr_line *line,
                               apr_pool_t *pool)
{
    if (line->variant_id || (*line->sku && request->skus->nelts > 0))
        return false;
    if (json_object_size(request->known->names) > 0)
        return sr_product_resembles(request->known, line, pool);
    return request->variant_ids->nelts > 0 ||
           (request->product_ids->nelts > 0 && !line->product_id);
}

void sr_find_in_lines(apr_array_header_t *findings, const sr_bulk_job *job,
                      const sr_contract *contract, apr_pool_t *scratch_pool)
{
    const sr_bulk_request *request = &job->request;
    const sr_document *document = contract->document;
    sr_buffer *lines = sr_buffer_make(scratch_pool, 255);
    const char *doubt = NULL;
    bool matches = false;
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (contract->state.line_is_removed[i])
            continue;
        if (sr_bulk_matches(request, line, scratch_pool))
            matches = true;
        else if (sr_job_has_variant(job, line->variant_id))
            doubt = "NOT_MATCHED";
        else if (may_be_the_product(request, line, scratch_pool))
            doubt = sr_text_or(doubt, SR_LINE_WITHOUT_IDS);
        else
            continue;
        sr_put_row_line(lines, line);
    }
    bool has_ended = !is_in_reach(request, document->status);
    if (lines->length == 0 ||
        (has_ended && (document->deliveries <= 1 || document->next_billing_at <= apr_time_now())))
        return;
    const char *reason = has_ended ? SR_PREPAID
                         : matches ? why_passed_over(request, document)
                                   : doubt;
    sr_finding finding = sr_contract_finding(document, lines->data, reason, findings->pool);
    finding.awaits_row = matches && !has_ended;
    APR_ARRAY_PUSH(findings, sr_finding) = finding;
}

/* NULL unless the one at `first` is the first of its order. */
static const char *one_offs_of_order(const apr_array_header_t *one_offs, int first,
                                     apr_pool_t *pool)
{
    int64_t attempt_id = APR_ARRAY_IDX(one_offs, first, sr_one_off).attempt_id;
    sr_buffer *items = sr_buffer_make(pool, 127);
    for (int i = 0; i < one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(one_offs, i, sr_one_off);
        if (one_off->attempt_id != attempt_id)
            continue;
        if (i < first)
            return NULL;
        sr_put_row_one_off(items, attempt_id, one_off->variant_id, one_off->quantity);
    }
    return items->data;
}

void sr_find_in_orders(apr_array_header_t *findings, const sr_bulk_job *job,
                       const sr_document *document, const sr_orders *orders,
                       apr_pool_t *scratch_pool)
{
    for (int i = 0; i < orders->one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(orders->one_offs, i, sr_one_off);
        const sr_attempt *attempt = sr_attempt_find(orders->attempts, one_off->attempt_id);
        const char *items = one_offs_of_order(orders->one_offs, i, scratch_pool);
        bool is_open = sr_attempt_can_change(attempt);
        if (!items || !sr_one_off_may_ship(one_off, orders->attempts) ||
            !is_in_reach(&job->request, document->status))
            continue;
        const char *reason = !is_open ? SR_ORDER_LOCKED
                             : !job->request.takes_one_offs
                                 ? "ONE_OFFS_NOT_ASKED"
                                 : why_passed_over(&job->request, document);
        sr_finding finding = sr_contract_finding(document, items, reason, findings->pool);
        finding.kind = SR_FINDING_ORDER;
        finding.attempt_id = one_off->attempt_id;
        finding.status = apr_pstrdup(findings->pool, attempt ? attempt->status : "");
        finding.awaits_row = is_open && job->request.takes_one_offs;
        APR_ARRAY_PUSH(findings, sr_finding) = finding;
    }
}

typedef struct member_list {
    sr_buffer *items;
    int count;
} member_list;

/* Returns whether there were any. */
static bool list_members(member_list *list, const apr_array_header_t *members, const char *name,
                         const apr_array_header_t *ids, const apr_array_header_t *except)
{
    int count_before = list->count;
    for (int i = 0; i < members->nelts; i++) {
        const sr_member *member = &APR_ARRAY_IDX(members, i, sr_member);
        json_t *json = NULL;
        if (!sr_ids_have(ids, member->id) || (except && sr_ids_have(except, member->id)) ||
            list->count++ >= MAX_MEMBERS_NAMED)
            continue;
        bool is_read = !sr_json_parse(&json, member->json, strlen(member->json), list->items->pool);
        sr_put_separator(list->items);
        sr_put_char(list->items, '{');
        sr_put_int_member(list->items, name, member->id);
        sr_put_text_member(list->items, "title", is_read ? sr_json_text(json, "title") : NULL);
        sr_put_char(list->items, '}');
    }
    return list->count > count_before;
}

static const char *why_in_group(const sr_bulk_job *job)
{
    if (!job->request.takes_from_groups)
        return "GROUPS_NOT_ASKED";
    if (*job->progress.groups_problem)
        return SR_GROUP_NOT_CHANGED;
    return job->progress.has_left_groups ? SR_CAME_BACK : "NOT_REACHED";
}

void sr_find_in_group(apr_array_header_t *findings, const sr_bulk_job *job, const sr_group *group,
                      apr_pool_t *scratch_pool)
{
    const sr_bulk_request *request = &job->request;
    member_list list = {sr_buffer_make(scratch_pool, 127), 0};
    list_members(&list, group->products, "productId", request->product_ids, NULL);
    list_members(&list, group->variants, "variantId", sr_job_variants(job, scratch_pool), NULL);
    const char *reason = list.count > 0 ? why_in_group(job) : "WHOLE_PRODUCT";
    list_members(&list, group->products, "productId", request->known->product_ids,
                 request->product_ids);
    if (list.count == 0)
        return;
    const char *name =
        sr_json_text(sr_json_from_members(group->members, scratch_pool), "groupName");
    APR_ARRAY_PUSH(findings, sr_finding) =
        (sr_finding){.kind = SR_FINDING_GROUP,
                     .subject = group->id,
                     .name = apr_pstrdup(findings->pool, sr_text_or(name, "")),
                     .email = "",
                     .status = "",
                     .items = apr_pstrdup(findings->pool, list.items->data),
                     .reason = reason};
}

bool sr_row_has_paid_deliveries(const sr_job_row *row, const sr_bulk_job *job, apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", row->result.lines, "]", NULL);
    json_t *lines = NULL;
    if (row->billing_at <= apr_time_now() || sr_json_parse(&lines, text, strlen(text), pool))
        return false;
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        if (row->job_id == job->id ||
            sr_job_has_variant(job, sr_json_integer(line, "variantId", pool)) ||
            sr_bulk_has_sku(&job->request, sr_text_or(sr_json_text(line, "sku"), ""), pool))
            return true;
    }
    return false;
}

sr_finding sr_row_finding(const sr_job_row *row, const char *reason)
{
    const sr_bulk_result *result = &row->result;
    return (sr_finding){.kind = SR_FINDING_CONTRACT,
                        .subject = row->contract_id,
                        .customer_id = result->customer_id,
                        .name = result->customer_name,
                        .email = result->customer_email,
                        .status = "",
                        .items = result->lines,
                        .reason = reason};
}

/* NULL if the row does not explain it. */
static const char *reason_in(const sr_job_row *row, const sr_finding *finding)
{
    bool is_of_lines = finding->kind == SR_FINDING_CONTRACT;
    switch (row->run_outcome) {
    case SR_BULK_UNDECIDED:
        return "NOT_REACHED";
    case SR_BULK_UNKNOWN:
        return "OUTCOME_UNKNOWN";
    case SR_BULK_SKIPPED:
    case SR_BULK_FAILED:
        return row->result.code;
    case SR_BULK_PAUSED:
        if (is_of_lines)
            return sr_status_is_paused(finding->status) ? "PAUSED" : "RESUMED";
        return *row->result.one_offs ? SR_CAME_BACK : "ADDED_SINCE";
    case SR_BULK_REMOVED:
        return *(is_of_lines ? row->result.lines : row->result.one_offs) ? SR_CAME_BACK
                                                                         : "ADDED_SINCE";
    default:
        return NULL;
    }
}

void sr_finding_explain(sr_finding *finding, const sr_job_row *row, bool is_named)
{
    if (row->key)
        finding->reason = sr_text_or(reason_in(row, finding), finding->reason);
    else if (!is_named)
        finding->reason = "NOT_NAMED";
    finding->awaits_row = false;
}
