#include "domain/contract/anonymity.h"

#include <string.h>

#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/edit/discounts.h"

/* Each name has a space on either side. */
static const char KEPT[] =
    " __typename get__typename id shop status createdAt updatedAt nodes edges node cursor pageInfo"
    " hasNextPage hasPreviousPage startCursor endCursor amount currencyCode"
    /* Contracts. */
    " nextBillingDate lastPaymentStatus billingPolicy deliveryPolicy interval intervalCount anchors"
    " cutoffDay day month type minCycles maxCycles deliveryPrice deliveryMethod shippingOption"
    " localDeliveryOption pickupOption revisionId totalPrice lineCount linesCount count precision"
    /* Lines and discounts. */
    " lines variantTitle sku productId variantId sellingPlanId sellingPlanName quantity taxable"
    " requiresShipping variantImage transformedSrc url currentPrice lineDiscountedPrice"
    " discountAllocations discount pricingPolicy basePrice cycleDiscounts afterCycle computedPrice"
    " adjustmentType adjustmentValue discounts targetType value percentage appliesOnEachItem"
    " usageCount recurringCycleLimit rejectionReason entitledLines all"
    /* Billing attempts and one-offs. */
    " billingAttempts billingDate order contractId subscriptionContractId billingAttemptId"
    " variantHandle price"
    /* Log entries and messages. */
    " skips nextOrderTotal before after oldQuantity newQuantity"
    " expiresAt outboxId kind eventType queuedAt productTitles variantTitles"
    " removalId mail line lineId discountId discountsRemoved discountsChanged oldValue"
    " newValue oldDeliveryPrice newDeliveryPrice deliveryPriceKept removedProductIds"
    " oldQuantity newQuantity overrideRules recurringTotal"
    " removedVariantIds method path parameters emitEdges bulkRemovalId limit at ";
/* Clients count on these being there. */
static const char NULLED[] = " customer customerPaymentMethod originOrder note title ";

static bool is_among(const char *names, const char *name)
{
    size_t length = strlen(name);
    if (length == 0 || strchr(name, ' '))
        return false;
    for (const char *at = strstr(names, name); at; at = strstr(at + 1, name)) {
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    }
    return false;
}

static void keep_rule_attributes(json_t *attributes, const sr_rules *rules, apr_pool_t *pool)
{
    for (size_t i = json_array_size(attributes); i-- > 0;) {
        const char *key = sr_json_text(json_array_get(attributes, i), "key");
        key = sr_text_trim(sr_text_or(key, ""), pool);
        if (strcmp(key, rules->one_time_key) != 0 && strcmp(key, rules->free_key) != 0 &&
            strcmp(key, rules->box_key) != 0 && strcmp(key, rules->min_cycles_key) != 0 &&
            strcmp(key, rules->min_quantity_key) != 0)
            json_array_remove(attributes, i);
    }
}

/* A line's title is its product's. A discount's may be a personal code. */
static bool stays(const json_t *object, const char *name, const sr_rules *rules)
{
    if (strcmp(name, "title") == 0)
        return sr_json_get(object, "quantity") ||
               sr_title_has_tiers(rules, sr_text_or(sr_json_text(object, name), ""));
    /* Why a discount changed is in our words, and why a customer did may be in theirs. */
    if (strcmp(name, "reason") == 0)
        return json_object_get(object, "oldValue") ||
               sr_reason_is_listed(&rules->reasons, sr_json_text(object, name));
    if (strcmp(name, "before") == 0 || strcmp(name, "after") == 0)
        return sr_json_text(object, "currencyCode") && json_object_size(object) == 3;
    if (strcmp(name, "state") == 0)
        return json_is_object(sr_json_get(object, name));
    return is_among(KEPT, name);
}

/* The parser limits the depth. */
void sr_anonymise_json(json_t *json, const sr_rules *rules, apr_pool_t *pool)
{
    const char *name = NULL;
    json_t *member = NULL;
    void *next = NULL;
    for (size_t i = 0; i < json_array_size(json); i++)
        sr_anonymise_json(json_array_get(json, i), rules, pool);
    json_object_foreach_safe(json, next, name, member)
    {
        if (strcmp(name, "customAttributes") == 0 && json_is_array(member))
            keep_rule_attributes(member, rules, pool);
        else if (stays(json, name, rules))
            sr_anonymise_json(member, rules, pool);
        else if (is_among(NULLED, name))
            json_object_set_new(json, name, json_null());
        else
            json_object_del(json, name);
    }
}

const char *sr_anonymous_members(const char *members, const sr_rules *rules, apr_pool_t *pool)
{
    json_t *json = sr_json_from_members(members, pool);
    sr_anonymise_json(json, rules, pool);
    return json ? sr_json_members(json, pool) : "";
}

sr_error *sr_anonymise_document(sr_document **anonymous, const sr_document *document,
                                const sr_rules *rules, apr_pool_t *pool)
{
    sr_contract whole = sr_contract_from_document(document, pool);
    json_t *json = NULL;
    SR_TRY(sr_contract_to_json(&json, &whole, pool));
    sr_anonymise_json(json, rules, pool);
    return sr_document_read(anonymous, json, pool);
}
