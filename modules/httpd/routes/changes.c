#include <apr_strings.h>

#include "base/id.h"
#include "httpd/routes/handlers.h"
#include "httpd/routes/narrowing.h"
#include "service/line_ids.h"
#include "service/removals.h"

#define LINE_ID_FORM                                                                               \
    "a line id such as " SR_GID_PREFIX                                                             \
    "SubscriptionLine/123 or, for a line that the contract has, its ending"

enum {
    MAX_HANDLE_BYTES = 255
};

/* Some clients percent-encode an id themselves, and then their HTTP library does it again. */
static const char *decoded_gid(const char *text, apr_pool_t *pool)
{
    if (text && strncasecmp(text, "gid%3A", strlen("gid%3A")) == 0)
        return sr_percent_decode(text, strlen(text), false, pool);
    return text;
}

/* *id is NULL if the text is none. */
static sr_error *read_line_id(const char **id, const char *text, sr_line_finder *finder,
                              apr_pool_t *pool)
{
    text = decoded_gid(text, pool);
    SR_TRY(sr_complete_line_id(&text, finder, pool));
    *id = text && sr_gid_is_valid(text, "SubscriptionLine") ? text : NULL;
    return NULL;
}

static sr_error *read_line_request(sr_edit_request *request, sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    SR_TRY(sr_refuse_narrowing(exchange, SR_NAMES("billingAttemptId", "once"),
                               "removes a line from every order"));
    SR_TRY(sr_read_extent(exchange));
    SR_TRY(sr_query_id(&request->contract_id, query, "contractId"));
    return sr_query_bool(&request->edit.discounts.remove_discount, query, "removeDiscount");
}

sr_error *sr_handle_remove_line(sr_exchange *exchange)
{
    const char *text = NULL;
    const char *line_id = NULL;
    sr_edit_request request = {
        .edit = {.ids = &line_id, .count = 1, .discounts.remove_discount = true}};
    SR_TRY(read_line_request(&request, exchange));
    SR_TRY(sr_query_text(&text, exchange->query, "lineId"));
    sr_line_finder finder = {.call = &exchange->call, .contract_id = request.contract_id};
    SR_TRY(read_line_id(&line_id, text, &finder, exchange->pool));
    if (!line_id)
        return sr_parameter_error("lineId", LINE_ID_FORM, text, exchange->pool);
    return sr_apply_edit(&exchange->answer, &exchange->call, &request, exchange->pool);
}

sr_error *sr_body_json(json_t **json, const sr_exchange *exchange)
{
    const sr_buffer *body = exchange->body;
    size_t mark =
        sr_text_starts_with(body->data, SR_BYTE_ORDER_MARK) ? strlen(SR_BYTE_ORDER_MARK) : 0;
    *json = NULL;
    if (body->length == 0)
        return NULL;
    return sr_error_at(sr_json_parse_input(json, body->data + mark, body->length - mark,
                                           SR_JSON_BODY_SIZE, exchange->pool),
                       exchange->pool, "The body cannot be read: ");
}

sr_error *sr_edit_body_json(json_t **json, const sr_exchange *exchange)
{
    int64_t limit = sr_config_get(exchange->site->config, SR_MAX_LINES_PER_REQUEST);
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    SR_TRY(sr_body_json(json, exchange));
    return sr_complete_edit_line_ids(*json, &exchange->call, id, limit, exchange->pool);
}

static sr_error *read_line_ids(sr_edit *edit, int64_t contract_id, const sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    sr_line_finder finder = {.call = &exchange->call, .contract_id = contract_id};
    json_t *array = NULL;
    SR_TRY(sr_body_json(&array, exchange));
    size_t count = json_array_size(array);
    int64_t limit = sr_config_get(exchange->site->config, SR_MAX_LINES_PER_REQUEST);
    if (count == 0)
        return sr_fail(pool, SR_INVALID_BODY,
                       "The body must be a JSON array of one or more line ids.");
    if (count > (size_t)limit)
        return sr_fail(pool, SR_TOO_MANY_LINES,
                       "The body names %" APR_SIZE_T_FMT " lines; the limit is %" APR_INT64_T_FMT
                       ".",
                       count, limit);
    const char **line_ids = apr_palloc(pool, sizeof *line_ids * count);
    for (size_t i = 0; i < count; i++) {
        const json_t *element = json_array_get(array, i);
        SR_TRY(read_line_id(&line_ids[i], sr_json_scalar(element, pool), &finder, pool));
        if (!line_ids[i])
            return sr_fail(pool, SR_INVALID_BODY,
                           "Element %d of the body must be " LINE_ID_FORM ", not %s.", (int)i,
                           sr_text_excerpt(sr_json_dump(element, pool), pool));
    }
    edit->ids = line_ids;
    edit->count = (int)count;
    return NULL;
}

sr_error *sr_handle_remove_lines(sr_exchange *exchange)
{
    sr_edit_request request = {.is_batch = true};
    SR_TRY(read_line_request(&request, exchange));
    SR_TRY(sr_query_bool(&request.edit.is_atomic, exchange->query, "atomic"));
    SR_TRY(read_line_ids(&request.edit, request.contract_id, exchange));
    return sr_apply_edit(&exchange->answer, &exchange->call, &request, exchange->pool);
}

sr_error *sr_handle_remove_discount(sr_exchange *exchange)
{
    const char *text = NULL;
    const char *id = NULL;
    sr_edit_request request = {.edit = {.kind = SR_EDIT_REMOVE_DISCOUNT, .ids = &id, .count = 1}};
    SR_TRY(sr_refuse_narrowing(exchange, SR_NAMES("billingAttemptId", "once", "lineId", "quantity"),
                               "removes a discount from every line and order"));
    SR_TRY(sr_read_extent(exchange));
    SR_TRY(sr_query_id(&request.contract_id, exchange->query, "contractId"));
    SR_TRY(sr_query_text(&text, exchange->query, "discountId"));
    id = decoded_gid(text, exchange->pool);
    if (!id || !sr_text_starts_with(id, SR_GID_PREFIX))
        return sr_parameter_error(
            "discountId", "a discount id such as " SR_GID_PREFIX "SubscriptionManualDiscount/123",
            text, exchange->pool);
    return sr_apply_edit(&exchange->answer, &exchange->call, &request, exchange->pool);
}

static sr_error *read_one_off(sr_one_off *one_off, const sr_query *query)
{
    *one_off = (sr_one_off){.handle = "", .price = "", .members = ""};
    SR_TRY(sr_query_id(&one_off->contract_id, query, "contractId"));
    SR_TRY(sr_query_id(&one_off->attempt_id, query, "billingAttemptId"));
    return sr_query_id(&one_off->variant_id, query, "variantId");
}

sr_error *sr_handle_remove_one_off(sr_exchange *exchange)
{
    sr_one_off one_off;
    SR_TRY(read_one_off(&one_off, exchange->query));
    SR_TRY(sr_read_extent(exchange));
    return sr_remove_one_off(&exchange->answer, &exchange->call, &one_off, exchange->pool);
}

sr_error *sr_handle_add_one_off(sr_exchange *exchange)
{
    sr_one_off one_off;
    SR_TRY(read_one_off(&one_off, exchange->query));
    SR_TRY(
        sr_query_int(&one_off.quantity, exchange->query, "quantity", 1, SR_MAX_ONE_OFF_QUANTITY));
    SR_TRY(sr_query_text(&one_off.handle, exchange->query, "variantHandle"));
    if (strlen(one_off.handle) > MAX_HANDLE_BYTES)
        return sr_parameter_error("variantHandle", "at most 255 bytes", one_off.handle,
                                  exchange->pool);
    return sr_add_one_off(&exchange->answer, &exchange->call, &one_off, exchange->pool);
}

static sr_error *read_selector(sr_group_selector *selector, sr_exchange *exchange)
{
    const sr_query *query = exchange->query;
    SR_TRY(sr_refuse_narrowing(
        exchange,
        SR_NAMES("contractId", "customerId", "billingAttemptId", "quantity", "sellingPlanId"),
        "removes products from a whole group, for everyone"));
    SR_TRY(sr_query_id_list(&selector->ids.products, query, "productIds"));
    SR_TRY(sr_query_id_list(&selector->ids.variants, query, "variantIds"));
    SR_TRY(sr_query_optional_id(&selector->collection_id, query, "collectionId"));
    return sr_query_bool(&selector->selects_all, query, "deleteAllProductsAndVariants");
}

sr_error *sr_handle_remove_group_products(sr_exchange *exchange)
{
    sr_group_request request = {0};
    SR_TRY(sr_path_id(&request.group_id, exchange));
    SR_TRY(read_selector(&request.selector, exchange));
    return sr_remove_group_products(&exchange->answer, &exchange->call, &request, exchange->pool);
}

sr_error *sr_handle_remove_from_all_groups(sr_exchange *exchange)
{
    sr_group_selector selector = {0};
    SR_TRY(sr_refuse_narrowing(exchange, SR_NAMES("groupId", "groupIds", "id"),
                               "removes products from every group"));
    SR_TRY(read_selector(&selector, exchange));
    if (selector.collection_id || selector.selects_all)
        return sr_fail(exchange->pool, SR_INVALID_PARAMETER,
                       "The parameter %s needs a group's id in the path.",
                       selector.selects_all ? "deleteAllProductsAndVariants" : "collectionId");
    SR_TRY(sr_remove_from_all_groups(&exchange->answer, &exchange->call, selector.ids,
                                     exchange->pool));
    if (exchange->answer.status == HTTP_OK)
        exchange->content_type = "text/plain; charset=utf-8";
    return NULL;
}
