#include "domain/shop/group.h"

#include <apr_hash.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/contract/read_parts.h"

/* Appstle holds these lists as JSON inside a string; people also write them as plain arrays. */
static sr_error *read_member_list(json_t **list, const json_t *json, const char *name,
                                  int64_t max_size, apr_pool_t *pool)
{
    const char *text = sr_json_text(json, name);
    if (text) {
        json_t *inner = NULL;
        text = sr_text_or(sr_text_trim(text, pool), "[]");
        SR_TRY(sr_error_at(sr_json_parse_input(&inner, text, strlen(text), max_size, pool), pool,
                           "%s: ", name));
        json = sr_json_own(json_pack("{sO}", name, inner), pool);
        if (!json)
            return sr_fail_memory("read a group", pool);
    }
    return sr_field_list(list, json, name, SR_MAX_GROUP_MEMBERS, pool);
}

static void put_member(sr_buffer *buffer, int64_t id, const json_t *element)
{
    const char *name = NULL;
    json_t *value = NULL;
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "id", id);
    sr_put_key(buffer, "title");
    sr_put_json(buffer, json_object_get(element, "title"));
    json_object_foreach ((json_t *)element, name, value) {
        if (strcmp(name, "id") == 0 || strcmp(name, "title") == 0)
            continue;
        sr_put_char(buffer, ',');
        sr_put_quoted(buffer, name);
        sr_put_char(buffer, ':');
        sr_put_json(buffer, value);
    }
    sr_put_char(buffer, '}');
}

static void add_id(apr_hash_t *set, const int64_t *id)
{
    apr_hash_set(set, id, sizeof *id, id);
}

static bool has_id(apr_hash_t *set, int64_t id)
{
    return apr_hash_get(set, &id, sizeof id) != NULL;
}

/* An id listed twice counts once. */
static sr_error *read_members(apr_array_header_t **members, const json_t *json, const char *name,
                              const char *type, int64_t max_size, apr_pool_t *pool)
{
    json_t *list = NULL;
    SR_TRY(read_member_list(&list, json, name, max_size, pool));
    /* Sized once: the set points into it. */
    *members = apr_array_make(pool, (int)json_array_size(list), sizeof(sr_member));
    apr_hash_t *seen = apr_hash_make(pool);
    for (int i = 0; i < (int)json_array_size(list); i++) {
        const json_t *element = json_array_get(list, i);
        bool is_object = json_is_object(element);
        int64_t id = 0;
        SR_TRY(
            sr_error_at(sr_field_id(&id, element, is_object ? "id" : "", type, SR_REQUIRED, pool),
                        pool, "%s[%d]%s", name, i, is_object ? "." : ""));
        if (has_id(seen, id))
            continue;
        sr_buffer *text = sr_buffer_make(pool, 63);
        put_member(text, id, element);
        sr_member *member = apr_array_push(*members);
        *member = (sr_member){id, text->data};
        add_id(seen, &member->id);
    }
    return NULL;
}

static sr_error *read_group(sr_group *group, const json_t *json, int64_t max_size, apr_pool_t *pool)
{
    *group = (sr_group){0};
    SR_TRY(sr_field_id(&group->id, json, "id", "SellingPlanGroup", SR_REQUIRED, pool));
    SR_TRY(sr_field_time(&group->updated_at, json, "updatedAt", SR_OPTIONAL, pool));
    SR_TRY(read_members(&group->products, json, "productIds", "Product", max_size, pool));
    SR_TRY(read_members(&group->variants, json, "variantIds", "ProductVariant", max_size, pool));
    group->members = sr_json_members(
        sr_object_without(json, "id productIds variantIds productCount productVariantCount", pool),
        pool);
    return NULL;
}

sr_error *sr_group_read(sr_group *group, const json_t *json, apr_pool_t *pool)
{
    return read_group(group, json, SR_JSON_RECORD_SIZE, pool);
}

sr_error *sr_group_read_stored(sr_group *group, const json_t *json, apr_pool_t *pool)
{
    return read_group(group, json, SR_JSON_ANY_SIZE, pool);
}

sr_error *sr_collection_read(sr_collection *collection, const json_t *json, apr_pool_t *pool)
{
    apr_array_header_t *products = NULL;
    *collection = (sr_collection){0};
    SR_TRY(sr_field_id(&collection->id, json, "id", "Collection", SR_REQUIRED, pool));
    SR_TRY(sr_field_time(&collection->updated_at, json, "updatedAt", SR_OPTIONAL, pool));
    SR_TRY(read_members(&products, json, "productIds", "Product", SR_JSON_RECORD_SIZE, pool));
    collection->product_ids = apr_array_make(pool, products->nelts, sizeof(int64_t));
    for (int i = 0; i < products->nelts; i++)
        APR_ARRAY_PUSH(collection->product_ids, int64_t) = APR_ARRAY_IDX(products, i, sr_member).id;
    collection->members = sr_json_members(sr_object_without(json, "id productIds", pool), pool);
    return NULL;
}

static void put_members(sr_buffer *buffer, const char *name, const apr_array_header_t *members)
{
    sr_buffer *list = sr_buffer_make(buffer->pool, 48 * (size_t)members->nelts + 2);
    sr_put_char(list, '[');
    for (int i = 0; i < members->nelts; i++) {
        sr_put_separator(list);
        sr_put(list, APR_ARRAY_IDX(members, i, sr_member).json);
    }
    sr_put_char(list, ']');
    sr_put_text_member(buffer, name, list->data);
}

static void open_record(sr_buffer *buffer, int64_t id, const char *members)
{
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "id", id);
    sr_put_char(buffer, ',');
    sr_put(buffer, members);
}

void sr_put_group(sr_buffer *buffer, const sr_group *group)
{
    open_record(buffer, group->id, group->members);
    sr_put_int_member(buffer, "productCount", group->products->nelts);
    sr_put_int_member(buffer, "productVariantCount", group->variants->nelts);
    put_members(buffer, "productIds", group->products);
    put_members(buffer, "variantIds", group->variants);
    sr_put_char(buffer, '}');
}

void sr_put_ids_member(sr_buffer *buffer, const char *name, const apr_array_header_t *ids)
{
    sr_put_raw_member(buffer, name, "[");
    for (int i = 0; i < ids->nelts; i++) {
        sr_put_separator(buffer);
        sr_put_int(buffer, APR_ARRAY_IDX(ids, i, int64_t));
    }
    sr_put_char(buffer, ']');
}

void sr_put_collection(sr_buffer *buffer, const sr_collection *collection)
{
    open_record(buffer, collection->id, collection->members);
    sr_put_ids_member(buffer, "productIds", collection->product_ids);
    sr_put_char(buffer, '}');
}

sr_error *sr_selector_check(const sr_group_selector *selector, apr_pool_t *pool)
{
    if (selector->selects_all || selector->collection_id || sr_member_count(selector->ids) > 0)
        return NULL;
    return sr_fail(pool, SR_NOTHING_SELECTED,
                   "Nothing is selected: give productIds, variantIds, collectionId or "
                   "deleteAllProductsAndVariants=true.");
}

sr_error *sr_collection_check_size(int64_t id, int64_t product_count, int64_t limit,
                                   apr_pool_t *pool)
{
    if (product_count <= limit)
        return NULL;
    return sr_fail(pool, SR_COLLECTION_TOO_LARGE,
                   "Collection %" APR_INT64_T_FMT " has at least %" APR_INT64_T_FMT
                   " products; the limit is %" APR_INT64_T_FMT ". Nothing was removed.",
                   id, product_count, limit);
}

static void add_ids(apr_hash_t *set, const apr_array_header_t *ids)
{
    for (int i = 0; ids && i < ids->nelts; i++)
        add_id(set, &APR_ARRAY_IDX(ids, i, int64_t));
}

static apr_array_header_t *remove_members(apr_array_header_t **members, bool all,
                                          const apr_array_header_t *ids,
                                          const apr_array_header_t *more_ids, apr_pool_t *pool)
{
    apr_hash_t *selected = apr_hash_make(pool);
    add_ids(selected, ids);
    add_ids(selected, more_ids);
    apr_array_header_t *kept = apr_array_make(pool, (*members)->nelts, sizeof(sr_member));
    apr_array_header_t *removed = apr_array_make(pool, 8, sizeof(int64_t));
    for (int i = 0; i < (*members)->nelts; i++) {
        sr_member member = APR_ARRAY_IDX(*members, i, sr_member);
        if (all || has_id(selected, member.id))
            APR_ARRAY_PUSH(removed, int64_t) = member.id;
        else
            APR_ARRAY_PUSH(kept, sr_member) = member;
    }
    *members = kept;
    return removed;
}

sr_member_ids sr_group_remove(sr_group *group, const sr_group_selector *selector,
                              const apr_array_header_t *collection_products, apr_pool_t *pool)
{
    return (sr_member_ids){
        remove_members(&group->products, selector->selects_all, selector->ids.products,
                       collection_products, pool),
        remove_members(&group->variants, selector->selects_all, selector->ids.variants, NULL, pool),
    };
}
