/* What says the same as the stored contract is left as that has it, so that it is no change. */
#include "base/text/text.h"
#include "domain/contract/given.h"
#include "domain/contract/overlay_parts.h"

static json_t *object_at(json_t *json, const char *name)
{
    if (!json_is_object(json_object_get(json, name)))
        json_object_set_new(json, name, json_object());
    return json_object_get(json, name);
}

static void lay_policy(json_t *policy, const json_t *news, const sr_overlay *work)
{
    if (work->given & SR_GIVES_INTERVAL)
        sr_take_member(policy, news, "interval");
    if (work->given & SR_GIVES_INTERVAL_COUNT)
        sr_take_member(policy, news, "intervalCount");
}

/* Left as it was, the delivery policy would make the contract a prepaid one. */
static void lay_schedule(json_t *json, const json_t *news, const sr_overlay *work)
{
    const sr_document *stored = work->stored->document;
    const sr_document *partial = work->partial;
    if (!((work->given & SR_GIVES_INTERVAL) &&
          strcmp(stored->billing_interval, partial->billing_interval) != 0) &&
        !((work->given & SR_GIVES_INTERVAL_COUNT) &&
          stored->billing_interval_count != partial->billing_interval_count))
        return;
    json_t *billing = object_at(json, "billingPolicy");
    json_t *delivery = sr_json_get(json, "deliveryPolicy");
    lay_policy(billing, sr_json_get(news, "billingPolicy"), work);
    if (stored->deliveries == 1 && json_is_object(delivery)) {
        sr_take_member(delivery, billing, "interval");
        sr_take_member(delivery, billing, "intervalCount");
    }
}

/* Returns whether that is a change. */
static bool lay_text(json_t *json, const json_t *news, const char *name, apr_pool_t *pool)
{
    const char *present = sr_text_or(sr_json_text(sr_json_get(json, "customer"), name), "");
    const json_t *customer = sr_json_get(news, "customer");
    if (strcmp(sr_text_trim(present, pool), sr_text_or(sr_json_text(customer, name), "")) == 0)
        return false;
    sr_take_member(object_at(json, "customer"), customer, name);
    return true;
}

/* A new owner must not inherit the former one's name, address or card. */
static void forget_customer(json_t *json, const sr_document *stored)
{
    const char *kind = stored->is_shipped ? "SubscriptionDeliveryMethodShipping"
                                          : "SubscriptionDeliveryMethodPickup";
    json_object_set_new(json, "customer", json_null());
    json_object_set_new(json, "customerPaymentMethod", json_null());
    if (sr_json_get(json, "deliveryMethod"))
        json_object_set_new(json, "deliveryMethod", json_pack("{ss}", "__typename", kind));
}

static void lay_customer(json_t *json, const json_t *news, const sr_overlay *work)
{
    const sr_document *stored = work->stored->document;
    const json_t *customer = sr_json_get(news, "customer");
    if ((work->given & SR_GIVES_CUSTOMER_ID) && stored->customer_id != work->partial->customer_id) {
        if (stored->customer_id)
            forget_customer(json, stored);
        if (work->partial->customer_id)
            sr_take_member(object_at(json, "customer"), customer, "id");
    }
    if ((work->given & SR_GIVES_EMAIL) &&
        (!sr_json_get(json, "customer.defaultEmailAddress") ||
         strcmp(stored->customer_email, work->partial->customer_email) != 0)) {
        lay_text(json, news, "email", work->pool);
        json_object_del(sr_json_get(json, "customer"), "defaultEmailAddress");
    }
    bool is_renamed =
        (work->given & SR_GIVES_FIRST_NAME) && lay_text(json, news, "firstName", work->pool);
    is_renamed |=
        (work->given & SR_GIVES_LAST_NAME) && lay_text(json, news, "lastName", work->pool);
    if (is_renamed)
        json_object_del(sr_json_get(json, "customer"), "displayName");
}

void sr_overlay_header(json_t *json, const json_t *news, const sr_overlay *work)
{
    const sr_document *stored = work->stored->document;
    const sr_document *partial = work->partial;
    bool has_new_currency = strcmp(stored->currency, partial->currency) != 0;
    sr_take_member(json, news, "updatedAt");
    if (has_new_currency)
        sr_take_member(json, news, "currencyCode");
    if (has_new_currency || ((work->given & SR_GIVES_DELIVERY_PRICE) &&
                             work->stored->state.delivery_price != partial->delivery_price))
        sr_take_member(json, news, "deliveryPrice");
    if ((work->given & SR_GIVES_STATUS) && strcmp(stored->status, partial->status) != 0)
        sr_take_member(json, news, "status");
    if ((work->given & SR_GIVES_NEXT_BILLING_DATE) &&
        stored->next_billing_at != partial->next_billing_at)
        sr_take_member(json, news, "nextBillingDate");
    lay_schedule(json, news, work);
    lay_customer(json, news, work);
    if ((work->given & SR_GIVES_DELIVERY_METHOD) &&
        (stored->is_shipped != partial->is_shipped ||
         !sr_json_get(json, "deliveryMethod") != !sr_json_get(news, "deliveryMethod")))
        sr_take_member(json, news, "deliveryMethod");
}
