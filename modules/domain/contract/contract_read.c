#include "domain/contract/contract_read.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/derived_fields.h"
#include "domain/contract/one_off.h"
#include "domain/contract/read_parts.h"
#include "domain/contract/schedule.h"
#include "domain/pricing/money.h"
#include "domain/pricing/stated_prices.h"

static sr_error *read_currency(sr_document *document, const json_t *json, const json_t *lines,
                               apr_pool_t *pool)
{
    if (sr_json_get(json, "deliveryPrice.currencyCode"))
        return sr_field_currency(&document->currency, json, "deliveryPrice.currencyCode", pool);
    if (sr_json_get(json, "currencyCode") || json_array_size(lines) == 0)
        return sr_field_currency(&document->currency, json, "currencyCode", pool);
    return sr_error_at(sr_field_currency(&document->currency, json_array_get(lines, 0),
                                         "currentPrice.currencyCode", pool),
                       pool, "lines[0].");
}

static sr_error *read_customer(sr_document *document, const json_t *json, apr_pool_t *pool)
{
    const char *first = sr_text_or(sr_json_text(json, "customer.firstName"), "");
    const char *last = sr_text_or(sr_json_text(json, "customer.lastName"), "");
    const char *email =
        sr_text_or(sr_json_text(json, "customer.email"),
                   sr_text_or(sr_json_text(json, "customer.defaultEmailAddress.emailAddress"), ""));
    document->customer_first_name = sr_text_trim(first, pool);
    document->customer_email = sr_text_trim(email, pool);
    document->customer_name = sr_text_trim(sr_text_or(sr_json_text(json, "customer.displayName"),
                                                      apr_pstrcat(pool, first, " ", last, NULL)),
                                           pool);
    return sr_field_id(&document->customer_id, json, "customer.id", "Customer", SR_OPTIONAL, pool);
}

static bool is_shipped(const json_t *method)
{
    const char *type =
        sr_text_or(sr_json_text(method, "__typename"), sr_json_text(method, "get__typename"));
    return method && !sr_json_get(method, "pickupOption") && !(type && strcasestr(type, "Pickup"));
}

static int64_t count_billed_cycles(const json_t *json, apr_pool_t *pool)
{
    const json_t *attempts = sr_connection_nodes(sr_json_get(json, "billingAttempts"), pool);
    int64_t count = 0;
    for (size_t i = 0; i < json_array_size(attempts); i++)
        count += sr_attempt_json_is_success(json_array_get(attempts, i), pool);
    return count;
}

static sr_error *read_header(sr_document *document, const json_t *json, apr_pool_t *pool)
{
    document->status = "";
    SR_TRY(sr_field_text(&document->status, json, "status", SR_OPTIONAL, pool));
    SR_TRY(sr_field_time(&document->created_at, json, "createdAt", SR_OPTIONAL, pool));
    SR_TRY(sr_field_time(&document->updated_at, json, "updatedAt", SR_OPTIONAL, pool));
    SR_TRY(sr_field_time(&document->next_billing_at, json, "nextBillingDate", SR_OPTIONAL, pool));
    SR_TRY(sr_field_int(&document->min_cycles, json, "billingPolicy.minCycles", SR_OPTIONAL, 0,
                        SR_MAX_COUNT, pool));
    SR_TRY(sr_field_money(&document->delivery_price, json, "deliveryPrice", document->currency,
                          SR_OPTIONAL, pool));
    document->status = sr_text_fold(sr_text_trim(document->status, pool), pool);
    document->is_shipped = is_shipped(sr_json_get(json, "deliveryMethod"));
    document->billed_cycles = count_billed_cycles(json, pool);
    document->next_billing_text = sr_searchable_text(json, "nextBillingDate", pool);
    document->order_name = sr_searchable_text(json, "originOrder.name", pool);
    sr_schedule_read(document, json, pool);
    return read_customer(document, json, pool);
}

static sr_error *register_id(apr_hash_t *by_id, const char *id, const void *owner, apr_pool_t *pool)
{
    if (apr_hash_get(by_id, id, APR_HASH_KEY_STRING))
        return sr_fail(pool, SR_INVALID_BODY, "id repeats an earlier one: %s", id);
    apr_hash_set(by_id, id, APR_HASH_KEY_STRING, owner);
    return NULL;
}

static sr_error *name_discount(sr_discount *discount, const json_t *json, const sr_reading *reading)
{
    SR_TRY(sr_field_gid(&discount->id, json, "id", "SubscriptionManualDiscount", reading->pool));
    return register_id(reading->discounts_by_id, discount->id, discount, reading->pool);
}

static sr_error *add_line(sr_line *line, const json_t *json, const sr_reading *reading)
{
    SR_TRY(sr_line_read(line, json, reading));
    return register_id(reading->lines_by_id, line->id, line, reading->pool);
}

static void find_unstated_prices(sr_reading *reading, const json_t *lines)
{
    reading->is_unstated = apr_palloc(reading->pool, sizeof(bool) * json_array_size(lines));
    for (size_t i = 0; i < json_array_size(lines); i++) {
        const json_t *line = json_array_get(lines, i);
        reading->is_unstated[i] =
            !sr_json_get(line, "lineDiscountedPrice") && !sr_json_get(line, "discountAllocations");
        reading->unstated_count += reading->is_unstated[i];
    }
}

static void price_unstated_lines(const sr_reading *reading)
{
    sr_document *document = reading->document;
    if (reading->unstated_count == 0 || document->discount_count == 0)
        return;
    sr_contract contract = sr_contract_from_document(document, reading->pool);
    const sr_line_price *prices =
        sr_price_unstated_lines(&contract, reading->is_unstated, reading->pool);
    for (int i = 0; i < document->line_count; i++) {
        sr_line *line = &document->lines[i];
        if (!reading->is_unstated[i])
            continue;
        sr_buffer *text = sr_buffer_make(reading->pool, 255);
        sr_put_price_members(text, document, line, &prices[i]);
        line->imported_price = prices[i];
        line->imported_price_json = text->data;
    }
}

static sr_error *read_lines_and_discounts(const sr_reading *reading, const json_t *lines,
                                          const json_t *discounts)
{
    apr_pool_t *pool = reading->pool;
    sr_document *document = reading->document;
    document->line_count = (int)json_array_size(lines);
    document->lines = apr_pcalloc(pool, sizeof(sr_line) * json_array_size(lines));
    document->discount_count = (int)json_array_size(discounts);
    document->discounts = apr_pcalloc(pool, sizeof(sr_discount) * json_array_size(discounts));
    for (int i = 0; i < document->discount_count; i++)
        SR_TRY(sr_error_at(
            name_discount(&document->discounts[i], json_array_get(discounts, i), reading), pool,
            "discounts[%d].", i));
    for (int i = 0; i < document->line_count; i++)
        SR_TRY(sr_error_at(add_line(&document->lines[i], json_array_get(lines, i), reading), pool,
                           "lines[%d].", i));
    int coverage = 0;
    for (int i = 0; i < document->discount_count; i++) {
        sr_discount *discount = &document->discounts[i];
        SR_TRY(sr_error_at(sr_discount_read(discount, json_array_get(discounts, i), reading), pool,
                           "discounts[%d].", i));
        coverage += discount->covers_all ? document->line_count : discount->entitlement_count;
        if (coverage > SR_MAX_COVERAGE)
            return sr_fail(pool, SR_INVALID_BODY,
                           "discounts cover more than %d lines, counted once for each discount",
                           SR_MAX_COVERAGE);
    }
    return NULL;
}

static void keep_the_rest(const sr_reading *reading, const json_t *json)
{
    apr_pool_t *pool = reading->pool;
    sr_document *document = reading->document;
    const json_t *delivery_price = sr_json_get(json, "deliveryPrice");
    document->delivery_price_json = sr_json_dump(
        delivery_price ? sr_money_as_imported(delivery_price, document->delivery_price, reading)
                       : NULL,
        pool);
    document->updated_at_json = sr_json_dump(sr_json_get(json, "updatedAt"), pool);
    document->lines_members =
        sr_connection_members(sr_json_get(json, "lines"), document->line_count, pool);
    document->discounts_members =
        sr_connection_members(sr_json_get(json, "discounts"), document->discount_count, pool);

    json_t *rest = sr_object_without(json,
                                     "__typename get__typename id updatedAt deliveryPrice lines "
                                     "discounts removal ifMatch __parentId",
                                     pool);
    sr_object_default_to_null(rest, "status createdAt nextBillingDate lastPaymentStatus "
                                    "billingPolicy deliveryPolicy deliveryMethod customer "
                                    "customerPaymentMethod originOrder note");
    if (!json_object_get(rest, "billingAttempts"))
        json_object_set_new(rest, "billingAttempts", json_pack("{s[]}", "nodes"));
    document->derived_members = sr_derived_fields_take(rest, pool);
    document->members = sr_json_members(rest, pool);
}

sr_error *sr_document_read(sr_document **document, const json_t *json, apr_pool_t *pool)
{
    return sr_document_read_rounded(document, json, false, pool);
}

sr_error *sr_document_read_rounded(sr_document **result, const json_t *json, bool rounds_half_up,
                                   apr_pool_t *pool)
{
    sr_document *document = *result = apr_pcalloc(pool, sizeof *document);
    document->rounds_half_up = rounds_half_up;
    sr_reading reading = {.document = document,
                          .lines_by_id = apr_hash_make(pool),
                          .discounts_by_id = apr_hash_make(pool),
                          .pool = pool};
    json_t *lines = NULL;
    json_t *discounts = NULL;
    if (!json_is_object(json))
        return sr_fail(pool, SR_INVALID_BODY, "a contract must be a JSON object");
    SR_TRY(sr_field_id(&document->id, json, "id", "SubscriptionContract", SR_REQUIRED, pool));
    if (!sr_json_get(json, "lines"))
        return sr_field_error(json, "lines", "the contract's lines", pool);
    SR_TRY(sr_field_list(&lines, json, "lines", SR_MAX_LINES, pool));
    SR_TRY(sr_field_list(&discounts, json, "discounts", SR_MAX_DISCOUNTS, pool));
    SR_TRY(read_currency(document, json, lines, pool));
    SR_TRY(read_header(document, json, pool));
    find_unstated_prices(&reading, lines);
    SR_TRY(read_lines_and_discounts(&reading, lines, discounts));
    price_unstated_lines(&reading);
    keep_the_rest(&reading, json);
    return NULL;
}
