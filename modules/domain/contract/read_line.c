#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/read_parts.h"
#include "domain/pricing/money.h"

enum {
    MAX_ATTRIBUTES = 250
};

static sr_error *read_attribute(sr_attribute *attribute, const json_t *json, apr_pool_t *pool)
{
    const json_t *value = sr_json_get(json, "value");
    attribute->value = "";
    SR_TRY(sr_field_text(&attribute->key, json, "key", SR_OPTIONAL, pool));
    if (!attribute->key)
        return sr_field_error(json, "key", "text", pool);
    if (json_is_boolean(value))
        attribute->value = sr_json_dump(value, pool);
    else
        SR_TRY(sr_field_text(&attribute->value, json, "value", SR_OPTIONAL, pool));
    attribute->key = sr_text_trim(attribute->key, pool);
    attribute->value = sr_text_trim(attribute->value, pool);
    return NULL;
}

static sr_error *read_attributes(sr_line *line, const json_t *json, apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(sr_field_list(&list, json, "customAttributes", MAX_ATTRIBUTES, pool));
    line->attribute_count = (int)json_array_size(list);
    line->attributes = apr_pcalloc(pool, sizeof(sr_attribute) * json_array_size(list));
    for (int i = 0; i < line->attribute_count; i++)
        SR_TRY(sr_error_at(read_attribute(&line->attributes[i], json_array_get(list, i), pool),
                           pool, "customAttributes[%d].", i));
    return NULL;
}

/* Appends the allocation's JSON, as it will be given back, to `kept`. */
static sr_error *read_allocation(sr_allocation *allocation, json_t *kept, const json_t *json,
                                 const sr_reading *reading)
{
    apr_pool_t *pool = reading->pool;
    SR_TRY(sr_field_money(&allocation->amount, json, "amount", reading->document->currency,
                          SR_REQUIRED, pool));
    const char *id = NULL;
    const sr_discount *discount = NULL;
    if (!sr_field_gid(&id, json, "discount.id", "SubscriptionManualDiscount", pool))
        discount = apr_hash_get(reading->discounts_by_id, id, APR_HASH_KEY_STRING);
    if (discount) {
        allocation->discount = (int)(discount - reading->document->discounts);
    } else {
        bool has_id = *sr_searchable_text(json, "discount.id", pool);
        allocation->discount = has_id ? SR_UNKNOWN : SR_UNNAMED;
        allocation->origin = (int)json_array_size(kept);
    }

    json_t *amount = sr_money_as_imported(sr_json_get(json, "amount"), allocation->amount, reading);
    json_t *given_back = (json_t *)json;
    if (amount != sr_json_get(json, "amount")) {
        given_back = sr_object_without(json, "", pool);
        json_object_set(given_back, "amount", amount);
    }
    json_array_append(kept, given_back);
    return NULL;
}

static sr_error *read_price(sr_line *line, const json_t *json, const sr_reading *reading)
{
    apr_pool_t *pool = reading->pool;
    sr_line_price *price = &line->imported_price;
    json_t *list = NULL;
    json_t *kept = sr_json_own(json_array(), pool);
    SR_TRY(sr_field_list(&list, json, "discountAllocations", SR_MAX_DISCOUNTS, pool));
    price->allocation_count = (int)json_array_size(list);
    price->allocations = apr_pcalloc(pool, sizeof(sr_allocation) * json_array_size(list));
    price->total = sr_full_price(line);
    if (price->total >= SR_DECIMAL_LIMIT)
        return sr_fail(pool, SR_INVALID_BODY, "currentPrice times quantity must be below 10^15");
    for (int i = 0; i < price->allocation_count; i++) {
        SR_TRY(sr_error_at(
            read_allocation(&price->allocations[i], kept, json_array_get(list, i), reading), pool,
            "discountAllocations[%d].", i));
        price->total -= price->allocations[i].amount;
    }
    SR_TRY(sr_field_money(&price->total, json, "lineDiscountedPrice", reading->document->currency,
                          SR_OPTIONAL, pool));
    if (price->total < 0)
        return sr_fail(pool, SR_INVALID_BODY, "discountAllocations add up to more than the line");

    sr_buffer *text = sr_buffer_make(pool, 511);
    sr_put_key(text, "discountAllocations");
    sr_put_json(text, kept);
    sr_put_key(text, "lineDiscountedPrice");
    sr_put_json(text, sr_money_as_imported(sr_json_get(json, "lineDiscountedPrice"), price->total,
                                           reading));
    line->imported_price_json = text->data;
    return NULL;
}

static void read_product(sr_line *line, const json_t *json, apr_pool_t *pool)
{
    line->sku = sr_searchable_text(json, "sku", pool);
    line->product_id = sr_field_id_or_zero(json, "productId", "Product", pool);
    line->variant_id = sr_field_id_or_zero(json, "variantId", "ProductVariant", pool);
    line->selling_plan_id = sr_field_id_or_zero(json, "sellingPlanId", "SellingPlan", pool);
    line->requires_shipping = !json_is_false(sr_json_get(json, "requiresShipping"));
}

static const char *other_members(const sr_line *line, const json_t *json, const sr_reading *reading)
{
    const json_t *null = json_null();
    const json_t *attributes = sr_json_get(json, "customAttributes");
    const sr_member_edit edits[] = {
        {"id", NULL, false},
        {"discountAllocations", NULL, false},
        {"lineDiscountedPrice", NULL, false},
        {"__parentId", NULL, false},
        {"currentPrice",
         sr_money_as_imported(sr_json_get(json, "currentPrice"), line->unit_price, reading), false},
        {"customAttributes", attributes ? attributes : sr_json_own(json_array(), reading->pool),
         false},
        {"title", null, true},
        {"variantTitle", null, true},
        {"sku", null, true},
        {"productId", null, true},
        {"variantId", null, true},
        {"sellingPlanId", null, true},
        {"sellingPlanName", null, true},
        {"taxable", null, true},
        {"variantImage", null, true},
        {"pricingPolicy", null, true},
        {0}};
    return sr_members_edited(json, edits, reading->pool);
}

sr_error *sr_line_read(sr_line *line, const json_t *json, const sr_reading *reading)
{
    apr_pool_t *pool = reading->pool;
    line->title = line->variant_title = "";
    SR_TRY(sr_field_gid(&line->id, json, "id", "SubscriptionLine", pool));
    SR_TRY(sr_field_text(&line->title, json, "title", SR_OPTIONAL, pool));
    SR_TRY(sr_field_text(&line->variant_title, json, "variantTitle", SR_OPTIONAL, pool));
    SR_TRY(sr_field_int(&line->quantity, json, "quantity", SR_REQUIRED, 0, SR_MAX_QUANTITY, pool));
    SR_TRY(sr_field_money(&line->unit_price, json, "currentPrice", reading->document->currency,
                          SR_REQUIRED, pool));
    SR_TRY(read_attributes(line, json, pool));
    SR_TRY(read_price(line, json, reading));
    read_product(line, json, pool);

    line->members = other_members(line, json, reading);
    return NULL;
}
