#include <apr_strings.h>
#include <apr_tables.h>

#include "base/text/text.h"
#include "domain/contract/read_parts.h"
#include "domain/pricing/money.h"
#include "domain/pricing/stated_prices.h"

static sr_error *read_value(sr_discount *discount, const json_t *json, const sr_reading *reading)
{
    apr_pool_t *pool = reading->pool;
    json_t *value = sr_json_get(json, "value");
    discount->is_percentage = sr_json_get(value, "percentage") != NULL;
    discount->value_members = "";
    if (discount->is_percentage) {
        SR_TRY(sr_field_percentage(&discount->value, json, "value.percentage", pool));
        discount->value_members =
            sr_members_edited(value, (sr_member_edit[]){{.name = "percentage"}, {0}}, pool);
    } else if (sr_json_get(value, "amount")) {
        SR_TRY(sr_field_money(&discount->value, json, "value.amount", reading->document->currency,
                              SR_REQUIRED, pool));
        SR_TRY(
            sr_field_bool(&discount->applies_on_each_item, json, "value.appliesOnEachItem", pool));
        value = sr_object_without(value, "", pool);
        json_object_set(
            value, "amount",
            sr_money_as_imported(sr_json_get(value, "amount"), discount->value, reading));
    } else {
        return sr_field_error(json, "value", "an object with a percentage or an amount", pool);
    }
    discount->value_json = sr_json_dump(value, pool);
    return NULL;
}

static sr_error *read_terms(sr_discount *discount, const json_t *json, apr_pool_t *pool)
{
    const char *target = "LINE_ITEM";
    const char *rejection = "";
    int64_t usage_count = 0;
    int64_t cycle_limit = 0; /* which means none */
    discount->title = "";
    SR_TRY(sr_field_text(&discount->title, json, "title", SR_OPTIONAL, pool));
    SR_TRY(sr_field_text(&target, json, "targetType", SR_OPTIONAL, pool));
    SR_TRY(sr_field_text(&rejection, json, "rejectionReason", SR_OPTIONAL, pool));
    SR_TRY(sr_field_int(&usage_count, json, "usageCount", SR_OPTIONAL, 0, INT32_MAX, pool));
    SR_TRY(
        sr_field_int(&cycle_limit, json, "recurringCycleLimit", SR_OPTIONAL, 0, INT32_MAX, pool));
    target = sr_text_trim(target, pool);
    rejection = sr_text_trim(rejection, pool);
    discount->targets_shipping = strcasecmp(target, "SHIPPING_LINE") == 0;
    discount->covers_all =
        strcasecmp(target, "ALL_LINES") == 0 && !sr_json_get(json, "entitledLines.lines");
    if (!discount->targets_shipping && strcasecmp(target, "LINE_ITEM") != 0 &&
        strcasecmp(target, "ALL_LINES") != 0)
        return sr_field_error(json, "targetType", "LINE_ITEM, ALL_LINES or SHIPPING_LINE", pool);
    discount->is_spent = cycle_limit > 0 && usage_count >= cycle_limit;
    discount->is_rejected = sr_rejection_is_final(rejection);
    return NULL;
}

static sr_error *read_entitlements(sr_discount *discount, const json_t *json,
                                   const sr_reading *reading)
{
    apr_pool_t *pool = reading->pool;
    json_t *list = NULL;
    SR_TRY(sr_field_list(&list, json, "entitledLines.lines", SR_MAX_LINES, pool));
    discount->entitlements = apr_palloc(pool, sizeof(sr_entitlement) * json_array_size(list));
    apr_hash_t *seen = apr_hash_make(pool);
    for (int i = 0; i < (int)json_array_size(list); i++) {
        const json_t *node = json_array_get(list, i);
        const char *id = NULL;
        SR_TRY(sr_error_at(
            sr_field_gid(&id, node, json_is_object(node) ? "id" : "", "SubscriptionLine", pool),
            pool, "entitledLines.lines[%d].", i));
        if (apr_hash_get(seen, id, APR_HASH_KEY_STRING))
            continue;
        apr_hash_set(seen, id, APR_HASH_KEY_STRING, id);
        const sr_line *line = apr_hash_get(reading->lines_by_id, id, APR_HASH_KEY_STRING);
        json_t *kept = sr_object_without(node, "__parentId", pool);
        json_object_set_new(kept, "id", json_string(id));
        discount->entitlements[discount->entitlement_count++] = (sr_entitlement){
            line ? (int)(line - reading->document->lines) : SR_UNKNOWN, sr_json_dump(kept, pool)};
    }
    return NULL;
}

typedef bool line_test(const sr_line *line, int discount);

static bool names_discount(const sr_line *line, int discount)
{
    for (int i = 0; i < line->imported_price.allocation_count; i++) {
        if (line->imported_price.allocations[i].discount == discount)
            return true;
    }
    return false;
}

static bool has_unnamed_reduction(const sr_line *line, int discount)
{
    (void)discount;
    return sr_unnamed_reduction(line, &line->imported_price) > 0;
}

static void entitle_lines(sr_discount *discount, line_test *passes, const sr_reading *reading)
{
    const sr_document *document = reading->document;
    apr_array_header_t *found = apr_array_make(reading->pool, 4, sizeof(sr_entitlement));
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (passes(line, (int)(discount - document->discounts)))
            APR_ARRAY_PUSH(found, sr_entitlement) = (sr_entitlement){
                i, apr_pstrcat(reading->pool, "{\"id\":\"", line->id, "\"}", NULL)};
    }
    discount->entitlements = (sr_entitlement *)found->elts;
    discount->entitlement_count = found->nelts;
}

/* A record that lists no lines covers those whose prices show it. */
static void infer_coverage(sr_discount *discount, bool may_cover_all, const sr_reading *reading)
{
    entitle_lines(discount, names_discount, reading);
    if (discount->entitlement_count > 0)
        return;
    if (discount->targets_shipping || reading->unstated_count == reading->document->line_count)
        discount->covers_all = may_cover_all;
    else
        entitle_lines(discount, has_unnamed_reduction, reading);
}

static sr_error *read_coverage(sr_discount *discount, const json_t *json, const sr_reading *reading)
{
    apr_pool_t *pool = reading->pool;
    const json_t *entitled = sr_json_get(json, "entitledLines");
    if (entitled && !json_is_object(entitled))
        return sr_field_error(json, "entitledLines", "an object with all and lines", pool);
    SR_TRY(sr_field_bool(&discount->covers_all, json, "entitledLines.all", pool));
    if (sr_json_get(entitled, "lines")) {
        SR_TRY(read_entitlements(discount, json, reading));
    } else if (!discount->covers_all) {
        infer_coverage(discount, !sr_json_get(entitled, "all"), reading);
    }
    discount->entitled_members = sr_members_edited(
        entitled,
        (sr_member_edit[]){
            {.name = "lines"}, {"all", json_boolean(discount->covers_all), false}, {0}},
        pool);
    discount->entitled_connection_members =
        sr_members_edited(sr_json_get(entitled, "lines"),
                          (sr_member_edit[]){{.name = "nodes"}, {.name = "edges"}, {0}}, pool);
    return NULL;
}

sr_error *sr_discount_read(sr_discount *discount, const json_t *json, const sr_reading *reading)
{
    SR_TRY(read_terms(discount, json, reading->pool));
    SR_TRY(read_value(discount, json, reading));
    SR_TRY(read_coverage(discount, json, reading));
    static const sr_member_edit READ[] = {
        {.name = "id"}, {.name = "value"}, {.name = "entitledLines"}, {.name = "__parentId"}, {0}};
    discount->members = sr_members_edited(json, READ, reading->pool);
    return NULL;
}
