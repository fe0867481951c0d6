/* Edits that are put back in another order than they were made each move prices by an estimate. So
 * that those cannot add up, the last to be put back returns the contract to what the first found.
 */
#include "domain/edit/merging.h"

#include "base/text/text.h"
#include "domain/edit/discounts.h"
#include "domain/pricing/money.h"

/* Copies of the merged lines, in their first order and at their first prices; NULL if they differ.
 */
static json_t *first_lines(const sr_merging *work, const json_t *start)
{
    const json_t *merged = sr_json_get(work->json, "lines.nodes");
    const char *currency = work->current.document->currency;
    json_t *lines = sr_json_own(json_array(), work->pool);
    const json_t *first = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(start, "lines"), i, first) {
        const json_t *node = sr_node_with(merged, "id", sr_json_text(first, "id"));
        sr_decimal then = 0;
        sr_decimal now = 0;
        if (sr_field_money(&now, node, "currentPrice", currency, SR_REQUIRED, work->pool) ||
            sr_field_money(&then, first, "price", currency, SR_REQUIRED, work->pool) ||
            now != then ||
            sr_json_integer(node, "quantity", work->pool) !=
                sr_json_integer(first, "quantity", work->pool))
            return NULL;
        json_array_append_new(lines, json_deep_copy(node));
        json_object_update(json_array_get(lines, i), sr_json_get(first, "stated"));
    }
    return i == json_array_size(merged) ? lines : NULL;
}

/* An earlier restore may have left it out, while it reached no tier. */
static const json_t *dropped_in_run(const sr_merging *work, const char *id)
{
    const apr_array_header_t *run = work->request->history->run;
    for (int i = 0; i < run->nelts; i++) {
        const json_t *element =
            sr_node_with(sr_json_get(APR_ARRAY_IDX(run, i, const json_t *), "discounts"), "id", id);
        if (sr_json_get(element, "nodes"))
            return json_array_get(sr_json_get(element, "nodes"), 0);
    }
    return NULL;
}

/* Only its tier can have been moved by the run. Anything else is someone else's doing. */
static bool is_as_at_first(const sr_merging *work, const json_t *node, const json_t *first)
{
    int index = sr_contract_find_discount(&work->current, sr_json_text(first, "id"));
    const sr_discount *now = index == SR_UNKNOWN ? NULL : &work->current.document->discounts[index];
    if (!node ||
        (now && (now->is_rejected || now->is_spent != json_is_true(sr_json_get(first, "isSpent")))))
        return false;
    return json_equal(sr_json_get(node, "value"), sr_json_get(first, "value")) ||
           sr_title_has_tiers(work->rules, sr_text_or(sr_json_text(node, "title"), ""));
}

static json_t *first_discounts(const sr_merging *work, const json_t *start)
{
    const json_t *merged = sr_json_get(work->json, "discounts.nodes");
    json_t *discounts = sr_json_own(json_array(), work->pool);
    const json_t *first = NULL;
    size_t i = 0;
    size_t found = 0;
    json_array_foreach (sr_json_get(start, "discounts"), i, first) {
        const char *id = sr_text_or(sr_json_text(first, "id"), "");
        const json_t *node = sr_node_with(merged, "id", id);
        found += node != NULL;
        if (!node && json_is_true(sr_json_get(first, "isSpent")))
            continue;
        node = node ? node : dropped_in_run(work, id);
        if (!is_as_at_first(work, node, first))
            return NULL;
        json_t *copy = json_deep_copy(node);
        json_t *entitled = sr_json_get(copy, "entitledLines.lines.nodes");
        const json_t *place = NULL;
        size_t j = 0;
        json_array_append_new(discounts, copy);
        json_object_set(copy, "value", sr_json_get(first, "value"));
        json_array_foreach (sr_json_get(first, "covers"), j, place) {
            const char *line = sr_json_text(
                json_array_get(sr_json_get(start, "lines"), (size_t)json_integer_value(place)),
                "id");
            if (!sr_node_with(entitled, "id", line))
                json_array_append_new(entitled, json_pack("{ss}", "id", line));
        }
    }
    return found == json_array_size(merged) ? discounts : NULL;
}

void sr_merge_start(sr_merging *work)
{
    const apr_array_header_t *run = work->request->history->run;
    const json_t *taken = run->nelts ? APR_ARRAY_IDX(run, run->nelts - 1, const json_t *) : NULL;
    const json_t *start = sr_json_get(taken, "left.start");
    json_t *lines = start ? first_lines(work, start) : NULL;
    json_t *discounts = lines ? first_discounts(work, start) : NULL;
    const json_t *node = NULL;
    size_t i = 0;
    if (!discounts)
        return;
    json_array_foreach (discounts, i, node) {
        if (sr_contract_find_discount(&work->current, sr_json_text(node, "id")) == SR_UNKNOWN)
            apr_hash_set(work->back, sr_json_text(node, "id"), APR_HASH_KEY_STRING, node);
    }
    json_object_set(sr_json_get(work->json, "lines"), "nodes", lines);
    json_object_set(sr_json_get(work->json, "discounts"), "nodes", discounts);
    work->first = taken;
}
