#include "domain/edit/taken.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/line_identity.h"
#include "domain/contract/quantities.h"
#include "domain/edit/circumstances.h"
#include "domain/pricing/money.h"
#include "domain/pricing/restored_prices.h"
#include "domain/pricing/stated_prices.h"

enum {
    DIGEST_DIGITS = 16
};

typedef struct taking {
    const sr_plan *plan;
    sr_contract before;
    sr_buffer *json;
    apr_pool_t *pool;
} taking;

static void put_figure(sr_buffer *text, sr_decimal figure)
{
    sr_put_decimal(text, figure, 0);
    sr_put_char(text, ' ');
}

const char *sr_pricing_digest(const sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    sr_buffer *text = sr_buffer_make(pool, 511);
    for (int i = 0; i < document->line_count; i++) {
        if (contract->state.line_is_removed[i])
            continue;
        put_figure(text, document->lines[i].variant_id);
        put_figure(text, document->lines[i].quantity);
        put_figure(text, document->lines[i].unit_price);
        put_figure(text, contract->state.prices[i].total);
    }
    for (int i = 0; i < document->discount_count; i++) {
        const sr_discount *discount = &document->discounts[i];
        const sr_discount_state *state = &contract->state.discounts[i];
        if (state->is_dropped)
            continue;
        sr_put_quoted(text, discount->title);
        put_figure(text, state->is_resynced ? state->percentage : discount->value);
        put_figure(text, discount->is_spent);
    }
    sr_digest digest = sr_sha256(text->data, text->length);
    return apr_pstrndup(pool, sr_digest_hex(&digest, pool), DIGEST_DIGITS);
}

static bool is_taken(const taking *work, int line)
{
    return !work->before.state.line_is_removed[line] &&
           work->plan->after.state.line_is_removed[line];
}

static bool is_one_time(const sr_plan *plan, int line)
{
    for (int i = 0; i < plan->step_count; i++) {
        if (plan->steps[i].line == line)
            return plan->steps[i].is_one_time;
    }
    return false;
}

static void open_element(sr_buffer *json, int place)
{
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_int_member(json, "place", place);
}

static void put_lowered(const taking *work, const sr_line_price *by_rules)
{
    const sr_document *document = work->before.document;
    sr_buffer *json = work->json;
    sr_put_raw_member(json, "lowered", "[");
    for (int i = 0; i < work->plan->step_count; i++) {
        const sr_step *step = &work->plan->steps[i];
        const sr_line *line = &document->lines[step->line];
        if (step->quantity == 0)
            continue;
        sr_put_separator(json);
        sr_put_char(json, '{');
        sr_put_text_member(json, "id", line->id);
        sr_put_text_member(json, "matchKey", sr_line_match_key(line, work->pool));
        sr_put_int_member(json, "from", line->quantity);
        sr_put_int_member(json, "to", step->quantity);
        sr_put_bool_member(json, "oneTime", step->is_one_time);
        sr_put_amount_member(json, "byRules", by_rules[step->line].total, document->currency);
        sr_put_key(json, "node");
        sr_put_line(json, document, step->line, &work->before.state.prices[step->line]);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
    if (strcmp(document->derived_members, work->plan->after.document->derived_members) != 0)
        sr_put_text_member(json, "derivedBefore", document->derived_members);
}

/* A stated price may still count a dead code. That goes with the edit, and must not come back as a
 * reduction that nothing explains. */
static const sr_line_price *nearest_rule_prices(const taking *work)
{
    const sr_contract *before = &work->before;
    const sr_line_price *without = sr_rule_prices(before, false, work->pool);
    if (!sr_has_rejected_discount(before))
        return without;
    const sr_line_price *with = sr_rule_prices(before, true, work->pool);
    sr_line_price *nearest =
        apr_palloc(work->pool, sizeof *nearest * (size_t)before->document->line_count);
    for (int i = 0; i < before->document->line_count; i++) {
        sr_decimal stated = before->state.prices[i].total;
        bool counts_it = sr_decimal_distance(with[i].total, stated) <
                         sr_decimal_distance(without[i].total, stated);
        nearest[i] = counts_it ? with[i] : without[i];
    }
    return nearest;
}

/* If the rules give every price, none needs to be kept. */
static void put_lines(const taking *work)
{
    const sr_document *document = work->before.document;
    const sr_line_price *prices = work->before.state.prices;
    bool is_by_rules = work->plan->after.state.price_source == SR_PRICES_BY_RULES;
    const sr_line_price *by_rules = is_by_rules ? prices : nearest_rule_prices(work);
    sr_buffer *json = work->json;
    sr_put_raw_member(json, "lines", "[");
    for (int i = 0, place = 0; i < document->line_count;
         place += !work->before.state.line_is_removed[i++]) {
        if (!is_taken(work, i))
            continue;
        open_element(json, place);
        sr_put_bool_member(json, "oneTime", is_one_time(work->plan, i));
        sr_put_int_member(json, "othersLeft",
                          sr_count_variant(&work->plan->after, &document->lines[i]));
        sr_put_amount_member(json, "byRules", by_rules[i].total, document->currency);
        sr_put_key(json, "node");
        sr_put_line(json, document, i, &prices[i]);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
    if (work->plan->kind == SR_EDIT_LOWER)
        put_lowered(work, by_rules);
    if (is_by_rules)
        return;
    const sr_contract *after = &work->plan->after;
    sr_decimal excess = sr_excess_over(&work->before, by_rules) -
                        sr_excess_over(after, sr_rule_prices(after, false, work->pool));
    if (excess != 0)
        sr_put_amount_member(json, excess > 0 ? "aboveRules" : "belowRules",
                             sr_decimal_distance(excess, 0), document->currency);
    sr_put_raw_member(json, "prices", "[");
    for (int i = 0; i < document->line_count; i++) {
        if (work->plan->after.state.line_is_removed[i] ||
            sr_line_price_equal(&prices[i], &work->plan->after.state.prices[i]))
            continue;
        sr_put_separator(json);
        sr_put_format(json, "{\"id\":\"%s\",", document->lines[i].id);
        sr_put_price_members(json, document, &document->lines[i], &prices[i]);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

/* With the match key of each line that stays, in case ids are renewed. */
static void put_dropped(const taking *work, int index)
{
    const sr_document *document = work->before.document;
    const sr_discount *discount = &document->discounts[index];
    sr_put_bool_member(work->json, "isSpent", discount->is_spent);
    sr_put_raw_member(work->json, "likenesses", "{");
    for (int i = 0; i < discount->entitlement_count; i++) {
        int line = discount->entitlements[i].line;
        if (line != SR_UNKNOWN && !work->plan->after.state.line_is_removed[line])
            sr_put_text_member(work->json, document->lines[line].id,
                               sr_line_match_key(&document->lines[line], work->pool));
    }
    sr_put(work->json, "},\"nodes\":[");
    sr_put_discount(work->json, &work->before, index);
    sr_put_char(work->json, ']');
}

static void put_discounts(const taking *work)
{
    const sr_document *document = work->before.document;
    sr_buffer *json = work->json;
    sr_buffer *covered = sr_buffer_make(work->pool, 127);
    sr_put_raw_member(json, "discounts", "[");
    for (int i = 0, place = -1; i < document->discount_count; i++) {
        const sr_discount *discount = &document->discounts[i];
        const sr_discount_state *before = &work->before.state.discounts[i];
        const sr_discount_state *after = &work->plan->after.state.discounts[i];
        bool is_changed =
            after->is_resynced != before->is_resynced || after->percentage != before->percentage;
        sr_buffer_clear(covered);
        for (int j = 0; j < discount->entitlement_count; j++) {
            int line = discount->entitlements[j].line;
            if (line != SR_UNKNOWN && is_taken(work, line))
                sr_put_format(covered, "%s\"%s\"", covered->length ? "," : "",
                              document->lines[line].id);
        }
        if (before->is_dropped || discount->is_rejected)
            continue;
        place++;
        if (!(after->is_dropped || is_changed || covered->length))
            continue;
        open_element(json, place);
        sr_put_text_member(json, "id", discount->id);
        sr_put_text_member(json, "title", discount->title);
        sr_put_format(json, ",\"lineIds\":[%s]", covered->data);
        if (after->is_dropped) {
            put_dropped(work, i);
        } else if (is_changed) {
            sr_put_key(json, "value");
            sr_put_discount_value(json, discount, before);
        }
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

const char *sr_taken_json(const sr_plan *plan, apr_pool_t *pool)
{
    taking work = {plan, plan->before, sr_buffer_make(pool, 2047), pool};
    const sr_document *document = plan->before.document;
    sr_complete_prices(&work.before, pool);
    sr_put_char(work.json, '{');
    sr_put_text_member(work.json, "status", document->status);
    sr_put_text_member(work.json, "currencyCode", document->currency);
    sr_put_int_member(work.json, "cycle", plan->before.cycle);
    sr_put_text_member(work.json, "digestAfter", sr_pricing_digest(&plan->after, pool));
    sr_put_bool_member(work.json, "hadDeadCode", sr_has_rejected_discount(&plan->before));
    sr_put_amount_member(work.json, "subtotalBefore", sr_contract_totals(&work.before).subtotal,
                         document->currency);
    sr_put_amount_member(work.json, "deliveryBefore", plan->before.state.delivery_price,
                         document->currency);
    sr_put_amount_member(work.json, "deliveryAfter", plan->after.state.delivery_price,
                         document->currency);
    if (sr_text_equal(plan->delivery_price_kept, "AGREED_PRICE"))
        sr_put_bool_member(work.json, "keptShipping", true);
    put_lines(&work);
    put_discounts(&work);
    sr_put_circumstances(work.json, plan);
    sr_put_char(work.json, '}');
    return work.json->data;
}

const sr_document *sr_document_before_lowering(const sr_document *document, const json_t *taken,
                                               apr_pool_t *pool)
{
    const json_t *lowered = sr_json_get(taken, "lowered");
    if (!lowered)
        return document;
    sr_document *before = apr_pmemdup(pool, document, sizeof *document);
    before->lines =
        apr_pmemdup(pool, document->lines, sizeof(sr_line) * (size_t)document->line_count);
    before->derived_members =
        sr_text_or(sr_json_text(taken, "derivedBefore"), document->derived_members);
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (lowered, i, element) {
        for (sr_line *line = before->lines; line < before->lines + before->line_count; line++) {
            if (sr_text_equal(line->id, sr_json_text(element, "id")))
                sr_line_set_quantity(line, sr_json_integer(element, "from", pool),
                                     sr_json_get(element, "node.quantity"), pool);
        }
    }
    return before;
}
