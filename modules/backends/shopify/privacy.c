#include "backends/shopify/privacy.h"

#include <apr_cstr.h>
#include <string.h>

#include "backends/shopify/task_types.h"
#include "base/json/fields.h"
#include "domain/shop/group.h"
#include "service/privacy/erasure.h"
#include "store/tables/outbox.h"

#define SHOP_REDACT "shop/redact"
#define DATA_REQUEST "customers/data_request"

/* What each body must have. */
static const char *fields_of(const char *topic)
{
    if (strcmp(topic, SHOP_REDACT) == 0)
        return "shop_id shop_domain";
    if (strcmp(topic, "customers/redact") == 0)
        return "shop_id shop_domain customer orders_to_redact";
    if (strcmp(topic, DATA_REQUEST) == 0)
        return "shop_id shop_domain customer orders_requested data_request";
    return NULL;
}

bool sr_is_privacy_topic(const char *topic)
{
    return fields_of(topic) != NULL;
}

/* The signature covers neither the topic nor the shop's header, and one secret serves all of an
 * app's shops. So any body that Shopify has ever signed can arrive under these topics. A customer's
 * topics each have a field of their own, so they may gain others. The shop's has none. */
static sr_error *check_body(const json_t *body, const char *topic, const char *shop,
                            apr_pool_t *pool)
{
    const apr_array_header_t *names = apr_cstr_split(fields_of(topic), " ", false, pool);
    bool is_closed = strcmp(topic, SHOP_REDACT) == 0;
    bool fits = !is_closed || json_object_size(body) == (size_t)names->nelts;
    for (int i = 0; i < names->nelts; i++)
        fits = fits && json_object_get(body, APR_ARRAY_IDX(names, i, const char *));
    if (!fits)
        return sr_fail(pool, SR_INVALID_BODY, "%s has %s the fields %s", topic,
                       is_closed ? "exactly" : "at least", fields_of(topic));
    if (json_object_get(body, "orders_to_redact") && json_object_get(body, "data_request"))
        return sr_fail(pool, SR_INVALID_BODY, "it has both orders_to_redact and data_request");
    if (!sr_text_equal_folded(sr_text_or(sr_json_text(body, "shop_domain"), ""), shop))
        return sr_field_error(body, "shop_domain", "the shop in X-Shopify-Shop-Domain", pool);
    return NULL;
}

static sr_error *read_customer(sr_person_query *query, const json_t *body, apr_pool_t *pool)
{
    SR_TRY(sr_field_id(&query->customer_id, body, "customer.id", "Customer", SR_OPTIONAL, pool));
    if (query->customer_id)
        return NULL;
    query->email = sr_json_text(body, "customer.email");
    if (strchr(sr_text_or(query->email, ""), '@'))
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "customer must have an id or an e-mail address");
}

static void queue_erasure(sr_events *events, const char *task)
{
    sr_events_queue(events, (sr_message){.destination = SR_SHOPIFY_DESTINATION,
                                         .event_type = SR_TASK_ERASE,
                                         .payload = task});
}

sr_error *sr_privacy_webhook_read(sr_events *events, const char *topic, const json_t *body)
{
    apr_pool_t *pool = events->pool;
    const sr_shop *shop = events->call->shop;
    SR_TRY(check_body(body, topic, shop->domain, pool));
    if (strcmp(topic, SHOP_REDACT) == 0) {
        queue_erasure(events, "{\"everyone\":true}");
        return NULL;
    }
    sr_person_query query = {0};
    sr_person person;
    SR_TRY(read_customer(&query, body, pool));
    SR_TRY(sr_person_find(&person, &(sr_call){.shop = shop}, &query, pool));
    sr_buffer *json = sr_buffer_make(pool, 127);
    sr_put_char(json, '{');
    if (strcmp(topic, DATA_REQUEST) == 0) {
        sr_put_text_member(json, "dataRequestId",
                           sr_json_scalar(sr_json_get(body, "data_request.id"), pool));
        sr_put_int_member(json, "contracts", person.contract_ids->nelts);
        sr_put_char(json, '}');
        sr_events_log(events, SR_ENTITY_CUSTOMER, sr_person_id(&person), "CUSTOMER_DATA_REQUESTED",
                      json->data);
    } else {
        sr_put_int_member(json, "customerId", sr_person_id(&person));
        sr_put_ids_member(json, "contractIds", person.contract_ids);
        sr_put_char(json, '}');
        queue_erasure(events, json->data);
    }
    return NULL;
}

sr_error *sr_shopify_run_erasure(const sr_shop *shop, const json_t *task, apr_pool_t *pool)
{
    const json_t *listed = sr_json_get(task, "contractIds");
    apr_array_header_t *ids = apr_array_make(pool, 4, sizeof(int64_t));
    for (size_t i = 0; i < json_array_size(listed); i++)
        APR_ARRAY_PUSH(ids, int64_t) = sr_json_integer(json_array_get(listed, i), "", pool);
    sr_person_query query = {.customer_id = sr_json_integer(task, "customerId", pool),
                             .contract_ids = ids,
                             .is_everyone = json_is_true(sr_json_get(task, "everyone"))};
    sr_person person;
    SR_TRY(sr_person_find(&person, &(sr_call){.shop = shop}, &query, pool));
    bool has_successor = false;
    SR_TRY(sr_outbox_has_due(&has_successor, shop->store, shop->domain, SR_SHOPIFY_DESTINATION,
                             SR_TASK_ERASE, pool));
    return sr_erase_unattended(&person, has_successor, pool);
}
