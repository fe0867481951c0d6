#include "backends/appstle/differences.h"

#include "base/json/fields.h"
#include "service/group_events.h"

static void put_json_member(sr_buffer *buffer, const char *name, const json_t *value)
{
    sr_put_key(buffer, name);
    sr_put_json(buffer, value);
}

/* `ids` gets those of the dropped ones. */
static void put_discount_changes(sr_buffer *info, sr_buffer *ids, const json_t *intent,
                                 const json_t *after, bool dropped)
{
    const json_t *discounts =
        sr_connection_nodes(sr_json_get(intent, "before.discounts"), info->pool);
    const json_t *discount = NULL;
    size_t i = 0;
    sr_put_raw_member(info, dropped ? "discountsRemoved" : "discountsChanged", "[");
    json_array_foreach (discounts, i, discount) {
        const char *id = sr_json_text(discount, "id");
        const json_t *value = sr_json_get(discount, "value");
        const json_t *now = sr_view_find(after, "discounts", id, info->pool);
        if (dropped ? now != NULL : !now || !value || json_equal(value, sr_json_get(now, "value")))
            continue;
        sr_put_separator(info);
        sr_put_char(info, '{');
        sr_put_text_member(info, "id", id);
        sr_put_text_member(info, "title", sr_json_text(discount, "title"));
        sr_put_text_member(info, "reason",
                           sr_text_equal(id, sr_json_text(intent, "target.id")) ? "REQUESTED"
                                                                                : "BY_APPSTLE");
        put_json_member(info, "oldValue", value);
        if (dropped) {
            sr_put_separator(ids);
            sr_put_quoted(ids, id);
        } else {
            put_json_member(info, "newValue", sr_json_get(now, "value"));
        }
        sr_put_char(info, '}');
    }
    sr_put_char(info, ']');
}

void sr_contract_events(sr_events *events, sr_buffer *results, const sr_edit_type *type,
                        const json_t *intent, const json_t *after)
{
    apr_pool_t *pool = events->pool;
    const json_t *before = sr_json_get(intent, "before");
    const char *id = sr_json_text(intent, "target.id");
    const json_t *line = sr_view_find(before, "lines", id, pool);
    sr_buffer *info = sr_buffer_make(pool, 2047);
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", sr_json_text(intent, "removalId"));
    if (type->mail)
        sr_put_text_member(info, "mail", "LEFT_TO_APPSTLE");
    if (sr_text_equal(sr_json_text(intent, "target.list"), "lines")) {
        put_json_member(info, "line", line ? line : sr_json_own(json_pack("{ss}", "id", id), pool));
    } else {
        sr_put_text_member(info, type->id_name, id);
    }
    int64_t had = sr_json_integer(line, "quantity", pool);
    int64_t left = sr_json_integer(intent, "target.quantity", pool);
    if (left > 0) {
        sr_put_int_member(info, "oldQuantity", had);
        sr_put_int_member(info, "newQuantity", left);
    }
    sr_put_separator(results);
    sr_put_char(results, '{');
    sr_put_text_member(results, type->id_name, id);
    sr_put_text_member(results, "status", type->status);
    if (line && json_is_true(sr_json_get(intent, "namesQuantities"))) {
        sr_put_int_member(results, "from", had);
        sr_put_int_member(results, "to", left);
    }
    sr_put_raw_member(results, "discountsRemoved", "[");
    put_discount_changes(info, results, intent, after, true);
    put_discount_changes(info, results, intent, after, false);
    sr_put(results, "]}");
    sr_put_text_member(info, "currencyCode", sr_json_text(after, "deliveryPrice.currencyCode"));
    sr_put_text_member(info, "oldDeliveryPrice",
                       sr_json_scalar(sr_json_get(before, "deliveryPrice.amount"), pool));
    sr_put_text_member(info, "newDeliveryPrice",
                       sr_json_scalar(sr_json_get(after, "deliveryPrice.amount"), pool));
    sr_put_char(info, '}');

    int64_t contract_id = sr_json_integer(intent, "contractId", pool);
    sr_events_log(events, SR_ENTITY_CONTRACT, contract_id, type->event, info->data);
    sr_events_announce(events, contract_id, "subscription.updated", sr_json_dump(after, pool));
}

void sr_restore_events(sr_events *events, const json_t *intent, const json_t *after)
{
    apr_pool_t *pool = events->pool;
    int64_t contract_id = sr_json_integer(intent, "contractId", pool);
    sr_buffer *info = sr_buffer_make(pool, 2047);
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", sr_json_text(intent, "restores"));
    sr_put(info, ",\"mail\":\"LEFT_TO_APPSTLE\",\"lines\":[],\"raised\":[{");
    sr_put_int_member(info, "oldQuantity", sr_json_integer(intent, "target.from", pool));
    sr_put_int_member(info, "newQuantity", sr_json_integer(intent, "target.quantity", pool));
    put_json_member(info, "line",
                    sr_view_find(after, "lines", sr_json_text(intent, "target.id"), pool));
    sr_put(info, "}]}");
    sr_events_log(events, SR_ENTITY_CONTRACT, contract_id, "REMOVAL_UNDONE", info->data);
    sr_events_announce(events, contract_id, "subscription.updated", sr_json_dump(after, pool));
}

void sr_one_off_events(sr_events *events, const json_t *intent, const json_t *after)
{
    (void)after;
    apr_pool_t *pool = events->pool;
    json_t *target = sr_json_get(intent, "target");
    const json_t *before = sr_json_get(intent, "before");
    int64_t contract_id = sr_json_integer(intent, "contractId", pool);
    const json_t *one_off = NULL;
    size_t i = 0;
    before = before ? before : sr_json_own(json_pack("[O]", target), pool);
    json_array_foreach (before, i, one_off) {
        if (!sr_one_off_is_target(one_off, target, pool))
            continue;
        const char *text = sr_json_dump(one_off, pool);
        sr_events_record(events,
                         (sr_change_row){.type = "ONE_OFF_REMOVED", .subject = contract_id});
        sr_events_log(events, SR_ENTITY_CONTRACT, contract_id, "ONE_OFF_REMOVED", text);
        sr_events_announce(events, contract_id, "subscription.one-off-removed", text);
    }
}

static apr_array_header_t *ids_of(const apr_array_header_t *members, apr_pool_t *pool)
{
    apr_array_header_t *ids = apr_array_make(pool, members->nelts, sizeof(int64_t));
    for (int i = 0; i < members->nelts; i++)
        APR_ARRAY_PUSH(ids, int64_t) = APR_ARRAY_IDX(members, i, sr_member).id;
    return ids;
}

sr_member_ids sr_members_gone(const json_t *before, const json_t *after, const json_t *target,
                              apr_pool_t *pool)
{
    sr_group_selector selector = sr_selector_from_json(target, pool);
    sr_group old;
    sr_group now;
    if (!before || sr_group_read(&old, before, pool) || sr_group_read(&now, after, pool))
        return selector.ids;
    sr_group_selector remaining = {.ids = {ids_of(now.products, pool), ids_of(now.variants, pool)}};
    sr_group_remove(&old, &remaining, NULL, pool);
    /* Any product that has gone may be the collection's. */
    return sr_group_remove(&old, &selector,
                           selector.collection_id ? ids_of(old.products, pool) : NULL, pool);
}

void sr_one_group_events(sr_events *events, const json_t *intent, const json_t *after)
{
    const json_t *target = sr_json_get(intent, "target");
    sr_group_selector selector = sr_selector_from_json(target, events->pool);
    sr_group group;
    sr_group old;
    const json_t *before = sr_json_get(intent, "before");
    bool was_seen = before && !sr_group_read(&old, before, events->pool);
    if (!sr_group_read(&group, after, events->pool))
        sr_group_events(events, &selector, was_seen ? &old : NULL, &group,
                        sr_members_gone(before, after, target, events->pool));
}

void sr_all_groups_events(sr_events *events, const json_t *intent)
{
    apr_pool_t *pool = events->pool;
    const json_t *before = sr_json_get(intent, "before");
    sr_group_selector selector = sr_selector_from_json(sr_json_get(intent, "target"), pool);
    const json_t *json = NULL;
    size_t i = 0;
    json_array_foreach (before, i, json) {
        sr_group group;
        if (sr_group_read(&group, json, pool))
            continue;
        sr_group old = group;
        sr_group_events(events, &selector, &old, &group,
                        sr_group_remove(&group, &selector, NULL, pool));
    }
    if (before)
        return;
    sr_buffer *info = sr_buffer_make(pool, 255);
    sr_put_char(info, '{');
    sr_put_ids_member(info, "removedProductIds", selector.ids.products);
    sr_put_ids_member(info, "removedVariantIds", selector.ids.variants);
    sr_put_char(info, '}');
    sr_events_record(events, (sr_change_row){.type = "GROUP_PRODUCTS_REMOVED"});
    sr_events_log(events, SR_ENTITY_SHOP, 0, "GROUP_PRODUCTS_REMOVED", info->data);
}
