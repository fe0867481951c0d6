#include "outbox/mail/values.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "base/time/time_zone.h"
#include "base/time/timestamp.h"
#include "domain/contract/one_off.h"
#include "domain/contract/status.h"
#include "domain/pricing/pricing.h"

enum {
    MAX_ONE_OFFS_LISTED = 100
};

/* The places in an element of `lines` or `oneOffs`. Only a one-off has a price, for each item,
 * and only a lowered line has some left. */
enum {
    TITLE,
    VARIANT_TITLE,
    QUANTITY,
    PRICE,
    LEFT = PRICE
};

static void open_element(sr_buffer *json, const char *title, const char *variant, int64_t quantity)
{
    sr_put_separator(json);
    sr_put_char(json, '[');
    sr_put_quoted(json, title);
    sr_put_char(json, ',');
    sr_put_quoted(json, variant);
    sr_put_char(json, ',');
    sr_put_int(json, quantity);
}

const char *sr_mail_lowered_line(const sr_line *line, int64_t left, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 95);
    open_element(json, line->title, line->variant_title, line->quantity - left);
    if (left > 0)
        sr_put_format(json, ",%" APR_INT64_T_FMT, left);
    sr_put_char(json, ']');
    return json->data;
}

const char *sr_mail_line(const sr_line *line, apr_pool_t *pool)
{
    return sr_mail_lowered_line(line, 0, pool);
}

static void put_one_off(sr_buffer *json, const sr_one_off *one_off)
{
    const json_t *rest = sr_json_from_members(one_off->members, json->pool);
    const char *title = sr_text_or(sr_json_text(rest, "productTitle"), sr_json_text(rest, "title"));
    open_element(json, sr_text_or(title, one_off->handle),
                 sr_text_or(sr_json_text(rest, "variantTitle"), ""), one_off->quantity);
    sr_put_format(json, ",\"%s\"]", one_off->price);
}

const char *sr_mail_facts(const sr_mail_context *context, apr_pool_t *pool)
{
    const sr_rules *rules = context->rules;
    const apr_array_header_t *one_offs = context->one_offs;
    sr_buffer *json = sr_buffer_make(pool, 127);
    sr_put_text_member(json, "shopName", sr_text_or(rules->shop_name, context->shop));
    sr_put_text_member(json, "nextBillingDate", sr_text_or(context->next_billing, ""));
    if (rules->time_zone)
        sr_put_text_member(json, "timeZone", rules->time_zone);
    if (rules->includes_taxes)
        sr_put_bool_member(json, "taxesIncluded", true);
    if (context->note)
        sr_put_text_member(json, "note", context->note);
    if (!one_offs || one_offs->nelts == 0)
        return json->data;
    sr_put_int_member(json, "oneOffCount", one_offs->nelts);
    sr_put_raw_member(json, "oneOffs", "[");
    for (int i = 0; i < one_offs->nelts && i < MAX_ONE_OFFS_LISTED; i++)
        put_one_off(json, &APR_ARRAY_IDX(one_offs, i, sr_one_off));
    sr_put_char(json, ']');
    return json->data;
}

const char *sr_mail_payload(const char *facts, const char *lines, apr_pool_t *pool)
{
    return apr_pstrcat(pool, "{", facts, ",\"lines\":[", lines, "]}", NULL);
}

static const char *flag(bool is_set)
{
    return is_set ? "yes" : "";
}

const char *sr_mail_money(sr_decimal amount, const char *currency, apr_pool_t *pool)
{
    int digits = sr_currency_digits(currency);
    sr_decimal unit = sr_decimal_unit(digits);
    return apr_pstrcat(pool, sr_decimal_text((amount + unit / 2) / unit * unit, digits, pool), " ",
                       currency, NULL);
}

json_t *sr_mail_line_values(const char *title, const char *variant, int64_t quantity,
                            apr_pool_t *pool)
{
    /* Shopify's name for the variant of a product that has only one. */
    if (sr_text_equal(variant, "Default Title"))
        variant = "";
    return json_pack("{ssssss}", "title", sr_text_or(title, "Item"), "variantTitle",
                     sr_text_or(variant, ""), "quantity",
                     apr_psprintf(pool, "%" APR_INT64_T_FMT, quantity));
}

static json_t *element_values(const json_t *element, apr_pool_t *pool)
{
    return sr_mail_line_values(json_string_value(json_array_get(element, TITLE)),
                               json_string_value(json_array_get(element, VARIANT_TITLE)),
                               json_integer_value(json_array_get(element, QUANTITY)), pool);
}

static json_t *changed_lines(const json_t *payload, apr_pool_t *pool)
{
    json_t *lines = json_array();
    const json_t *line = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(payload, "lines"), i, line) {
        json_t *values = element_values(line, pool);
        json_int_t left = json_integer_value(json_array_get(line, LEFT));
        json_int_t had = left + json_integer_value(json_array_get(line, QUANTITY));
        json_object_set_new(values, "oldQuantity", json_sprintf("%" JSON_INTEGER_FORMAT, had));
        json_object_set_new(values, "newQuantity", json_sprintf("%" JSON_INTEGER_FORMAT, left));
        json_array_append_new(lines, values);
    }
    return lines;
}

static json_t *remaining_lines(const sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    json_t *lines = json_array();
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (contract->state.line_is_removed[i])
            continue;
        json_t *values =
            sr_mail_line_values(line->title, line->variant_title, line->quantity, pool);
        const char *price =
            sr_mail_money(contract->state.prices[i].total, document->currency, pool);
        json_object_set_new(values, "price", json_string(price));
        json_array_append_new(lines, values);
    }
    return lines;
}

/* The next order gets a total only if every one-off has its price in it. */
static void add_one_offs(json_t *values, const json_t *payload, sr_decimal total,
                         const char *currency, apr_pool_t *pool)
{
    json_t *one_offs = json_array();
    json_int_t count = json_integer_value(sr_json_get(payload, "oneOffCount"));
    json_int_t priced_count = 0;
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(payload, "oneOffs"), i, element) {
        sr_decimal price = 0;
        bool has_price = sr_decimal_parse(
            &price, sr_text_or(json_string_value(json_array_get(element, PRICE)), ""));
        price *= json_integer_value(json_array_get(element, QUANTITY));
        json_t *one_off = element_values(element, pool);
        json_object_set_new(one_off, "price",
                            json_string(has_price ? sr_mail_money(price, currency, pool) : ""));
        json_array_append_new(one_offs, one_off);
        priced_count += has_price;
        total += price;
    }
    bool has_total = count > 0 && priced_count == count;
    json_object_set_new(values, "oneOffs", one_offs);
    json_object_set_new(values, "hasOneOffs", json_string(flag(count > 0)));
    json_object_set_new(values, "nextOrderTotal",
                        json_string(has_total ? sr_mail_money(total, currency, pool) : ""));
}

/* Empty unless the contract is going to be billed. A date without a time is the same anywhere. */
static const char *next_billing_date(const json_t *payload, const sr_document *document,
                                     apr_pool_t *pool)
{
    /* Earlier releases queued no date. */
    const char *text = json_object_get(payload, "nextBillingDate")
                           ? sr_json_text(payload, "nextBillingDate")
                           : document->next_billing_text;
    const char *time_zone = sr_json_text(payload, "timeZone");
    bool is_running = !*document->status || strcmp(document->status, "active") == 0;
    apr_time_t time = 0;
    if (!is_running || !text || !sr_time_parse(&time, text))
        return "";
    const char *date = NULL;
    if (time_zone && strlen(text) > SR_DATE_LENGTH)
        date = sr_date_in_zone(time, time_zone, pool);
    return date ? date : apr_pstrndup(pool, text, SR_DATE_LENGTH);
}

json_t *sr_mail_values(const json_t *payload, const sr_contract *contract, bool is_undo,
                       apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    sr_totals totals = sr_contract_totals(contract);
    bool is_restore = json_is_true(sr_json_get(payload, "isRestore"));
    const char *const texts[][2] = {
        {"shopName", sr_text_or(sr_json_text(payload, "shopName"), "")},
        {"note", sr_text_or(sr_json_text(payload, "note"), "")},
        {"customerName", document->customer_name},
        {"firstName", document->customer_first_name},
        {"contractId", apr_psprintf(pool, "%" APR_INT64_T_FMT, document->id)},
        {"subtotal", sr_mail_money(totals.subtotal, document->currency, pool)},
        {"shipping",
         sr_mail_money(totals.delivery_price - totals.shipping_discount, document->currency, pool)},
        {"total", sr_mail_money(totals.total, document->currency, pool)},
        {"nextBillingDate", next_billing_date(payload, document, pool)},
        {"prepaidDeliveries", document->deliveries > 1
                                  ? apr_psprintf(pool, "%" APR_INT64_T_FMT, document->deliveries)
                                  : ""},
        {"isBeforeTax", flag(!json_is_true(sr_json_get(payload, "taxesIncluded")))},
        {"isPaused", flag(sr_status_is_paused(document->status))},
        {"isRemoval", flag(!is_undo)},
        {"isUndo", flag(is_undo)},
        {"isRestore", flag(is_restore)},
        {"isAsBefore", flag(is_undo && !is_restore)},
    };
    json_t *values = sr_json_own(json_object(), pool);
    for (int i = 0; i < SR_COUNT(texts); i++)
        json_object_set_new(values, texts[i][0], json_string(texts[i][1]));
    json_object_set_new(values, "changed", changed_lines(payload, pool));
    json_object_set_new(values, "remaining", remaining_lines(contract, pool));
    add_one_offs(values, payload, totals.total, document->currency, pool);
    return values;
}
