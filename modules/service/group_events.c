#include "service/group_events.h"

#include "store/tables/catalog.h"

enum {
    MAX_LOGGED_TITLES = 100
};

int64_t sr_group_subject(const sr_shop *shop, int64_t group_id)
{
    return sr_subject(shop->domain, SR_GROUPS, group_id);
}

sr_answer sr_group_answer(const sr_group *group, apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_group(body, group);
    return sr_answer_ok(body);
}

sr_answer sr_all_groups_answer(void)
{
    /* Clients match on these words. */
    static const char BODY[] = "Product Deleted Successfully";
    return (sr_answer){.status = 200, .body = BODY, .length = strlen(BODY)};
}

static const char *title_of(const apr_array_header_t *members, int64_t id, apr_pool_t *pool)
{
    for (int i = 0; i < members->nelts; i++) {
        const sr_member *member = &APR_ARRAY_IDX(members, i, sr_member);
        json_t *json = NULL;
        if (member->id == id && !sr_json_parse(&json, member->json, strlen(member->json), pool))
            return sr_json_text(json, "title");
    }
    return NULL;
}

static void put_titles(sr_buffer *info, const char *name, const apr_array_header_t *members,
                       const apr_array_header_t *ids)
{
    sr_put_raw_member(info, name, "[");
    for (int i = 0; i < ids->nelts && i < MAX_LOGGED_TITLES; i++) {
        const char *title = title_of(members, APR_ARRAY_IDX(ids, i, int64_t), info->pool);
        sr_put_separator(info);
        if (title)
            sr_put_quoted(info, title);
        else
            sr_put(info, "null");
    }
    sr_put_char(info, ']');
}

void sr_group_events(sr_events *events, const sr_group_selector *selector, const sr_group *before,
                     const sr_group *group, sr_member_ids removed)
{
    if (sr_member_count(removed) == 0)
        return;
    sr_buffer *info = sr_buffer_make(events->pool, 255);
    sr_put_char(info, '{');
    sr_put_ids_member(info, "removedProductIds", removed.products);
    sr_put_ids_member(info, "removedVariantIds", removed.variants);
    if (selector->collection_id)
        sr_put_int_member(info, "collectionId", selector->collection_id);
    sr_buffer *data = sr_buffer_make(events->pool, info->length + 1023);
    sr_put(data, info->data);
    sr_put_key(data, "group");
    sr_put_group(data, group);
    sr_put_char(data, '}');
    if (before) {
        put_titles(info, "productTitles", before->products, removed.products);
        put_titles(info, "variantTitles", before->variants, removed.variants);
    }
    sr_put_char(info, '}');
    sr_events_record(events,
                     (sr_change_row){.type = "GROUP_PRODUCTS_REMOVED", .subject = -group->id});
    sr_events_log(events, SR_ENTITY_GROUP, group->id, "GROUP_PRODUCTS_REMOVED", info->data);
    sr_events_announce(events, -group->id, "subscription-group.products-removed", data->data);
}
