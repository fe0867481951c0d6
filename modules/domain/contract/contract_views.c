#include "domain/contract/contract_views.h"

#include "base/id.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_json.h"
#include "domain/pricing/money.h"

static sr_error *parse_members(json_t **object, const char *members, apr_pool_t *pool)
{
    *object = sr_json_from_members(members, pool);
    return *object ? NULL : sr_fail(pool, SR_INTERNAL_ERROR, "A stored contract is damaged.");
}

static void copy_member(sr_buffer *buffer, const char *name, const json_t *source, const char *path)
{
    sr_put_key(buffer, name);
    sr_put_json(buffer, sr_json_get(source, path));
}

static sr_error *put_line_details(sr_buffer *details, const sr_line *line, apr_pool_t *pool)
{
    json_t *rest = NULL;
    SR_TRY(parse_members(&rest, line->members, pool));
    sr_put_separator(details);
    sr_put_char(details, '{');
    sr_put_text_member(details, "lineId", line->id);
    copy_member(details, "productId", rest, "productId");
    copy_member(details, "variantId", rest, "variantId");
    copy_member(details, "title", rest, "title");
    copy_member(details, "sku", rest, "sku");
    sr_put_int_member(details, "quantity", line->quantity);
    copy_member(details, "currentPrice", rest, "currentPrice.amount");
    sr_put_char(details, '}');
    return NULL;
}

void sr_put_count_or_null(sr_buffer *buffer, const char *name, int64_t count)
{
    if (count)
        sr_put_int_member(buffer, name, count);
    else
        sr_put_raw_member(buffer, name, "null");
}

sr_error *sr_put_contract_row(sr_buffer *buffer, const sr_contract *contract,
                              apr_pool_t *scratch_pool)
{
    const sr_document *document = contract->document;
    json_t *rest = NULL;
    SR_TRY(parse_members(&rest, document->members, scratch_pool));
    sr_buffer *details = sr_buffer_make(scratch_pool, 2048);
    sr_put_char(details, '[');
    for (int i = 0; i < document->line_count; i++) {
        if (!contract->state.line_is_removed[i])
            SR_TRY(put_line_details(details, &document->lines[i], scratch_pool));
    }
    sr_put_char(details, ']');

    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "id", document->id);
    sr_put_int_member(buffer, "subscriptionContractId", document->id);
    sr_put_text_member(buffer, "graphSubscriptionContractId",
                       sr_gid_make("SubscriptionContract", document->id, scratch_pool));
    sr_put_text_member(buffer, "status", sr_text_or(document->status, NULL));
    sr_put_count_or_null(buffer, "customerId", document->customer_id);
    sr_put_text_member(buffer, "customerName", sr_text_or(document->customer_name, NULL));
    sr_put_text_member(buffer, "customerEmail", sr_text_or(document->customer_email, NULL));
    copy_member(buffer, "orderName", rest, "originOrder.name");
    copy_member(buffer, "nextBillingDate", rest, "nextBillingDate");
    sr_put_text_member(buffer, "currencyCode", document->currency);
    copy_member(buffer, "billingPolicyInterval", rest, "billingPolicy.interval");
    copy_member(buffer, "billingPolicyIntervalCount", rest, "billingPolicy.intervalCount");
    copy_member(buffer, "createdAt", rest, "createdAt");
    if (contract->state.updated_at == document->updated_at)
        sr_put_time_member(buffer, "updatedAt", document->updated_at);
    else
        sr_put_text_member(buffer, "updatedAt",
                           sr_precise_time_text(contract->state.updated_at, scratch_pool));
    sr_put_text_member(buffer, "contractDetailsJSON", details->data);
    sr_put_char(buffer, '}');
    return NULL;
}

static void put_line_kind(sr_buffer *buffer, const sr_line *line, const sr_line_kind *kind,
                          int64_t cycle)
{
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_text_member(buffer, "lineId", line->id);
    sr_put_bool_member(buffer, "recurring", kind->is_recurring);
    sr_put_bool_member(buffer, "oneTime", kind->is_one_time);
    sr_put_bool_member(buffer, "free", kind->is_free);
    sr_put_text_member(buffer, "box", kind->box ? kind->box->ref : kind->box_ref);
    sr_put_count_or_null(buffer, "committedUntilCycle",
                         kind->min_cycles > cycle ? kind->min_cycles : 0);
    sr_put_char(buffer, '}');
}

static void put_box_fill(sr_buffer *buffer, const sr_box *box, int64_t total)
{
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_text_member(buffer, "ref", box->ref);
    sr_put_int_member(buffer, "total", total);
    sr_put_count_or_null(buffer, "minProductCount", box->min_count);
    sr_put_count_or_null(buffer, "maxProductCount", box->max_count);
    sr_put_char(buffer, '}');
}

void sr_put_contract_summary(sr_buffer *buffer, const sr_contract *contract, const sr_rules *rules)
{
    const sr_document *document = contract->document;
    const sr_line_kind *kinds = sr_line_kinds(document, rules, buffer->pool);
    sr_totals totals = sr_contract_totals(contract);
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "contractId", document->id);
    sr_put_int_member(buffer, "currentCycle", contract->cycle);
    sr_put_text_member(buffer, "currencyCode", document->currency);
    sr_put_totals_member(buffer, "totals", &totals, document->currency);
    sr_put_raw_member(buffer, "lines", "[");
    for (int i = 0; i < document->line_count; i++) {
        if (!contract->state.line_is_removed[i])
            put_line_kind(buffer, &document->lines[i], &kinds[i], contract->cycle);
    }
    sr_put(buffer, "],\"boxes\":[");
    for (int i = 0; i < rules->box_count; i++) {
        int64_t total = sr_box_total(contract, kinds, &rules->boxes[i]);
        if (total > 0)
            put_box_fill(buffer, &rules->boxes[i], total);
    }
    sr_put(buffer, "]}");
}
