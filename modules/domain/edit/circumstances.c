#include "domain/edit/circumstances.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/line_identity.h"
#include "domain/contract/schedule.h"
#include "domain/pricing/money.h"
#include "domain/pricing/repricing.h"
#include "domain/pricing/stated_prices.h"

enum {
    MAX_WITNESSES = 3,
    MAX_START_LINES = 100,
    MARK_DIGITS = 8
};

const char *sr_address_mark(const sr_document *document, apr_pool_t *pool)
{
    const char *address = sr_text_fold(document->customer_email, pool);
    sr_digest digest = sr_sha256(address, strlen(address));
    return *address ? apr_pstrndup(pool, sr_digest_hex(&digest, pool), MARK_DIGITS) : "";
}

int sr_count_alike(const sr_contract *contract, const sr_line_kind *kinds, const sr_line *line,
                   const sr_line_kind *kind)
{
    int count = 0;
    for (int i = 0; i < contract->document->line_count; i++)
        count += !contract->state.line_is_removed[i] && kinds[i].is_one_time == kind->is_one_time &&
                 kinds[i].is_free == kind->is_free &&
                 sr_has_variant_of(&contract->document->lines[i], line);
    return count;
}

static void put_witnesses(sr_buffer *json, const sr_plan *plan)
{
    const sr_document *document = plan->after.document;
    sr_put_raw_member(json, "witnesses", "[");
    for (int i = 0, count = 0; i < document->line_count && count < MAX_WITNESSES; i++) {
        const sr_line *line = &document->lines[i];
        if (plan->after.state.line_is_removed[i] || !plan->kinds[i].is_recurring ||
            line->unit_price == 0)
            continue;
        count++;
        sr_put_separator(json);
        sr_put_char(json, '{');
        if (line->variant_id)
            sr_put_int_member(json, "variantId", line->variant_id);
        else
            sr_put_text_member(json, "id", line->id);
        sr_put_amount_member(json, "price", line->unit_price, document->currency);
        sr_put_int_member(json, "plan", line->selling_plan_id);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

static void put_discounts(sr_buffer *json, const sr_contract *after)
{
    sr_put_raw_member(json, "discounts", "[");
    for (int i = 0; i < after->document->discount_count; i++) {
        if (after->state.discounts[i].is_dropped)
            continue;
        sr_put_separator(json);
        sr_put_char(json, '{');
        sr_put_text_member(json, "id", after->document->discounts[i].id);
        sr_put_text_member(json, "title", after->document->discounts[i].title);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

static void put_lowered(sr_buffer *json, const sr_plan *plan)
{
    const sr_document *document = plan->after.document;
    const sr_line_price *by_rules = sr_rule_prices(&plan->after, false, json->pool);
    sr_put_raw_member(json, "lowered", "{");
    for (const sr_step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        if (step->quantity == 0)
            continue;
        sr_put_raw_member(json, document->lines[step->line].id, "{");
        sr_put_amount_member(json, "total", plan->after.state.prices[step->line].total,
                             document->currency);
        sr_put_amount_member(json, "byRules", by_rules[step->line].total, document->currency);
        sr_put_char(json, '}');
    }
    sr_put_char(json, '}');
}

static void put_gaps(sr_buffer *json, const sr_plan *plan)
{
    bool had_odd_box = false;
    sr_put_raw_member(json, "alike", "{");
    for (const sr_step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        if (step->line == SR_UNKNOWN)
            continue;
        const sr_line *line = &plan->before.document->lines[step->line];
        const sr_line_kind *kind = &plan->kinds[step->line];
        int count = step->quantity ? 0 : sr_count_alike(&plan->after, plan->kinds, line, kind);
        if (count > 0)
            sr_put_int_member(json, line->id, count);
        if (!kind->box || !kind->is_recurring)
            continue;
        int64_t total = sr_box_total(&plan->before, plan->kinds, kind->box);
        had_odd_box = had_odd_box || total < kind->box->min_count ||
                      (kind->box->max_count > 0 && total > kind->box->max_count);
    }
    sr_put_char(json, '}');
    if (had_odd_box)
        sr_put_bool_member(json, "hadOddBox", true);
}

/* A dead code goes with any edit, and does not return. */
static sr_contract without_dead_codes(sr_contract found, apr_pool_t *pool)
{
    sr_complete_prices(&found, pool);
    if (!sr_has_rejected_discount(&found))
        return found;
    sr_contract start = found;
    sr_discount_state *states = sr_own_discount_states(&start, pool);
    for (int i = 0; i < start.document->discount_count; i++)
        states[i].is_dropped = states[i].is_dropped || start.document->discounts[i].is_rejected;
    sr_reprice_after(&start, &found, pool, pool);
    return start;
}

static void put_first_discount(sr_buffer *json, const sr_contract *start, int index,
                               const int *places)
{
    const sr_discount *discount = &start->document->discounts[index];
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_text_member(json, "id", discount->id);
    sr_put_bool_member(json, "isSpent", discount->is_spent);
    sr_put_key(json, "value");
    sr_put_discount_value(json, discount, &start->state.discounts[index]);
    sr_put_raw_member(json, "covers", "[");
    for (int i = 0; i < discount->entitlement_count; i++) {
        int line = discount->entitlements[i].line;
        if (line == SR_UNKNOWN || start->state.line_is_removed[line])
            continue;
        sr_put_separator(json);
        sr_put_int(json, places[line]);
    }
    sr_put(json, "]}");
}

static void put_start(sr_buffer *json, const sr_plan *plan)
{
    const sr_document *document = plan->before.document;
    int places[MAX_START_LINES];
    if (document->line_count > MAX_START_LINES)
        return;
    bool is_stated = plan->after.state.price_source != SR_PRICES_BY_RULES;
    sr_contract start = is_stated ? without_dead_codes(plan->before, json->pool) : plan->before;
    sr_put(json, ",\"start\":{\"lines\":[");
    for (int i = 0, count = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (start.state.line_is_removed[i])
            continue;
        places[i] = count++;
        sr_put_separator(json);
        sr_put_char(json, '{');
        sr_put_text_member(json, "id", line->id);
        sr_put_int_member(json, "quantity", line->quantity);
        sr_put_amount_member(json, "price", line->unit_price, document->currency);
        if (is_stated) {
            sr_put_raw_member(json, "stated", "{");
            sr_put_price_members(json, document, line, &start.state.prices[i]);
            sr_put_char(json, '}');
        }
        sr_put_char(json, '}');
    }
    sr_put(json, "],\"discounts\":[");
    for (int i = 0; i < document->discount_count; i++) {
        if (!start.state.discounts[i].is_dropped && !document->discounts[i].is_rejected)
            put_first_discount(json, &start, i, places);
    }
    sr_put(json, "]}");
}

void sr_put_circumstances(sr_buffer *json, const sr_plan *plan)
{
    const sr_document *document = plan->before.document;
    sr_put_raw_member(json, "left", "{");
    sr_put_int_member(json, "deliveries", document->deliveries);
    sr_put_int_member(json, "period", sr_billing_days(document));
    sr_put_int_member(json, "billingAt", apr_time_sec(document->next_billing_at));
    if (!document->customer_id)
        sr_put_text_member(json, "address", sr_address_mark(document, json->pool));
    put_witnesses(json, plan);
    put_discounts(json, &plan->after);
    put_gaps(json, plan);
    put_start(json, plan);
    if (plan->kind == SR_EDIT_LOWER)
        put_lowered(json, plan);
    sr_put_char(json, '}');
}
