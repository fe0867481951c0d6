#include "backends/shopify/api/paging.h"

sr_error *sr_page_through(sr_pager *pager, json_t *connection, apr_pool_t *pool)
{
    const char *list_name = json_object_get(connection, "edges") ? "edges" : "nodes";
    json_t *elements = json_object_get(connection, list_name);
    const char *cursor = sr_next_cursor(connection);
    while (cursor && json_array_size(elements) <= pager->limit) {
        json_t *variables = json_deep_copy(pager->variables);
        json_object_set_new(variables, "after", json_string(cursor));
        sr_reply reply;
        SR_TRY(sr_shopify_call(&reply, pager->session, pager->operation, variables, SR_REPEATABLE,
                               pool));
        const json_t *page = pager->find_page ? pager->find_page(reply.result)
                                              : sr_json_get(reply.result, pager->field);
        pager->is_torn =
            pager->is_torn || !page ||
            (pager->revision_id &&
             !sr_text_equal(sr_json_text(reply.result, "revisionId"), pager->revision_id));
        if (pager->is_torn)
            return NULL;
        json_array_extend(elements, json_object_get(page, list_name));
        cursor = sr_next_cursor(page);
    }
    json_object_set_new(connection, "pageInfo", json_pack("{sb}", "hasNextPage", cursor != NULL));
    return NULL;
}

sr_error *sr_page_from_start(json_t **connection, sr_pager *pager, apr_pool_t *pool)
{
    sr_reply reply;
    SR_TRY(sr_shopify_call(&reply, pager->session, pager->operation,
                           json_deep_copy(pager->variables), SR_REPEATABLE, pool));
    *connection = sr_json_get(reply.result, pager->field);
    return sr_page_through(pager, *connection, pool);
}
