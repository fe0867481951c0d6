#include "domain/edit/restore.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/derived_fields.h"
#include "domain/contract/line_identity.h"
#include "domain/edit/discounts.h"
#include "domain/edit/taken.h"
#include "domain/pricing/restored_prices.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/stated_prices.h"

typedef struct merging {
    const sr_restoring *request;
    const sr_rules *rules;
    sr_contract current;
    json_t *json;      /* the contract, into which things are put back */
    apr_hash_t *back;  /* from the id of each of those to its element of `taken` */
    bool is_unchanged; /* in all that bears on prices */
    bool is_whole;     /* everything that went is back */
    int left_out;      /* of the list in hand, so far */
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
    size_t place = (size_t)(sr_json_integer(element, "place", work->pool) - work->left_out);
    json_array_insert_new(nodes, place < json_array_size(nodes) ? place : json_array_size(nodes),
                          json_deep_copy(node));
    apr_hash_set(work->back, sr_text_or(sr_json_text(node, "id"), ""), APR_HASH_KEY_STRING,
                 element);
}

static void leave_out(merging *work)
{
    work->is_whole = false;
    work->left_out++;
}

/* A line that matched by its SKU may have had a twin of the same variant that stayed. */
static bool has_again(const merging *work, const json_t *element)
{
    const json_t *node = sr_json_get(element, "node");
    sr_line line = {.sku = sr_text_or(sr_json_text(node, "sku"), ""),
                    .title = sr_text_or(sr_json_text(node, "title"), "")};
    if (sr_field_id(&line.variant_id, node, "variantId", "ProductVariant", SR_OPTIONAL, work->pool))
        line.variant_id = 0;
    return sr_contract_find_line(&work->current, sr_text_or(sr_json_text(node, "id"), "")) !=
               SR_UNKNOWN ||
           sr_count_variant(&work->current, &line) >
               sr_json_integer(element, "othersLeft", work->pool);
}

static const char *merge_lines(merging *work)
{
    const json_t *taken = work->request->taken;
    bool was_billed = work->current.cycle > sr_json_integer(taken, "cycle", work->pool);
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(taken, "lines"), i, element) {
        if (was_billed && json_is_true(sr_json_get(element, "oneTime")))
            leave_out(work);
        else if (!work->request->is_undo && has_again(work, element))
            return "HAS_VARIANT_AGAIN";
        else
            insert_node(work, "lines.nodes", sr_json_get(element, "node"), element);
    }
    return i > 0 && apr_hash_count(work->back) == 0 ? "ALREADY_BILLED" : NULL;
}

/* The id that the line has now, or NULL. */
static const char *present_id(const merging *work, const char *id, const json_t *element)
{
    const sr_document *document = work->current.document;
    const char *match_key =
        json_string_value(json_object_get(sr_json_get(element, "likenesses"), id));
    if (node_with(sr_json_get(work->json, "lines.nodes"), "id", id))
        return id;
    for (int i = 0; match_key && i < document->line_count; i++) {
        if (!work->current.state.line_is_removed[i] &&
            strcmp(sr_line_match_key(&document->lines[i], work->pool), match_key) == 0)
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
        leave_out(work);
    else
        insert_node(work, "discounts.nodes", node, element);
}

/* A billing system may have given a discount a new id. Its title then finds it, unless that belongs
 * to two. */
static json_t *surviving_discount(const merging *work, const json_t *element)
{
    const json_t *nodes = sr_json_get(work->json, "discounts.nodes");
    const char *title = sr_text_or(sr_json_text(element, "title"), NULL);
    json_t *found = node_with(nodes, "id", sr_json_text(element, "id"));
    if (found || !title || (work->is_unchanged && sr_json_get(element, "nodes")))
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
    json_array_foreach (sr_json_get(work->request->taken, "discounts"), i, element) {
        json_t *survivor = surviving_discount(work, element);
        const json_t *id = NULL;
        size_t j = 0;
        if (!survivor && sr_json_get(element, "nodes"))
            bring_back(work, element);
        if (!survivor)
            continue;
        json_array_foreach (sr_json_get(element, "lineIds"), j, id)
            entitle(work, survivor, json_string_value(id), element);
        if (work->is_unchanged && sr_json_get(element, "value"))
            json_object_set(survivor, "value", sr_json_get(element, "value"));
    }
}

/* False if a line cannot be found. */
static bool merge_prices(const merging *work)
{
    const json_t *lines = sr_json_get(work->json, "lines.nodes");
    const json_t *prices = sr_json_get(work->request->taken, "prices");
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

/* The merged document may have an earlier value. Only a percentage can have taken its place. */
static sr_discount_state state_before_merging(const merging *work, const char *id)
{
    int index = sr_contract_find_discount(&work->current, id);
    if (index == SR_UNKNOWN)
        return (sr_discount_state){.is_dropped = true};
    const sr_discount *discount = &work->current.document->discounts[index];
    const sr_discount_state *state = &work->current.state.discounts[index];
    return state->is_resynced ? *state
                              : (sr_discount_state){.is_resynced = discount->is_percentage,
                                                    .percentage = discount->value};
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
        states[i] = state_before_merging(work, document->discounts[i].id);
    return base;
}

static sr_error *reprice(const merging *work, sr_contract *merged, const sr_contract *base,
                         const sr_line_kind *kinds)
{
    const sr_document *document = merged->document;
    sr_decimal *by_rules_then =
        apr_pcalloc(work->pool, sizeof *by_rules_then * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        const json_t *element =
            apr_hash_get(work->back, document->lines[i].id, APR_HASH_KEY_STRING);
        if (element)
            SR_TRY(sr_field_amount(&by_rules_then[i], element, "byRules", SR_REQUIRED, work->pool));
        if (element && !work->is_unchanged)
            sr_discounts_follow_tiers(merged, i, kinds, work->rules, base, work->pool);
    }
    if (!sr_json_get(work->request->taken, "prices") &&
        sr_prices_are(base, sr_rule_prices(base, false, work->pool)))
        sr_reprice(merged, work->pool);
    else
        sr_move_restored_prices(merged, base, by_rules_then, work->pool);
    return NULL;
}

static sr_error *follow_with_shipping(const merging *work, sr_contract *merged,
                                      const sr_line_kind *kinds)
{
    const json_t *taken = work->request->taken;
    sr_contract current = work->current;
    sr_shipping shipping = {work->rules, sr_line_kinds(current.document, work->rules, work->pool),
                            work->request->can_ask_for_quote, false};
    sr_decimal after = 0;
    sr_decimal subtotal = 0;
    SR_TRY(sr_field_amount(&after, taken, "deliveryAfter", SR_REQUIRED, work->pool));
    SR_TRY(sr_field_amount(&subtotal, taken, "subtotalBefore", SR_OPTIONAL, work->pool));
    bool is_as_before = work->is_unchanged && sr_contract_totals(merged).subtotal == subtotal;
    sr_shipping_decide(&current, &shipping);
    merged->state.shipping_basis = current.state.shipping_basis;
    if (work->request->is_undo || (is_as_before && current.state.delivery_price == after)) {
        /* The rates may explain the earlier price, though they no longer explain the later one. */
        if (work->current.state.shipping_basis > 0)
            merged->state.shipping_basis = work->current.state.shipping_basis;
        return sr_field_amount(&merged->state.delivery_price, taken, "deliveryBefore", SR_REQUIRED,
                               work->pool);
    }
    shipping.kinds = kinds;
    sr_shipping_follow(merged, &shipping);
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
    sealed->state.shipping_basis = merged->state.shipping_basis;
    return NULL;
}

/* The customer may have filled the gap with something else. */
static bool overfills_a_box(const sr_contract *merged, const sr_contract *base,
                            const sr_line_kind *kinds)
{
    for (int i = 0; i < merged->document->line_count; i++) {
        const sr_box *box = kinds[i].box;
        if (base->state.line_is_removed[i] && box && kinds[i].is_recurring && box->max_count > 0 &&
            sr_box_total(merged, kinds, box) > box->max_count)
            return true;
    }
    return false;
}

static sr_error *price_and_seal(sr_restore_plan *plan, const merging *work)
{
    const json_t *taken = work->request->taken;
    bool has_old_prices = work->is_unchanged && work->is_whole &&
                          !json_is_true(sr_json_get(taken, "hadDeadCode")) && merge_prices(work) &&
                          sr_json_get(taken, "prices");
    const char *derived_members = sr_derived_fields_take(work->json, work->pool);
    sr_document *document = NULL;
    SR_TRY(sr_document_read(&document, work->json, work->pool));
    sr_contract merged = sr_contract_from_document(document, work->pool);
    sr_contract base = base_of(work, &merged);
    const sr_line_kind *kinds = sr_line_kinds(document, work->rules, work->pool);
    if (!work->is_unchanged && overfills_a_box(&merged, &base, kinds)) {
        plan->obstacle = "BOX_ABOVE_MAXIMUM";
        return NULL;
    }
    if (!has_old_prices)
        SR_TRY(reprice(work, &merged, &base, kinds));
    SR_TRY(follow_with_shipping(work, &merged, kinds));
    merged.state.updated_at = sr_time_advance(work->current.state.updated_at, work->request->now);
    SR_TRY(seal(&plan->contract, work, &merged, derived_members));

    const sr_document *sealed = plan->contract.document;
    bool *discount_is_back = apr_palloc(work->pool, sizeof(bool) * (size_t)sealed->discount_count);
    for (int i = 0; i < sealed->discount_count; i++)
        discount_is_back[i] =
            apr_hash_get(work->back, sealed->discounts[i].id, APR_HASH_KEY_STRING) != NULL;
    plan->line_is_back = base.state.line_is_removed;
    plan->discount_is_back = discount_is_back;
    return NULL;
}

sr_error *sr_plan_restore(sr_restore_plan *plan, const sr_contract *contract, const sr_rules *rules,
                          const sr_restoring *restoring, apr_pool_t *pool)
{
    const json_t *taken = restoring->taken;
    merging work = {.request = restoring,
                    .rules = rules,
                    .current = *contract,
                    .back = apr_hash_make(pool),
                    .is_whole = true,
                    .pool = pool};
    *plan = (sr_restore_plan){0};
    sr_complete_prices(&work.current, pool);
    work.is_unchanged = restoring->is_undo || sr_text_equal(sr_json_text(taken, "digestAfter"),
                                                            sr_pricing_digest(&work.current, pool));
    SR_TRY(sr_contract_to_json(&work.json, &work.current, pool));
    plan->obstacle = merge_lines(&work);
    if (plan->obstacle)
        return NULL;
    work.left_out = 0;
    merge_discounts(&work);
    return price_and_seal(plan, &work);
}
