#include "domain/edit/merging.h"

#include "base/text/text.h"

static void entitle(const sr_merging *work, json_t *discount, const char *id, const json_t *element)
{
    json_t *entitled = sr_json_get(discount, "entitledLines.lines.nodes");
    id = id ? sr_present_id(
                  work, id,
                  json_string_value(json_object_get(sr_json_get(element, "likenesses"), id)))
            : NULL;
    if (id && !sr_node_with(entitled, "id", id))
        json_array_append_new(entitled, json_pack("{ss}", "id", id));
}

static void rejoin(const sr_merging *work, json_t *discount, const json_t *element)
{
    const json_t *id = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(element, "lineIds"), i, id)
        entitle(work, discount, json_string_value(id), element);
}

/* `dropped` is the element of the removal that it went with, which may be a later one. */
static void bring_back(sr_merging *work, const json_t *element, const json_t *dropped)
{
    const json_t *old = json_array_get(sr_json_get(dropped, "nodes"), 0);
    json_t *node = sr_json_own(json_deep_copy(old), work->pool);
    const json_t *entitled = NULL;
    size_t i = 0;
    json_array_clear(sr_json_get(node, "entitledLines.lines.nodes"));
    json_array_foreach (sr_json_get(old, "entitledLines.lines.nodes"), i, entitled)
        entitle(work, node, sr_json_text(entitled, "id"), dropped);
    rejoin(work, node, element);
    bool covers_nothing = i > 0 &&
                          json_array_size(sr_json_get(node, "entitledLines.lines.nodes")) == 0 &&
                          !json_is_true(sr_json_get(node, "entitledLines.all"));
    if (json_is_true(sr_json_get(dropped, "isSpent")) || covers_nothing)
        sr_merge_leave_out(work);
    else
        sr_merge_node(work, "discounts.nodes", node, element);
}

/* It was there beside the one that is sought, whatever their titles. */
static bool is_known_as_another(const sr_merging *work, const char *id)
{
    const apr_array_header_t *returned = work->request->history->returned;
    for (int i = 0; i < returned->nelts; i++) {
        if (sr_node_with(sr_json_get(APR_ARRAY_IDX(returned, i, const json_t *), "discounts"), "id",
                         id))
            return true;
    }
    return sr_node_with(sr_json_get(work->request->taken, "left.discounts"), "id", id) ||
           apr_hash_get(work->back, id, APR_HASH_KEY_STRING);
}

/* A billing system may have given a discount a new id. Its title then finds it, unless that belongs
 * to two. */
static json_t *surviving_discount(const sr_merging *work, const json_t *element)
{
    const json_t *nodes = sr_json_get(work->json, "discounts.nodes");
    const char *title = sr_text_or(sr_json_text(element, "title"), NULL);
    json_t *found = sr_node_with(nodes, "id", sr_json_text(element, "id"));
    if (found || !title || (work->is_unchanged && sr_json_get(element, "nodes")))
        return found;
    json_t *node = NULL;
    size_t i = 0;
    int count = 0;
    json_array_foreach (nodes, i, node) {
        if (sr_text_equal(sr_json_text(node, "title"), title) &&
            !is_known_as_another(work, sr_json_text(node, "id"))) {
            found = node;
            count++;
        }
    }
    return count == 1 ? found : NULL;
}

/* For the removal of a discount by name, of which nothing has come back. */
static sr_error *why_not(const sr_merging *work, bool is_there, bool has_gained)
{
    if (is_there)
        return sr_fail(work->pool, SR_ALREADY_RESTORED, "The discount has come back since.");
    return sr_fail(
        work->pool, SR_UNDO_UNAVAILABLE, "%s",
        has_gained ? "The contract has gained another discount since, so this one does not return."
                   : "A discount that is used up or rejected, or whose lines have gone, is not "
                     "brought back.");
}

sr_error *sr_merge_discounts(sr_merging *work)
{
    const sr_restoring *request = work->request;
    bool has_gained =
        !request->is_undo && !request->is_by_job &&
        (sr_json_get(request->taken, "left") || !work->is_unchanged) &&
        sr_has_gained_discount(request->history, request->taken, &work->current, work->pool);
    bool is_there = false;
    const json_t *element = NULL;
    size_t i = 0;
    work->left_out = 0;
    json_array_foreach (sr_json_get(request->taken, "discounts"), i, element) {
        json_t *survivor = surviving_discount(work, element);
        const json_t *dropped =
            sr_json_get(element, "nodes") ? element : sr_dropped_later(request->history, element);
        bool was_pushed_back =
            dropped == element &&
            sr_was_pushed_back(request->history, sr_json_text(element, "id"), 0, work->pool);
        is_there = is_there || survivor || was_pushed_back;
        if (survivor)
            rejoin(work, survivor, element);
        else if (dropped && (has_gained || was_pushed_back))
            sr_merge_leave_out(work);
        else if (dropped)
            bring_back(work, element, dropped);
        if (survivor && work->is_unchanged && sr_json_get(element, "value"))
            json_object_set(survivor, "value", sr_json_get(element, "value"));
    }
    return apr_hash_count(work->back) + apr_hash_count(work->raised) > 0
               ? NULL
               : why_not(work, is_there, has_gained);
}
