#include "domain/bulk/row.h"

#include <apr_strings.h>

#include "base/json/json.h"
#include "base/text/text.h"
#include "domain/contract/contract_views.h"

static const char *const OUTCOME_NAMES[SR_BULK_OUTCOMES] = {
    NULL, "REMOVED", "PAUSED", "SKIPPED", "GONE", "FAILED", "RESTORED", "UNKNOWN"};

const char *sr_bulk_outcome_name(sr_bulk_outcome outcome)
{
    return outcome < SR_BULK_OUTCOMES ? OUTCOME_NAMES[outcome] : NULL;
}

sr_bulk_outcome sr_bulk_outcome_named(const char *name)
{
    for (int i = SR_BULK_REMOVED; i < SR_BULK_OUTCOMES; i++) {
        if (strcasecmp(name, OUTCOME_NAMES[i]) == 0)
            return i;
    }
    return SR_BULK_UNDECIDED;
}

bool sr_row_is_half_done(const sr_job_row *row)
{
    const sr_bulk_result *result = &row->result;
    return (row->run_outcome == SR_BULK_FAILED || row->run_outcome == SR_BULK_UNKNOWN) &&
           (result->mail_count > 0 || strcmp(sr_text_or(result->totals_before, ""),
                                             sr_text_or(result->totals_after, "")) != 0);
}

void sr_bulk_describe(sr_bulk_result *result, const sr_document *document)
{
    result->customer_id = document->customer_id;
    result->customer_name = document->customer_name;
    result->customer_email = document->customer_email;
    result->next_billing = document->next_billing_text;
    result->currency = document->currency;
}

void sr_put_row_line(sr_buffer *lines, const sr_line *line)
{
    sr_put_separator(lines);
    sr_put_char(lines, '{');
    sr_put_text_member(lines, "id", line->id);
    sr_put_text_member(lines, "title", line->title);
    sr_put_text_member(lines, "variantTitle", sr_text_or(line->variant_title, NULL));
    sr_put_text_member(lines, "sku", sr_text_or(line->sku, NULL));
    sr_put_count_or_null(lines, "variantId", line->variant_id);
    sr_put_int_member(lines, "quantity", line->quantity);
    sr_put_char(lines, '}');
}

bool sr_row_items_have(const char *lines, const sr_line *line, apr_pool_t *pool)
{
    const char *text = apr_pstrcat(pool, "[", sr_text_or(lines, ""), "]", NULL);
    json_t *listed = NULL;
    if (sr_json_parse(&listed, text, strlen(text), pool))
        return false;
    for (size_t i = 0; i < json_array_size(listed); i++) {
        const json_t *other = json_array_get(listed, i);
        if (line->variant_id ? sr_json_integer(other, "variantId", pool) == line->variant_id
                             : sr_text_equal(sr_json_text(other, "id"), line->id))
            return true;
    }
    return false;
}

void sr_put_row_one_off(sr_buffer *one_offs, int64_t attempt_id, int64_t variant_id,
                        int64_t quantity)
{
    sr_put_separator(one_offs);
    sr_put_char(one_offs, '{');
    sr_put_int_member(one_offs, "billingAttemptId", attempt_id);
    sr_put_int_member(one_offs, "variantId", variant_id);
    sr_put_int_member(one_offs, "quantity", quantity);
    sr_put_char(one_offs, '}');
}

sr_bulk_result sr_bulk_failure(const sr_bulk_result *known, const sr_error *error)
{
    sr_bulk_result result = *known;
    result.outcome = error->code == SR_CONTRACT_NOT_FOUND ? SR_BULK_GONE : SR_BULK_FAILED;
    result.code = sr_code_name(error->code);
    result.message = error->message;
    result.totals_after = result.totals_before;
    result.one_offs = result.removal_id = result.taken = NULL;
    result.mail_count = 0;
    return result;
}
