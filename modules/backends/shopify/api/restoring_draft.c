#include "backends/shopify/api/restoring_draft.h"

#include <apr_strings.h>

#include "base/id.h"

const char *sr_restore_hindrance(const sr_restore_plan *plan, apr_pool_t *pool)
{
    const sr_document *document = plan->contract.document;
    for (int i = 0; i < document->line_count; i++) {
        if (plan->line_is_back[i] && !document->lines[i].variant_id)
            return apr_psprintf(pool, "\"%s\" has no variant, so Shopify cannot add it again.",
                                sr_text_excerpt(document->lines[i].title, pool));
    }
    for (int i = 0; i < document->discount_count; i++) {
        if (plan->discount_is_back[i] && document->discounts[i].targets_shipping)
            return "Shopify has no way to add a shipping discount again.";
    }
    return NULL;
}

static json_t *pricing_policy(const json_t *policy)
{
    json_t *cycles = json_array();
    const json_t *cycle = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(policy, "cycleDiscounts"), i, cycle)
        json_array_append_new(
            cycles,
            json_pack("{sO?sO?sO?s{sO*sO*}}", "afterCycle", sr_json_get(cycle, "afterCycle"),
                      "adjustmentType", sr_json_get(cycle, "adjustmentType"), "computedPrice",
                      sr_json_get(cycle, "computedPrice.amount"), "adjustmentValue", "percentage",
                      sr_json_get(cycle, "adjustmentValue.percentage"), "fixedValue",
                      sr_json_get(cycle, "adjustmentValue.amount")));
    return json_pack("{sO?so}", "basePrice", sr_json_get(policy, "basePrice.amount"),
                     "cycleDiscounts", cycles);
}

static json_t *line_input(const sr_line *line, apr_pool_t *pool)
{
    const json_t *rest = sr_json_from_members(line->members, pool);
    const json_t *policy = sr_json_get(rest, "pricingPolicy");
    json_t *attributes = json_array();
    const json_t *attribute = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(rest, "customAttributes"), i, attribute)
        json_array_append_new(attributes,
                              json_pack("{ss?ss}", "key", sr_json_text(attribute, "key"), "value",
                                        sr_text_or(sr_json_text(attribute, "value"), "")));
    return json_pack("{sssIsssosO*sO*so*}", "productVariantId",
                     sr_gid_make("ProductVariant", line->variant_id, pool), "quantity",
                     (json_int_t)line->quantity, "currentPrice",
                     sr_decimal_text(line->unit_price, 1, pool), "customAttributes", attributes,
                     "sellingPlanId", sr_json_get(rest, "sellingPlanId"), "sellingPlanName",
                     sr_json_get(rest, "sellingPlanName"), "pricingPolicy",
                     policy ? pricing_policy(policy) : NULL);
}

/* The amount is a number in the schema, and goes out with its exact digits. */
static sr_error *set_value(json_t *input, const sr_discount *discount, apr_pool_t *pool)
{
    const char *digits = sr_decimal_text(discount->value, 0, pool);
    json_t *number = NULL;
    if (discount->is_percentage)
        SR_TRY(sr_check_whole_percentage(discount->value, discount->title, pool));
    SR_TRY(sr_json_parse(&number, digits, strlen(digits), pool));
    json_object_set_new(input, "value",
                        discount->is_percentage
                            ? json_pack("{sO}", "percentage", number)
                            : json_pack("{s{sOsb}}", "fixedAmount", "amount", number,
                                        "appliesOnEachItem", discount->applies_on_each_item));
    return NULL;
}

/* `ids` has the draft's id of each line. With `only`, just the lines that it marks. */
static json_t *entitled_ids(const sr_discount *discount, const char *const *ids, const bool *only,
                            apr_pool_t *pool)
{
    json_t *entitled = sr_json_own(json_array(), pool);
    for (int i = 0; !discount->covers_all && i < discount->entitlement_count; i++) {
        int line = discount->entitlements[i].line;
        if (line != SR_UNKNOWN && (!only || only[line]))
            json_array_append_new(entitled, json_string(ids[line]));
    }
    return entitled;
}

/* Shopify counts its uses afresh, so it gets only those that it had left. */
static sr_error *add_discount(sr_draft *draft, const sr_discount *discount, const char *const *ids)
{
    apr_pool_t *pool = draft->pool;
    const json_t *rest = sr_json_from_members(discount->members, pool);
    int64_t limit = sr_json_integer(rest, "recurringCycleLimit", pool);
    json_t *input = sr_json_own(json_pack("{sO*s{sb}}", "title", sr_json_get(rest, "title"),
                                          "entitledLines", "all", discount->covers_all),
                                pool);
    if (!discount->covers_all)
        json_object_set_new(sr_json_get(input, "entitledLines"), "lines",
                            json_pack("{sO}", "add", entitled_ids(discount, ids, NULL, pool)));
    if (limit > 0)
        json_object_set_new(input, "recurringCycleLimit",
                            json_integer(limit - sr_json_integer(rest, "usageCount", pool)));
    SR_TRY(set_value(input, discount, pool));
    return sr_draft_mutate(&(json_t *){NULL}, draft, "draft_discount_add",
                           json_pack("{sO}", "input", input), SR_EXACTLY_ONCE);
}

static sr_error *update_discount(sr_draft *draft, const sr_discount *discount, json_t *new_lines,
                                 const sr_document *before)
{
    json_t *input = sr_json_own(json_object(), draft->pool);
    for (int i = 0; i < before->discount_count; i++) {
        const sr_discount *old = &before->discounts[i];
        if (strcmp(old->id, discount->id) == 0 &&
            (old->is_percentage != discount->is_percentage || old->value != discount->value))
            SR_TRY(set_value(input, discount, draft->pool));
    }
    if (json_array_size(new_lines) > 0)
        json_object_set_new(input, "entitledLines",
                            json_pack("{sbs{sO}}", "all", false, "lines", "add", new_lines));
    if (json_object_size(input) == 0)
        return NULL;
    return sr_draft_mutate(&(json_t *){NULL}, draft, "draft_discount_update",
                           json_pack("{sssO}", "discountId", discount->id, "input", input),
                           SR_REPEATABLE);
}

sr_error *sr_draft_restore(sr_draft *draft, const sr_restore_plan *plan,
                           const sr_shopify_contract *fetched)
{
    apr_pool_t *pool = draft->pool;
    const sr_document *document = plan->contract.document;
    const char **ids = apr_palloc(pool, sizeof *ids * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        json_t *added = NULL;
        if (plan->line_is_back[i])
            SR_TRY(
                sr_draft_mutate(&added, draft, "draft_line_add",
                                json_pack("{so}", "input", line_input(&document->lines[i], pool)),
                                SR_EXACTLY_ONCE));
        if (plan->raised_by[i] > 0)
            SR_TRY(
                sr_draft_set_quantity(draft, document->lines[i].id, document->lines[i].quantity));
        ids[i] = sr_text_or(sr_json_text(added, "lineAdded.id"), document->lines[i].id);
    }
    for (int i = 0; i < document->discount_count; i++) {
        const sr_discount *discount = &document->discounts[i];
        SR_TRY(plan->discount_is_back[i]
                   ? add_discount(draft, discount, ids)
                   : update_discount(draft, discount,
                                     entitled_ids(discount, ids, plan->line_is_back, pool),
                                     fetched->document));
    }
    if (document->delivery_price == fetched->document->delivery_price)
        return NULL;
    return sr_draft_set_delivery_price(draft, document->delivery_price);
}
