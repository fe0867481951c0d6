#include "backends/shopify/api/groups.h"

#include "backends/shopify/api/paging.h"
#include "base/id.h"
#include "base/json/fields.h"
#include "store/tables/catalog.h"

enum {
    IDS_AT_ONCE = 250,
    MAX_GROUPS = 25000
};

static json_t *id_variable(const char *type, int64_t id, apr_pool_t *pool)
{
    return sr_json_own(json_pack("{ss}", "id", sr_gid_make(type, id, pool)), pool);
}

static const json_t *fixed_pricing_policy(const json_t *plan)
{
    const json_t *policy = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(plan, "pricingPolicies"), i, policy) {
        if (sr_text_equal(sr_json_text(policy, "__typename"), "SellingPlanFixedPricingPolicy"))
            return policy;
    }
    return NULL;
}

/* A selling plan in Appstle's shape, where the discount is a JSON number. */
static json_t *plan_row(const json_t *plan, apr_pool_t *pool)
{
    const json_t *policy = fixed_pricing_policy(plan);
    const char *amount = sr_json_text(policy, "adjustmentValue.amount");
    json_t *offer = sr_json_get(policy, "adjustmentValue.percentage");
    if (amount && sr_json_parse(&offer, amount, strlen(amount), pool))
        offer = NULL;
    return json_pack("{sO?sO?sO?sO?sO?sbsO?sO?}", "id", sr_json_get(plan, "id"), "frequencyName",
                     sr_json_get(plan, "frequencyName"), "frequencyDescription",
                     sr_json_get(plan, "frequencyDescription"), "frequencyCount",
                     sr_json_get(plan, "deliveryPolicy.frequencyCount"), "frequencyInterval",
                     sr_json_get(plan, "deliveryPolicy.frequencyInterval"), "discountEnabled",
                     policy != NULL, "discountType", sr_json_get(policy, "adjustmentType"),
                     "discountOffer", offer);
}

sr_error *sr_shopify_group_read(sr_group *group, sr_session *session, int64_t id, apr_pool_t *pool)
{
    static const char *const LISTS[][2] = {{"products", "group_products"},
                                           {"productVariants", "group_variants"}};
    json_t *variables = id_variable("SellingPlanGroup", id, pool);
    sr_pager pager = {.session = session, .variables = variables, .limit = SR_MAX_GROUP_MEMBERS};
    sr_reply reply;
    SR_TRY(sr_shopify_call(&reply, session, "group", json_incref(variables), SR_REPEATABLE, pool));
    for (int i = 0; reply.result && i < SR_COUNT(LISTS); i++) {
        pager.field = LISTS[i][0];
        pager.operation = LISTS[i][1];
        SR_TRY(sr_page_through(&pager, sr_json_get(reply.result, pager.field), pool));
    }
    if (!reply.result || pager.is_torn)
        return sr_group_not_found(id, pool);

    json_t *plans = json_array();
    const json_t *plan = NULL;
    size_t index = 0;
    json_array_foreach (sr_json_get(reply.result, "sellingPlans.nodes"), index, plan)
        json_array_append_new(plans, plan_row(plan, pool));
    json_t *json = json_pack("{sIsO?sosO?sO?}", "id", (json_int_t)id, "groupName",
                             sr_json_get(reply.result, "name"), "subscriptionPlans", plans,
                             "productIds", sr_json_get(reply.result, "products"), "variantIds",
                             sr_json_get(reply.result, "productVariants"));
    return sr_shopify_unreadable(sr_group_read(group, sr_json_own(json, pool), pool), pool);
}

static sr_error *read_ids(apr_array_header_t **ids, const json_t *connection, const char *type,
                          apr_pool_t *pool)
{
    const json_t *node = NULL;
    size_t i = 0;
    *ids = apr_array_make(pool, IDS_AT_ONCE, sizeof(int64_t));
    json_array_foreach (sr_json_get(connection, "nodes"), i, node)
        SR_TRY(sr_shopify_unreadable(
            sr_field_id(apr_array_push(*ids), node, "id", type, SR_REQUIRED, pool), pool));
    return NULL;
}

sr_error *sr_shopify_group_ids(apr_array_header_t **ids, sr_session *session, apr_pool_t *pool)
{
    sr_pager pager = {.session = session,
                      .operation = "groups",
                      .variables = sr_json_own(json_object(), pool),
                      .field = "",
                      .limit = MAX_GROUPS};
    json_t *groups = NULL;
    SR_TRY(sr_page_from_start(&groups, &pager, pool));
    return read_ids(ids, groups, "SellingPlanGroup", pool);
}

sr_error *sr_shopify_collection_read(apr_array_header_t **product_ids, sr_session *session,
                                     int64_t id, int64_t limit, apr_pool_t *pool)
{
    sr_pager pager = {.session = session,
                      .operation = "collection_products",
                      .variables = id_variable("Collection", id, pool),
                      .field = "products",
                      .limit = (size_t)limit};
    json_t *products = NULL;
    SR_TRY(sr_page_from_start(&products, &pager, pool));
    if (!products || pager.is_torn)
        return sr_collection_not_found(id, pool);
    SR_TRY(read_ids(product_ids, products, "Product", pool));
    return sr_collection_check_size(id, (*product_ids)->nelts, limit, pool);
}

typedef struct member_kind {
    const char *operation;
    const char *variable;
    const char *type;
    const char *result;
} member_kind;

static bool is_listed(const json_t *list, const char *gid)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (sr_text_equal(sr_json_text(json_array_get(list, i), ""), gid))
            return true;
    }
    return false;
}

static sr_error *remove_all(apr_array_header_t *done, apr_array_header_t *perhaps,
                            sr_session *session, int64_t id, const member_kind *kind,
                            const apr_array_header_t *wanted, apr_pool_t *pool)
{
    for (int start = 0; start < wanted->nelts; start += IDS_AT_ONCE) {
        int end = start + IDS_AT_ONCE < wanted->nelts ? start + IDS_AT_ONCE : wanted->nelts;
        json_t *gids = json_array();
        for (int i = start; i < end; i++)
            json_array_append_new(gids, json_string(sr_gid_make(
                                            kind->type, APR_ARRAY_IDX(wanted, i, int64_t), pool)));
        sr_reply reply;
        SR_TRY(sr_shopify_call(&reply, session, kind->operation,
                               json_pack("{ssso}", "id", sr_gid_make("SellingPlanGroup", id, pool),
                                         kind->variable, gids),
                               SR_REPEATABLE, pool));
        if (sr_text_equal(reply.user_code, "GROUP_DOES_NOT_EXIST"))
            return sr_group_not_found(id, pool);
        if (reply.user_code)
            return sr_shopify_refusal(&reply, pool);
        for (int i = start; i < end; i++) {
            int64_t member = APR_ARRAY_IDX(wanted, i, int64_t);
            if (is_listed(sr_json_get(reply.result, kind->result),
                          sr_gid_make(kind->type, member, pool)))
                APR_ARRAY_PUSH(done, int64_t) = member;
            else if (reply.was_repeated)
                APR_ARRAY_PUSH(perhaps, int64_t) = member;
        }
    }
    return NULL;
}

sr_error *sr_shopify_group_remove(sr_member_ids *done, sr_member_ids *perhaps, sr_session *session,
                                  int64_t id, sr_member_ids wanted, apr_pool_t *pool)
{
    static const member_kind PRODUCTS = {"group_remove_products", "productIds", "Product",
                                         "removedProductIds"};
    static const member_kind VARIANTS = {"group_remove_variants", "productVariantIds",
                                         "ProductVariant", "removedProductVariantIds"};
    done->products = apr_array_make(pool, wanted.products->nelts, sizeof(int64_t));
    done->variants = apr_array_make(pool, wanted.variants->nelts, sizeof(int64_t));
    *perhaps = (sr_member_ids){apr_array_make(pool, 0, sizeof(int64_t)),
                               apr_array_make(pool, 0, sizeof(int64_t))};
    SR_TRY(remove_all(done->products, perhaps->products, session, id, &PRODUCTS, wanted.products,
                      pool));
    return remove_all(done->variants, perhaps->variants, session, id, &VARIANTS, wanted.variants,
                      pool);
}
