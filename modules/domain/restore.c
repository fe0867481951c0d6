#include "domain/restore.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/fields.h"
#include "base/text.h"
#include "base/timestamp.h"
#include "domain/contract_json.h"
#include "domain/contract_read.h"
#include "domain/derived_fields.h"
#include "domain/line_identity.h"
#include "domain/restored_prices.h"
#include "domain/stated_prices.h"

typedef struct merging {
    const json_t *taken;
    apr_time_t now;
    sr_contract current;
    json_t *json;     /* the contract, into which things are put back */
    apr_hash_t *back; /* from the id of each of those to its element of `taken` */
    bool is_whole;    /* everything that went is back */
    apr_pool_t *pool;
} merging;

static json_t *node_with(const json_t *nodes, const char *name, const char *value)
{
    json_t *node = NULL;
    size_t i = 0;
    json_array_foreach (nodes, i, node) {
        if (sr_text_equal(sr_json_text(node, name), value))
            return node;
    }
    return NULL;
}

static void insert_node(const merging *work, const char *list, const json_t *node,
                        const json_t *element)
{
    json_t *nodes = sr_json_get(work->json, list);
    size_t place = (size_t)sr_json_integer(element, "place", work->pool);
    json_array_insert_new(nodes, place < json_array_size(nodes) ? place : json_array_size(nodes),
                          json_deep_copy(node));
    apr_hash_set(work->back, sr_text_or(sr_json_text(node, "id"), ""), APR_HASH_KEY_STRING,
                 element);
}

static void merge_lines(const merging *work)
{
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(work->taken, "lines"), i, element)
        insert_node(work, "lines.nodes", sr_json_get(element, "node"), element);
}

/* The id that the line has now, or NULL. */
static const char *present_id(const merging *work, const char *id, const json_t *element)
{
    const sr_document *document = work->current.document;
    const char *likeness =
        json_string_value(json_object_get(sr_json_get(element, "likenesses"), id));
    if (node_with(sr_json_get(work->json, "lines.nodes"), "id", id))
        return id;
    for (int i = 0; likeness && i < document->line_count; i++) {
        if (!work->current.state.line_is_removed[i] &&
            strcmp(sr_line_likeness(&document->lines[i], work->pool), likeness) == 0)
            return document->lines[i].id;
    }
    return NULL;
}

static void entitle(const merging *work, json_t *discount, const char *id, const json_t *element)
{
    json_t *entitled = sr_json_get(discount, "entitledLines.lines.nodes");
    id = id ? present_id(work, id, element) : NULL;
    if (id && !node_with(entitled, "id", id))
        json_array_append_new(entitled, json_pack("{ss}", "id", id));
}

static void bring_back(merging *work, const json_t *element)
{
    const json_t *old = json_array_get(sr_json_get(element, "nodes"), 0);
    json_t *node = sr_json_own(json_deep_copy(old), work->pool);
    const json_t *entitled = NULL;
    size_t i = 0;
    json_array_clear(sr_json_get(node, "entitledLines.lines.nodes"));
    json_array_foreach (sr_json_get(old, "entitledLines.lines.nodes"), i, entitled)
        entitle(work, node, sr_json_text(entitled, "id"), element);
    bool covers_nothing = i > 0 &&
                          json_array_size(sr_json_get(node, "entitledLines.lines.nodes")) == 0 &&
                          !json_is_true(sr_json_get(node, "entitledLines.all"));
    if (json_is_true(sr_json_get(element, "isSpent")) || covers_nothing)
        work->is_whole = false;
    else
        insert_node(work, "discounts.nodes", node, element);
}

/* A commit may have given a discount a new id. Its title then finds it, unless that belongs
 * to two. */
static json_t *surviving_discount(const merging *work, const json_t *element)
{
    const json_t *nodes = sr_json_get(work->json, "discounts.nodes");
    const char *title = sr_text_or(sr_json_text(element, "title"), NULL);
    json_t *found = node_with(nodes, "id", sr_json_text(element, "id"));
    if (found || !title || sr_json_get(element, "nodes"))
        return found;
    json_t *node = NULL;
    size_t i = 0;
    int count = 0;
    json_array_foreach (nodes, i, node) {
        if (sr_text_equal(sr_json_text(node, "title"), title) &&
            !apr_hash_get(work->back, sr_json_text(node, "id"), APR_HASH_KEY_STRING)) {
            found = node;
            count++;
        }
    }
    return count == 1 ? found : NULL;
}

static void merge_discounts(merging *work)
{
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(work->taken, "discounts"), i, element) {
        json_t *survivor = surviving_discount(work, element);
        const json_t *id = NULL;
        size_t j = 0;
        if (!survivor && sr_json_get(element, "nodes"))
            bring_back(work, element);
        if (!survivor)
            continue;
        json_array_foreach (sr_json_get(element, "lineIds"), j, id)
            entitle(work, survivor, json_string_value(id), element);
        if (sr_json_get(element, "value"))
            json_object_set(survivor, "value", sr_json_get(element, "value"));
    }
}

/* False if a line cannot be found. */
static bool merge_prices(const merging *work)
{
    const json_t *lines = sr_json_get(work->json, "lines.nodes");
    const json_t *prices = sr_json_get(work->taken, "prices");
    json_t *price = NULL;
    size_t i = 0;
    json_array_foreach (prices, i, price) {
        if (!node_with(lines, "id", sr_json_text(price, "id")))
            return false;
    }
    json_array_foreach (prices, i, price)
        json_object_update(node_with(lines, "id", sr_json_text(price, "id")), price);
    return true;
}

/* The merged contract without what came back. */
static sr_contract base_of(const merging *work, const sr_contract *merged)
{
    const sr_document *document = merged->document;
    sr_contract base = *merged;
    bool *is_back = sr_own_removed_flags(&base, work->pool);
    sr_discount_state *states = sr_own_discount_states(&base, work->pool);
    for (int i = 0; i < document->line_count; i++)
        is_back[i] = apr_hash_get(work->back, document->lines[i].id, APR_HASH_KEY_STRING) != NULL;
    for (int i = 0; i < document->discount_count; i++)
        states[i].is_dropped =
            apr_hash_get(work->back, document->discounts[i].id, APR_HASH_KEY_STRING) != NULL;
    return base;
}

static sr_error *reprice(const merging *work, sr_contract *merged, const sr_contract *base)
{
    const sr_document *document = merged->document;
    sr_decimal *by_rules_then =
        apr_pcalloc(work->pool, sizeof *by_rules_then * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        const json_t *element =
            apr_hash_get(work->back, document->lines[i].id, APR_HASH_KEY_STRING);
        if (element)
            SR_TRY(sr_field_amount(&by_rules_then[i], element, "byRules", SR_REQUIRED, work->pool));
    }
    if (!sr_json_get(work->taken, "prices") &&
        sr_prices_are(base, sr_rule_prices(base, false, work->pool)))
        sr_reprice(merged, work->pool);
    else
        sr_move_restored_prices(merged, base, by_rules_then, work->pool);
    return NULL;
}

/* Writes the state into a document of its own. */
static sr_error *seal(sr_contract *sealed, const merging *work, const sr_contract *merged,
                      const char *derived_members)
{
    json_t *json = NULL;
    json_t *derived = sr_json_from_members(derived_members, work->pool);
    sr_document *document = NULL;
    SR_TRY(sr_contract_to_json(&json, merged, work->pool));
    sr_derived_fields_move(derived, &work->current, merged, work->pool);
    json_object_update(json, derived);
    SR_TRY(sr_document_read(&document, json, work->pool));
    *sealed = sr_contract_from_document(document, work->pool);
    sealed->cycle = work->current.cycle;
    return NULL;
}

static sr_error *price_and_seal(sr_restoration *restoration, const merging *work)
{
    const json_t *taken = work->taken;
    bool has_old_prices = work->is_whole && !json_is_true(sr_json_get(taken, "hadDeadCode")) &&
                          merge_prices(work) && sr_json_get(taken, "prices");
    const char *derived_members = sr_derived_fields_take(work->json, work->pool);
    sr_document *document = NULL;
    SR_TRY(sr_document_read(&document, work->json, work->pool));
    sr_contract merged = sr_contract_from_document(document, work->pool);
    sr_contract base = base_of(work, &merged);
    if (!has_old_prices)
        SR_TRY(reprice(work, &merged, &base));
    SR_TRY(sr_field_amount(&merged.state.delivery_price, taken, "deliveryBefore", SR_REQUIRED,
                           work->pool));
    merged.state.updated_at = sr_time_advance(work->current.state.updated_at, work->now);

    bool *discount_is_back =
        apr_palloc(work->pool, sizeof(bool) * (size_t)document->discount_count);
    for (int i = 0; i < document->discount_count; i++)
        discount_is_back[i] = base.state.discounts[i].is_dropped;
    restoration->line_is_back = base.state.line_is_removed;
    restoration->discount_is_back = discount_is_back;
    return seal(&restoration->contract, work, &merged, derived_members);
}

sr_error *sr_plan_restore(sr_restoration *restoration, const sr_contract *contract,
                          const json_t *taken, apr_time_t now, apr_pool_t *pool)
{
    merging work = {.taken = taken,
                    .now = now,
                    .current = *contract,
                    .back = apr_hash_make(pool),
                    .is_whole = true,
                    .pool = pool};
    sr_complete_prices(&work.current, pool);
    SR_TRY(sr_contract_to_json(&work.json, &work.current, pool));
    merge_lines(&work);
    merge_discounts(&work);
    return price_and_seal(restoration, &work);
}
