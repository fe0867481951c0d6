#include "domain/edit/merging.h"

#include "base/text/text.h"
#include "domain/contract/line_identity.h"

json_t *sr_node_with(const json_t *nodes, const char *name, const char *value)
{
    json_t *node = NULL;
    size_t i = 0;
    json_array_foreach (nodes, i, node) {
        if (sr_text_equal(sr_json_text(node, name), value))
            return node;
    }
    return NULL;
}

void sr_merge_node(sr_merging *work, const char *list, const json_t *node, const json_t *element)
{
    json_t *nodes = sr_json_get(work->json, list);
    size_t place = (size_t)(sr_json_integer(element, "place", work->pool) - work->left_out);
    json_array_insert_new(nodes, place < json_array_size(nodes) ? place : json_array_size(nodes),
                          json_deep_copy(node));
    apr_hash_set(work->back, sr_text_or(sr_json_text(node, "id"), ""), APR_HASH_KEY_STRING,
                 element);
}

void sr_merge_leave_out(sr_merging *work)
{
    work->is_whole = false;
    work->left_out++;
}

const char *sr_present_id(const sr_merging *work, const char *id, const char *match_key)
{
    const sr_document *document = work->current.document;
    const char *renamed = apr_hash_get(work->renamed, id, APR_HASH_KEY_STRING);
    if (renamed || sr_node_with(sr_json_get(work->json, "lines.nodes"), "id", id))
        return renamed ? renamed : id;
    for (int i = 0; match_key && i < document->line_count; i++) {
        if (!work->current.state.line_is_removed[i] &&
            strcmp(sr_line_match_key(&document->lines[i], work->pool), match_key) == 0)
            return document->lines[i].id;
    }
    return NULL;
}
