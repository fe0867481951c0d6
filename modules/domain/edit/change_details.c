#include "domain/edit/change_details.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/pricing/totals_text.h"

/* Keeps a weight times an amount in minor units within 127 bits. */
static const sr_decimal MAX_TOTAL_WEIGHT = (sr_decimal)1 << 48;

sr_change_details sr_details_make(apr_pool_t *pool)
{
    return (sr_change_details){.lines = apr_array_make(pool, 1, sizeof(sr_changed_line))};
}

sr_changed_line sr_changed_line_of(const sr_line *line, int64_t from, int64_t to, bool is_once)
{
    return (sr_changed_line){.id = line->id,
                             .title = line->title,
                             .variant_title = line->variant_title,
                             .sku = line->sku,
                             .product_id = line->product_id,
                             .variant_id = line->variant_id,
                             .from = from,
                             .to = to,
                             .usual = line->quantity,
                             .is_once = is_once};
}

static int64_t count_or(const json_t *json, const char *path, int64_t fallback, apr_pool_t *pool)
{
    return sr_json_get(json, path) ? sr_json_integer(json, path, pool) : fallback;
}

static sr_decimal unit_value_of(const json_t *node, int64_t quantity, apr_pool_t *pool)
{
    sr_decimal value = 0;
    const char *total = sr_json_scalar(sr_json_get(node, "lineDiscountedPrice.amount"), pool);
    const char *each = sr_json_scalar(sr_json_get(node, "currentPrice.amount"), pool);
    if (total && quantity > 0 && sr_decimal_parse(&value, total))
        return value / quantity;
    return each && sr_decimal_parse(&value, each) ? value : 0;
}

/* As if all of it had gone. */
static sr_changed_line *add_node(sr_change_details *details, const json_t *node, apr_pool_t *pool)
{
    sr_changed_line *line = apr_array_push(details->lines);
    int64_t quantity = count_or(node, "quantity", SR_UNKNOWN, pool);
    *line = (sr_changed_line){
        .id = sr_json_scalar(sr_json_get(node, "id"), pool),
        .title = sr_json_scalar(sr_json_get(node, "title"), pool),
        .variant_title = sr_json_scalar(sr_json_get(node, "variantTitle"), pool),
        .sku = sr_json_scalar(sr_json_get(node, "sku"), pool),
        .product_id = sr_field_id_or_zero(node, "productId", "Product", pool),
        .variant_id = sr_field_id_or_zero(node, "variantId", "ProductVariant", pool),
        .from = quantity,
        .usual = quantity,
        .unit_value = unit_value_of(node, quantity, pool)};
    return line;
}

static void add_step(sr_change_details *details, const json_t *step, bool is_once, apr_pool_t *pool)
{
    sr_changed_line *line = add_node(details, sr_json_get(step, "line"), pool);
    line->from = count_or(step, "oldQuantity", line->from, pool);
    line->to = sr_json_integer(step, "newQuantity", pool);
    line->is_once = is_once;
    if (sr_text_equal(sr_json_text(step, "mail"), "NOT_SENT_ONE_TIME_LINE"))
        line->unit_value = 0;
}

static void add_returns(sr_change_details *details, const json_t *info, apr_pool_t *pool)
{
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(info, "lines"), i, element) {
        sr_changed_line *line = add_node(details, element, pool);
        line->to = line->from;
        line->from = 0;
    }
    json_array_foreach (sr_json_get(info, "raised"), i, element)
        add_step(details, element, false, pool);
}

static void add_one_off(sr_change_details *details, const json_t *one_off, bool is_removed,
                        apr_pool_t *pool)
{
    sr_changed_line *line = add_node(details, one_off, pool);
    line->id = NULL;
    line->attempt_id =
        sr_field_id_or_zero(one_off, "billingAttemptId", "SubscriptionBillingAttempt", pool);
    line->is_once = true;
    line->to = is_removed ? 0 : line->from;
    line->from = is_removed ? line->from : 0;
}

static void add_lines(sr_change_details *details, const char *event_type, const json_t *info,
                      apr_pool_t *pool)
{
    if (sr_text_starts_with(event_type, "ONE_OFF_"))
        add_one_off(details, info, strcmp(event_type, "ONE_OFF_REMOVED") == 0, pool);
    else if (strcmp(event_type, "REMOVAL_UNDONE") == 0)
        add_returns(details, info, pool);
    else if (sr_json_get(info, "line"))
        add_step(details, info, strstr(event_type, "SKIP") != NULL, pool);
}

static void add_element(const char **list, const json_t *value, apr_pool_t *pool)
{
    const char *text = value ? sr_json_dump(value, pool) : NULL;
    if (text && !(*list && strstr(*list, text)))
        *list = *list ? apr_pstrcat(pool, *list, ",", text, NULL) : text;
}

void sr_details_add_discount_back(sr_change_details *details, const char *id, apr_pool_t *pool)
{
    add_element(&details->discounts_restored, sr_json_own(json_string(id), pool), pool);
}

static const char *gids_of(const json_t *ids, const char *type, apr_pool_t *pool)
{
    sr_buffer *list = sr_buffer_make(pool, 48 * json_array_size(ids));
    for (size_t i = 0; i < json_array_size(ids); i++) {
        sr_put_separator(list);
        sr_put_format(list, "\"" SR_GID_PREFIX "%s/%" APR_INT64_T_FMT "\"", type,
                      sr_json_integer(json_array_get(ids, i), "", pool));
    }
    return list->data;
}

/* A row whose line is known has only its discounts to tell, and they follow the line, which is most
 * of the text. NULL if there are none. */
static json_t *parse_what_is_new(const char *info, bool has_lines, apr_pool_t *pool)
{
    json_t *json = NULL;
    const char *rest = has_lines ? strstr(info, "\"discountsRemoved\":[{") : NULL;
    if (has_lines && !rest)
        return NULL;
    /* If that member is inside another, the rest does not parse. */
    rest = rest && !strstr(info, "\"discountId\"") ? apr_pstrcat(pool, "{", rest, NULL) : NULL;
    if (rest && !sr_json_parse(&json, rest, strlen(rest), pool))
        return json;
    return sr_json_parse(&json, info, strlen(info), pool) ? NULL : json;
}

void sr_details_add_logged(sr_change_details *details, const char *event_type, const char *info,
                           bool has_lines, apr_pool_t *pool)
{
    const json_t *json = parse_what_is_new(info, has_lines, pool);
    if (!json)
        return;
    if (strcmp(event_type, "GROUP_PRODUCTS_REMOVED") == 0) {
        details->product_ids = gids_of(sr_json_get(json, "removedProductIds"), "Product", pool);
        details->variant_ids =
            gids_of(sr_json_get(json, "removedVariantIds"), "ProductVariant", pool);
        return;
    }
    if (strcmp(event_type, "CONTRACT_RESUMED") == 0)
        details->next_billing_date = sr_json_text(json, "nextBillingDate");
    if (!has_lines)
        add_lines(details, event_type, json, pool);
    /* What a skip does to discounts is for one order, whose quote has it. */
    if (strstr(event_type, "SKIP") || sr_text_starts_with(event_type, "ONE_OFF_"))
        return;
    const json_t *discount = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(json, "discountsRemoved"), i, discount)
        add_element(&details->discounts_removed, sr_json_get(discount, "id"), pool);
    add_element(strcmp(event_type, "REMOVAL_UNDONE") == 0 ? &details->discounts_restored
                                                          : &details->discounts_removed,
                sr_json_get(json, "discountId"), pool);
}

static sr_changed_line *line_at(const sr_change_details *details, int index)
{
    return &APR_ARRAY_IDX(details->lines, index, sr_changed_line);
}

static sr_decimal weight_of(const sr_changed_line *line, sr_decimal unit)
{
    int64_t units = line->from > line->to ? line->from - line->to : line->to - line->from;
    return line->is_once ? 0 : line->unit_value / unit * (units <= SR_MAX_QUANTITY ? units : 1);
}

void sr_details_share(sr_change_details *details, const char *totals_before,
                      const char *totals_after, const char *currency, apr_pool_t *pool)
{
    sr_decimal before = 0;
    sr_decimal after = 0;
    details->is_shared =
        details->lines->nelts > 0 &&
        sr_decimal_parse(&before, sr_total_part_of(totals_before, SR_PART_RECURRING, pool)) &&
        sr_decimal_parse(&after, sr_total_part_of(totals_after, SR_PART_RECURRING, pool));
    if (!details->is_shared)
        return;
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(sr_text_or(currency, "")));
    sr_decimal total_weight = 0;
    sr_changed_line *heaviest = line_at(details, 0);
    for (int i = 0; i < details->lines->nelts; i++) {
        total_weight += weight_of(line_at(details, i), unit);
        if (weight_of(line_at(details, i), unit) > weight_of(heaviest, unit))
            heaviest = line_at(details, i);
    }
    sr_decimal scale = total_weight / MAX_TOTAL_WEIGHT + 1;
    sr_decimal left = after - before;
    for (int i = 0; total_weight > 0 && i < details->lines->nelts; i++) {
        sr_changed_line *line = line_at(details, i);
        line->recurring_change = (after - before) / unit * (weight_of(line, unit) / scale) /
                                 (total_weight / scale) * unit;
        left -= line->recurring_change;
    }
    heaviest->recurring_change += left;
}

const char *sr_signed_amount(sr_decimal amount, const char *currency, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 31);
    sr_put(text, amount < 0 ? "-" : "");
    sr_put_decimal(text, sr_decimal_distance(amount, 0),
                   sr_currency_digits(sr_text_or(currency, "")));
    return text->data;
}

static void put_gid_member(sr_buffer *json, const char *name, const char *type, int64_t id)
{
    sr_put_text_member(json, name, id ? sr_gid_make(type, id, json->pool) : NULL);
}

static void put_quantity_member(sr_buffer *json, const char *name, int64_t quantity)
{
    if (quantity == SR_UNKNOWN)
        sr_put_raw_member(json, name, "null");
    else
        sr_put_int_member(json, name, quantity);
}

static void put_line(sr_buffer *json, const sr_changed_line *line, const char *recurring_change)
{
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_text_member(json, "lineId", sr_text_or(line->id, NULL));
    put_gid_member(json, "productId", "Product", line->product_id);
    put_gid_member(json, "variantId", "ProductVariant", line->variant_id);
    sr_put_text_member(json, "sku", sr_text_or(line->sku, NULL));
    sr_put_text_member(json, "title", sr_text_or(line->title, NULL));
    sr_put_text_member(json, "variantTitle", sr_text_or(line->variant_title, NULL));
    if (line->attempt_id)
        sr_put_int_member(json, "billingAttemptId", line->attempt_id);
    put_quantity_member(json, "from", line->from);
    put_quantity_member(json, "to", line->to);
    sr_put_bool_member(json, "once", line->is_once);
    sr_put_text_member(json, "recurringChange", recurring_change);
    sr_put_char(json, '}');
}

static void put_list(sr_buffer *json, const char *name, const char *elements)
{
    if (elements)
        sr_put_format(json, ",\"%s\":[%s]", name, elements);
}

const char *sr_details_text(const sr_change_details *details, const char *currency,
                            apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 320 * (size_t)details->lines->nelts + 63);
    sr_put(json, "\"lines\":[");
    for (int i = 0; i < details->lines->nelts; i++) {
        const sr_changed_line *line = line_at(details, i);
        put_line(json, line,
                 details->is_shared ? sr_signed_amount(line->recurring_change, currency, pool)
                                    : NULL);
    }
    sr_put_char(json, ']');
    put_list(json, "discountsRestored", details->discounts_restored);
    put_list(json, "discountsRemoved", details->discounts_removed);
    put_list(json, "productIds", details->product_ids);
    put_list(json, "variantIds", details->variant_ids);
    if (details->next_billing_date)
        sr_put_text_member(json, "nextBillingDate", details->next_billing_date);
    return json->data;
}

bool sr_details_restore_discount(const char *text)
{
    return sr_text_starts_with(text, "\"lines\":[],\"discountsRestored\"");
}
