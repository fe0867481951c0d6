#include "service/groups.h"

#include "base/timestamp.h"
#include "service/live/groups.h"
#include "store/catalog.h"

typedef struct group_change {
    const sr_group_request *request;
    sr_group group;
} group_change;

int64_t sr_group_subject(const sr_shop *shop, int64_t group_id)
{
    return sr_subject(shop->domain, SR_GROUPS, group_id);
}

void sr_group_decide(sr_decision *decision, const sr_group_request *request, const sr_group *group,
                     sr_member_ids removed)
{
    apr_pool_t *pool = decision->events.pool;
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_group(body, group);
    decision->answer = sr_answer_ok(body);
    decision->needs_applying = removed.products->nelts > 0 || removed.variants->nelts > 0;
    if (!decision->needs_applying)
        return;

    sr_buffer *info = sr_buffer_make(pool, 255);
    sr_put_char(info, '{');
    sr_put_ids_member(info, "removedProductIds", removed.products);
    sr_put_ids_member(info, "removedVariantIds", removed.variants);
    if (request->selector.collection_id)
        sr_put_int_member(info, "collectionId", request->selector.collection_id);
    sr_buffer *data = sr_buffer_make(pool, info->length + body->length + 16);
    sr_put(data, info->data);
    sr_put_raw_member(data, "group", body->data);
    sr_put_char(data, '}');
    sr_put_char(info, '}');
    sr_events_log(&decision->events, SR_ENTITY_GROUP, group->id, "GROUP_PRODUCTS_REMOVED",
                  info->data);
    sr_events_announce(&decision->events, -group->id, "subscription-group.products-removed",
                       data->data);
}

static sr_error *decide_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    group_change *change = decision->request;
    const sr_group_selector *selector = &change->request->selector;
    const sr_shop *shop = decision->call->shop;
    sr_collection collection = {0};
    SR_TRY(sr_group_load(&change->group, db, shop->domain, change->request->group_id, pool));
    if (selector->collection_id) {
        SR_TRY(sr_collection_load(&collection, db, shop->domain, selector->collection_id, pool));
        SR_TRY(sr_collection_check_size(collection.id, collection.product_ids->nelts,
                                        shop->max_collection_products, pool));
    }
    sr_member_ids removed = sr_group_remove(&change->group, selector, collection.product_ids, pool);
    change->group.updated_at = sr_time_advance(change->group.updated_at, decision->events.now);
    sr_group_decide(decision, change->request, &change->group, removed);
    return NULL;
}

static sr_error *apply_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const group_change *change = decision->request;
    return sr_group_save(db, decision->call->shop->domain, &change->group, pool);
}

sr_error *sr_remove_group_products(sr_answer *answer, const sr_call *call,
                                   const sr_group_request *request, apr_pool_t *pool)
{
    SR_TRY(sr_selector_check(&request->selector, pool));
    SR_TRY(sr_call_check_revision(call, 0, pool));
    if (call->shop->shopify)
        return sr_live_remove_group_products(answer, call, request, pool);
    sr_change change = {.decide = decide_removal,
                        .apply = apply_removal,
                        .subject = sr_group_subject(call->shop, request->group_id)};
    return sr_change_run(answer, call, &change, &(group_change){.request = request}, pool);
}
