#include "backends/appstle/views.h"

#include "base/crypto.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "service/tags.h"

json_t *sr_view_find(const json_t *contract, const char *list, const char *id, apr_pool_t *pool)
{
    const json_t *nodes = sr_connection_nodes(sr_json_get(contract, list), pool);
    json_t *node = NULL;
    size_t i = 0;
    json_array_foreach (nodes, i, node) {
        if (sr_text_equal(sr_json_text(node, "id"), id))
            return node;
    }
    return NULL;
}

static json_t *contract_view(const json_t *record, const json_t *target, apr_pool_t *pool)
{
    static const char *const KEPT[] = {"id",    "status",   "currencyCode", "deliveryPrice",
                                       "lines", "discounts"};
    (void)target;
    /* No contract is without lines, so such a reply says nothing. */
    if (json_array_size(sr_connection_nodes(sr_json_get(record, "lines"), pool)) == 0)
        return NULL;
    json_t *view = sr_json_own(json_object(), pool);
    for (int i = 0; i < SR_COUNT(KEPT); i++) {
        if (sr_json_get(record, KEPT[i]))
            json_object_set(view, KEPT[i], sr_json_get(record, KEPT[i]));
    }
    return view;
}

static bool contract_shows(const json_t *view, const json_t *target, apr_pool_t *pool)
{
    const json_t *node = sr_view_find(view, sr_text_or(sr_json_text(target, "list"), "lines"),
                                      sr_json_text(target, "id"), pool);
    int64_t left = sr_json_integer(target, "quantity", pool);
    int64_t from = sr_json_integer(target, "from", pool);
    if (from > 0)
        return sr_json_integer(node, "quantity", pool) == from;
    return node && (left == 0 || sr_json_integer(node, "quantity", pool) > left);
}

/* A line that has gone, or has even less, is someone else's doing. */
bool sr_record_lacks(const sr_view_kind *kind, const json_t *record, const json_t *target,
                     apr_pool_t *pool)
{
    int64_t left = sr_json_integer(target, "quantity", pool);
    if (left > 0)
        return sr_json_integer(sr_view_find(record, "lines", sr_json_text(target, "id"), pool),
                               "quantity", pool) == left;
    return kind->view_of(record, target, pool) && !kind->shows(record, target, pool);
}

const sr_view_kind SR_CONTRACT_VIEW = {"contract", contract_view, contract_shows};

static json_t *status_view(const json_t *record, const json_t *target, apr_pool_t *pool)
{
    const char *status = sr_json_text(record, "status");
    (void)target;
    return status ? sr_json_own(json_pack("{ss}", "status", status), pool) : NULL;
}

static bool shows_other_status(const json_t *view, const json_t *target, apr_pool_t *pool)
{
    (void)pool;
    return strcasecmp(sr_text_or(sr_json_text(view, "status"), ""),
                      sr_text_or(sr_json_text(target, "status"), "")) != 0;
}

const sr_view_kind SR_STATUS_VIEW = {"status", status_view, shows_other_status};

static json_t *one_offs_view(const json_t *record, const json_t *target, apr_pool_t *pool)
{
    (void)target;
    (void)pool;
    return json_is_array(record) ? (json_t *)record : NULL;
}

bool sr_one_off_is_target(const json_t *one_off, const json_t *target, apr_pool_t *pool)
{
    int64_t variant_id = 0;
    int64_t attempt_id = 0;
    return !sr_field_id(&variant_id, one_off, "variantId", "ProductVariant", SR_REQUIRED, pool) &&
           !sr_field_id(&attempt_id, one_off, "billingAttemptId", "SubscriptionBillingAttempt",
                        SR_REQUIRED, pool) &&
           variant_id == sr_json_integer(target, "variantId", pool) &&
           attempt_id == sr_json_integer(target, "billingAttemptId", pool);
}

static bool one_offs_show(const json_t *view, const json_t *target, apr_pool_t *pool)
{
    const json_t *one_off = NULL;
    size_t i = 0;
    json_array_foreach (view, i, one_off) {
        if (sr_one_off_is_target(one_off, target, pool))
            return true;
    }
    return false;
}

const sr_view_kind SR_ONE_OFFS_VIEW = {"oneOffs", one_offs_view, one_offs_show};

static json_t *ids_json(const apr_array_header_t *ids)
{
    json_t *array = json_array();
    for (int i = 0; i < ids->nelts; i++)
        json_array_append_new(array, json_integer(APR_ARRAY_IDX(ids, i, int64_t)));
    return array;
}

json_t *sr_selector_json(const sr_group_selector *selector, apr_pool_t *pool)
{
    return sr_json_own(json_pack("{sososIsb}", "productIds", ids_json(selector->ids.products),
                                 "variantIds", ids_json(selector->ids.variants), "collectionId",
                                 (json_int_t)selector->collection_id, "all", selector->selects_all),
                       pool);
}

static apr_array_header_t *ids_from(const json_t *array, apr_pool_t *pool)
{
    apr_array_header_t *ids = apr_array_make(pool, (int)json_array_size(array), sizeof(int64_t));
    for (size_t i = 0; i < json_array_size(array); i++)
        APR_ARRAY_PUSH(ids, int64_t) = sr_json_integer(json_array_get(array, i), "", pool);
    return ids;
}

sr_group_selector sr_selector_from_json(const json_t *target, apr_pool_t *pool)
{
    return (sr_group_selector){{ids_from(sr_json_get(target, "productIds"), pool),
                                ids_from(sr_json_get(target, "variantIds"), pool)},
                               sr_json_integer(target, "collectionId", pool),
                               json_is_true(sr_json_get(target, "all"))};
}

static json_t *group_view(const json_t *record, const json_t *target, apr_pool_t *pool)
{
    (void)target;
    return sr_group_read(&(sr_group){0}, record, pool) ? NULL : (json_t *)record;
}

/* Which products a collection has, only Appstle knows. */
static bool group_shows(const json_t *view, const json_t *target, apr_pool_t *pool)
{
    sr_group group;
    sr_group_selector selector = sr_selector_from_json(target, pool);
    return !sr_group_read(&group, view, pool) &&
           sr_member_count(sr_group_remove(&group, &selector, NULL, pool)) > 0;
}

const sr_view_kind SR_GROUP_VIEW = {"group", group_view, group_shows};

/* Only the groups that have something to lose. */
static json_t *all_groups_view(const json_t *record, const json_t *target, apr_pool_t *pool)
{
    json_t *view = sr_json_own(json_array(), pool);
    json_t *group = NULL;
    size_t i = 0;
    json_array_foreach (record, i, group) {
        if (group_shows(group, target, pool))
            json_array_append(view, group);
    }
    return json_is_array(record) ? view : NULL;
}

static bool any_group_shows(const json_t *view, const json_t *target, apr_pool_t *pool)
{
    return json_array_size(all_groups_view(view, target, pool)) > 0;
}

const sr_view_kind SR_ALL_GROUPS_VIEW = {"allGroups", all_groups_view, any_group_shows};

int64_t sr_contract_tag(const json_t *contract)
{
    char *text = json_dumps(contract, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENCODE_ANY);
    sr_digest digest = sr_sha256(text, text ? strlen(text) : 0);
    free(text);
    uint64_t tag = 0;
    for (int i = 0; i < 8; i++)
        tag = tag << 8 | digest.bytes[i];
    return (int64_t)(tag >> 2) + 1;
}

static int64_t group_tag(const json_t *record, apr_pool_t *pool)
{
    sr_group group;
    return sr_group_read(&group, record, pool) ? 0 : sr_group_tag(&group);
}

int64_t sr_record_tag(const sr_view_kind *kind, const json_t *record, apr_pool_t *pool)
{
    if (kind == &SR_GROUP_VIEW)
        return group_tag(record, pool);
    if (kind != &SR_ONE_OFFS_VIEW && kind != &SR_ALL_GROUPS_VIEW)
        return record ? sr_contract_tag(record) : 0;
    int64_t tag = json_is_array(record) ? SR_TAG_OF_NOTHING : 0;
    for (size_t i = 0; i < json_array_size(record); i++) {
        const json_t *element = json_array_get(record, i);
        int64_t own = kind == &SR_ALL_GROUPS_VIEW ? group_tag(element, pool) : 0;
        tag = sr_tag_add(tag, own ? own : sr_contract_tag(element));
    }
    return tag;
}
