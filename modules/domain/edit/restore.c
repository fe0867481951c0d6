#include "domain/edit/restore.h"

#include <apr_strings.h>

#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/derived_fields.h"
#include "domain/contract/quantities.h"
#include "domain/edit/discounts.h"
#include "domain/edit/merging.h"
#include "domain/edit/taken.h"
#include "domain/pricing/money.h"
#include "domain/pricing/restored_prices.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/stated_prices.h"

/* False if a line cannot be found. */
static bool merge_prices(const sr_merging *work)
{
    const json_t *lines = sr_json_get(work->json, "lines.nodes");
    const json_t *prices = sr_json_get(work->request->taken, "prices");
    json_t *price = NULL;
    size_t i = 0;
    json_array_foreach (prices, i, price) {
        if (!sr_node_with(lines, "id", sr_json_text(price, "id")))
            return false;
    }
    json_array_foreach (prices, i, price)
        json_object_update(sr_node_with(lines, "id", sr_json_text(price, "id")), price);
    return true;
}

/* The merged document may have an earlier value. Only a percentage can have taken its place. */
static sr_discount_state state_before_merging(const sr_merging *work, const char *id)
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

static const json_t *element_of(apr_hash_t *elements, const sr_line *line)
{
    return apr_hash_get(elements, line->id, APR_HASH_KEY_STRING);
}

/* The merged contract without what came back. */
static sr_contract base_of(const sr_merging *work, const sr_contract *merged)
{
    const sr_document *document = merged->document;
    sr_contract base = *merged;
    bool *is_back = sr_own_removed_flags(&base, work->pool);
    sr_discount_state *states = sr_own_discount_states(&base, work->pool);
    int64_t *quantities = sr_quantities_of(document, work->pool);
    for (int i = 0; i < document->line_count; i++) {
        const json_t *lowered = element_of(work->raised, &document->lines[i]);
        is_back[i] = element_of(work->back, &document->lines[i]) != NULL;
        quantities[i] = lowered ? sr_json_integer(lowered, "to", work->pool) : quantities[i];
    }
    for (int i = 0; i < document->discount_count; i++)
        states[i] = state_before_merging(work, document->discounts[i].id);
    base.document = sr_document_with_quantities(document, quantities, work->pool);
    return base;
}

/* By how much a lowered line is to cost less than the rules say, once its units are back. If nobody
 * has repriced it, that is what it was before. */
static sr_error *reduction_of_raised(sr_decimal *reduction, const sr_merging *work,
                                     const sr_contract *base, int index, sr_decimal by_rules)
{
    const sr_line *line = &base->document->lines[index];
    const sr_line_price *price = &base->state.prices[index];
    const json_t *element = element_of(work->raised, line);
    const json_t *left = json_object_get(sr_json_get(work->request->taken, "left.lowered"),
                                         sr_json_text(element, "id"));
    const struct {
        const json_t *owner;
        const char *path;
    } places[] = {{element, "node.currentPrice"},
                  {element, "byRules"},
                  {element, "node.lineDiscountedPrice"},
                  {left, "byRules"},
                  {left, "total"}};
    sr_decimal then[SR_COUNT(places)];
    for (int i = 0; i < SR_COUNT(places); i++)
        SR_TRY(sr_field_money(&then[i], places[i].owner, places[i].path, base->document->currency,
                              SR_REQUIRED, work->pool));
    if (line->unit_price == then[0] && by_rules - price->total == then[3] - then[4])
        *reduction = then[1] - then[2];
    else
        *reduction =
            sr_reduction_at(sr_json_integer(element, "from", work->pool), base, index, by_rules);
    return NULL;
}

static sr_error *reprice(const sr_merging *work, sr_contract *merged, const sr_contract *base,
                         const sr_line_kind *kinds)
{
    const sr_document *document = merged->document;
    const json_t *taken = work->request->taken;
    /* Whether just what went comes back. Storage format 2 did not keep enough to tell. */
    bool is_comparable = work->is_whole && sr_json_get(taken, "left");
    const sr_line_price *by_rules = sr_rule_prices(base, false, work->pool);
    sr_decimal *by_rules_then =
        apr_pcalloc(work->pool, sizeof *by_rules_then * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        const json_t *element = element_of(work->back, &document->lines[i]);
        bool is_raised = element_of(work->raised, &document->lines[i]) != NULL;
        if (element)
            SR_TRY(sr_field_amount(&by_rules_then[i], element, "byRules", SR_REQUIRED, work->pool));
        if (is_raised) {
            SR_TRY(reduction_of_raised(&by_rules_then[i], work, base, i, by_rules[i].total));
            by_rules_then[i] += base->state.prices[i].total;
            sr_decimal unit_price = 0;
            SR_TRY(sr_field_money(&unit_price, element_of(work->raised, &document->lines[i]),
                                  "node.currentPrice", document->currency, SR_REQUIRED,
                                  work->pool));
            is_comparable = is_comparable && unit_price == document->lines[i].unit_price;
        }
        if ((element || is_raised) && !work->is_unchanged)
            sr_discounts_follow_tiers(merged, i, kinds, work->rules, base, work->pool);
    }
    if (!sr_json_get(taken, "prices") && sr_prices_are(base, by_rules)) {
        sr_reprice(merged, work->pool);
        return NULL;
    }
    sr_decimal above = 0;
    sr_decimal below = 0;
    SR_TRY(sr_field_amount(&above, taken, "aboveRules", SR_OPTIONAL, work->pool));
    SR_TRY(sr_field_amount(&below, taken, "belowRules", SR_OPTIONAL, work->pool));
    sr_move_restored_prices(merged, base, by_rules_then, work->pool);
    if (is_comparable)
        sr_balance_split_amounts(merged, base, above - below, work->pool);
    return NULL;
}

static sr_error *follow_with_shipping(const sr_merging *work, sr_contract *merged,
                                      const sr_line_kind *kinds)
{
    const json_t *taken = work->request->taken;
    sr_contract current = work->current;
    sr_shipping shipping = {.rules = work->rules,
                            .kinds = work->kinds,
                            .can_ask_for_quote = work->request->can_ask_for_quote};
    sr_decimal after = 0;
    sr_decimal subtotal = 0;
    SR_TRY(sr_field_amount(&after, taken, "deliveryAfter", SR_REQUIRED, work->pool));
    SR_TRY(sr_field_amount(&subtotal, taken, "subtotalBefore", SR_OPTIONAL, work->pool));
    bool is_as_before = work->is_unchanged && sr_contract_totals(merged).subtotal == subtotal;
    sr_shipping_decide(&current, &shipping);
    merged->state.shipping_basis = current.state.shipping_basis;
    if (work->request->is_undo || work->first ||
        (is_as_before && current.state.delivery_price == after)) {
        /* The rates may explain the earlier price, though they no longer explain the later one. */
        if (work->current.state.shipping_basis > 0)
            merged->state.shipping_basis = work->current.state.shipping_basis;
        return sr_field_amount(&merged->state.delivery_price, work->first ? work->first : taken,
                               "deliveryBefore", SR_REQUIRED, work->pool);
    }
    shipping.kinds = kinds;
    sr_shipping_follow(merged, &shipping);
    return NULL;
}

/* Writes the state into a document of its own. */
static sr_error *seal(sr_contract *sealed, const sr_merging *work, const sr_contract *merged,
                      const char *derived_members)
{
    json_t *json = NULL;
    json_t *derived = sr_json_from_members(derived_members, work->pool);
    sr_document *document = NULL;
    SR_TRY(sr_contract_to_json(&json, merged, work->pool));
    sr_derived_fields_move(derived, &work->current, merged, work->pool);
    json_object_update(json, derived);
    SR_TRY(sr_document_read_rounded(&document, json, merged->document->rounds_half_up, work->pool));
    *sealed = sr_contract_from_document(document, work->pool);
    sealed->cycle = work->current.cycle;
    sealed->state.shipping_basis = merged->state.shipping_basis;
    return NULL;
}

/* The customer may have filled the gap with something else, or given up the rest of the box. One
 * that was out of its bounds before may become so again. */
static sr_error *check_boxes(const sr_merging *work, const sr_contract *merged,
                             const sr_contract *base, const sr_line_kind *kinds)
{
    const json_t *left = sr_json_get(work->request->taken, "left");
    bool was_odd = !left || json_is_true(sr_json_get(left, "hadOddBox"));
    for (int i = 0; i < merged->document->line_count && !work->request->is_undo; i++) {
        const sr_box *box = kinds[i].box;
        if (!box || !kinds[i].is_recurring ||
            !(base->state.line_is_removed[i] ||
              element_of(work->raised, &merged->document->lines[i])))
            continue;
        int64_t total = sr_box_total(merged, kinds, box);
        bool is_above = box->max_count > 0 && total > box->max_count &&
                        !(was_odd && (work->is_unchanged || work->first));
        if (is_above || (total < box->min_count && !was_odd && sr_box_total(base, kinds, box) == 0))
            return sr_as_conflict(sr_fail(
                work->pool, is_above ? SR_BOX_ABOVE_MAXIMUM : SR_BOX_BELOW_MINIMUM,
                "The box \"%s\" would hold %" APR_INT64_T_FMT "; its %s is %" APR_INT64_T_FMT ".",
                sr_text_excerpt(box->ref, work->pool), total, is_above ? "maximum" : "minimum",
                is_above ? box->max_count : box->min_count));
    }
    return NULL;
}

static void mark_what_is_back(sr_restore_plan *plan, const sr_merging *work,
                              const sr_contract *base)
{
    const sr_document *sealed = plan->contract.document;
    bool *discount_is_back = apr_palloc(work->pool, sizeof(bool) * (size_t)sealed->discount_count);
    int64_t *raised_by = sr_quantities_of(sealed, work->pool);
    for (int i = 0; i < sealed->discount_count; i++)
        discount_is_back[i] =
            apr_hash_get(work->back, sealed->discounts[i].id, APR_HASH_KEY_STRING) != NULL;
    for (int i = 0; i < sealed->line_count; i++)
        raised_by[i] -= base->document->lines[i].quantity;
    plan->line_is_back = base->state.line_is_removed;
    plan->raised_by = raised_by;
    plan->discount_is_back = discount_is_back;
    plan->keeps_shipping = json_is_true(sr_json_get(work->request->taken, "keptShipping"));
}

static sr_error *price_and_seal(sr_restore_plan *plan, const sr_merging *work)
{
    const json_t *taken = work->request->taken;
    bool has_old_prices = !work->first && work->is_unchanged && work->is_whole &&
                          !json_is_true(sr_json_get(taken, "hadDeadCode")) && merge_prices(work) &&
                          sr_json_get(taken, "prices");
    const char *derived_members = sr_derived_fields_take(work->json, work->pool);
    sr_document *document = NULL;
    sr_error *error = sr_document_read_rounded(&document, work->json,
                                               work->current.document->rounds_half_up, work->pool);
    if (error && error->code == SR_INVALID_BODY)
        return sr_fail(work->pool, SR_UNDO_UNAVAILABLE,
                       "The contract could not be stored with it: %s", error->message);
    SR_TRY(error);
    sr_contract merged = sr_contract_from_document(document, work->pool);
    sr_contract base = base_of(work, &merged);
    const sr_line_kind *kinds = sr_line_kinds(document, work->rules, work->pool);
    SR_TRY(check_boxes(work, &merged, &base, kinds));
    if (work->first && !sr_json_get(work->first, "prices"))
        sr_reprice(&merged, work->pool);
    if (!work->first && !has_old_prices)
        SR_TRY(reprice(work, &merged, &base, kinds));
    SR_TRY(follow_with_shipping(work, &merged, kinds));
    merged.state.updated_at = sr_time_advance(work->current.state.updated_at, work->request->now);
    SR_TRY(seal(&plan->contract, work, &merged, derived_members));
    mark_what_is_back(plan, work, &base);
    return NULL;
}

sr_error *sr_plan_restore(sr_restore_plan *plan, const sr_contract *contract, const sr_rules *rules,
                          const sr_restoring *restoring, apr_pool_t *pool)
{
    sr_merging work = {.request = restoring,
                       .rules = rules,
                       .current = *contract,
                       .kinds = sr_line_kinds(contract->document, rules, pool),
                       .back = apr_hash_make(pool),
                       .raised = apr_hash_make(pool),
                       .renamed = apr_hash_make(pool),
                       .is_whole = true,
                       .pool = pool};
    sr_complete_prices(&work.current, pool);
    work.is_unchanged =
        restoring->is_undo || sr_text_equal(sr_json_text(restoring->taken, "digestAfter"),
                                            sr_pricing_digest(&work.current, pool));
    SR_TRY(sr_contract_to_json(&work.json, &work.current, pool));
    SR_TRY(sr_merge_lines(&work));
    SR_TRY(sr_merge_discounts(&work));
    sr_merge_start(&work);
    return price_and_seal(plan, &work);
}

const bool *sr_returning_lines(const sr_restore_plan *plan, apr_pool_t *pool)
{
    int count = plan->contract.document->line_count;
    bool *returns = apr_palloc(pool, sizeof *returns * (size_t)count);
    for (int i = 0; i < count; i++)
        returns[i] = plan->line_is_back[i] || plan->raised_by[i] > 0;
    return returns;
}
