#include "domain/portal/views.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/status.h"
#include "domain/portal/choices.h"
#include "domain/portal/effects.h"
#include "domain/portal/figures.h"
#include "domain/pricing/money.h"

void sr_put_id_member(sr_buffer *json, const char *name, int64_t id)
{
    sr_put_raw_member(json, name, "\"");
    sr_put_int(json, id);
    sr_put_char(json, '"');
}

static void open_element(sr_buffer *json)
{
    sr_put_separator(json);
    sr_put_char(json, '{');
}

/* The word's spelling in that list, so that free text does not pass for one. */
static const char *word_among(const char *const *words, const char *word, const char *otherwise)
{
    while (*words && strcasecmp(*words, word) != 0)
        words++;
    return *words ? *words : otherwise;
}

static void put_standing(sr_buffer *json, const sr_document *document)
{
    static const char *const STATUSES[] = {"ACTIVE",    "PAUSED",  "FAILED",
                                           "CANCELLED", "EXPIRED", NULL};
    static const char *const INTERVALS[] = {"DAY", "WEEK", "MONTH", "YEAR", NULL};
    sr_put_text_member(json, "status",
                       word_among(STATUSES, sr_text_or(document->status, "active"), "OTHER"));
    sr_put_text_member(json, "currencyCode", document->currency);
    sr_put_raw_member(json, "schedule", "{");
    sr_put_text_member(json, "interval", word_among(INTERVALS, document->billing_interval, NULL));
    sr_put_int_member(json, "count", document->billing_interval_count);
    sr_put_int_member(json, "deliveries", document->deliveries > 1 ? document->deliveries : 1);
    sr_put_char(json, '}');
}

static void put_shop(sr_buffer *json, const sr_rules *rules)
{
    sr_put_raw_member(json, "shop", "{");
    sr_put_text_member(json, "name", rules->shop_name);
    sr_put_text_member(json, "timeZone", rules->time_zone);
    sr_put_bool_member(json, "includesTaxes", rules->includes_taxes);
    sr_put_raw_member(json, "reasons", "[");
    for (int i = 0; i < rules->reasons.count; i++) {
        open_element(json);
        sr_put_text_member(json, "code", rules->reasons.reasons[i].code);
        sr_put_text_member(json, "label", rules->reasons.reasons[i].label);
        sr_put_char(json, '}');
    }
    sr_put(json, "]}");
}

static void put_offer(sr_buffer *json, unsigned offered)
{
    sr_put_raw_member(json, "may", "{");
    sr_put_bool_member(json, "reduce", offered & SR_EFFECT_REDUCE);
    sr_put_bool_member(json, "remove", offered & SR_EFFECT_REMOVE);
    sr_put_bool_member(json, "skip", offered & SR_EFFECT_SKIP);
    sr_put_bool_member(json, "restore", offered & SR_EFFECT_RESTORE);
    sr_put_char(json, '}');
}

static void put_lines(sr_buffer *json, const sr_subscription *subscription, apr_pool_t *pool)
{
    const sr_contract *contract = &subscription->contract;
    const sr_document *document = contract->document;
    const sr_line_kind *kinds = sr_line_kinds(document, subscription->rules, pool);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    sr_put_raw_member(json, "lines", "[");
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (contract->state.line_is_removed[i])
            continue;
        apr_pool_clear(iterpool);
        open_element(json);
        sr_put_text_member(json, "lineId", line->id);
        sr_put_titles(json, line->title, line->variant_title);
        sr_put_int_member(json, "quantity", line->quantity);
        sr_put_amount_member(json, "unitPrice", line->unit_price, document->currency);
        sr_put_amount_member(json, "price", contract->state.prices[i].total, document->currency);
        sr_put_int_member(json, "nextQuantity", sr_skipped_quantity(subscription->skips, line));
        sr_put_bool_member(json, "oneTime", kinds[i].is_one_time);
        sr_put_bool_member(json, "free", kinds[i].is_free);
        sr_put_line_limits(json, subscription, kinds, i);
        sr_put_line_choices(json, subscription, kinds, i, iterpool);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

static void put_one_off(sr_buffer *json, const sr_one_off *one_off,
                        const sr_subscription *subscription, apr_pool_t *pool)
{
    const sr_document *document = subscription->contract.document;
    const json_t *rest = sr_json_from_members(one_off->members, pool);
    const char *title = sr_text_or(sr_json_text(rest, "productTitle"), sr_json_text(rest, "title"));
    sr_decimal price = 0;
    open_element(json);
    sr_put_id_member(json, "id", one_off->id);
    sr_put_titles(json, sr_text_or(title, one_off->handle), sr_json_text(rest, "variantTitle"));
    sr_put_int_member(json, "quantity", one_off->quantity);
    if (sr_decimal_parse(&price, one_off->price))
        sr_put_amount_member(json, "price", price * one_off->quantity, document->currency);
    else
        sr_put_raw_member(json, "price", "null");
    sr_put_raw_member(json, "may", "{");
    sr_put_bool_member(
        json, "remove",
        !subscription->order.is_closed &&
            !sr_check_effects(document, SR_EFFECT_REMOVE, subscription->offered, pool));
    sr_put(json, "}}");
}

static sr_quote quote_of(const sr_subscription *subscription, const sr_contract *contract,
                         const sr_contract *less_skips, const sr_order *order, apr_pool_t *pool)
{
    sr_quote quote = sr_quote_order(contract, less_skips, order, pool);
    quote.has_unpriced_one_off = quote.has_unpriced_one_off || subscription->lacks_one_offs;
    return quote;
}

static void put_next_order(sr_buffer *json, const sr_subscription *subscription, apr_pool_t *pool)
{
    const sr_contract *contract = &subscription->contract;
    const sr_document *document = contract->document;
    const sr_order *order = &subscription->order;
    sr_skip_review review =
        sr_review_skips(contract, subscription->rules, subscription->skips, pool);
    sr_quote quote = quote_of(subscription, contract, &review.less_skips, order, pool);
    bool is_due = !sr_status_is_paused(document->status) && !sr_status_has_ended(document->status);
    sr_put_raw_member(json, "nextOrder", "{");
    sr_put_time_member(json, "billingDate", is_due ? sr_order_date(order, document) : 0);
    sr_put_bool_member(json, "closed", order->is_closed);
    sr_put_raw_member(json, "lines", "[");
    for (int i = 0; i < quote.line_count; i++) {
        open_element(json);
        sr_put_text_member(json, "lineId", quote.lines[i].line->id);
        sr_put_int_member(json, "quantity", quote.lines[i].quantity);
        sr_put_amount_member(json, "price", quote.lines[i].price, document->currency);
        sr_put_char(json, '}');
    }
    sr_put(json, "],\"oneOffs\":[");
    for (int i = 0; i < order->one_offs->nelts; i++)
        put_one_off(json, &APR_ARRAY_IDX(order->one_offs, i, sr_one_off), subscription, pool);
    sr_put_char(json, ']');
    sr_put_discounts_in_force(json, &review.less_skips, subscription->rules);
    sr_put_order_totals(json, "totals", &quote);
    sr_put_char(json, '}');
}

static void put_taken_lines(sr_buffer *json, const json_t *elements, apr_pool_t *pool)
{
    for (size_t i = 0; i < json_array_size(elements); i++) {
        const json_t *element = json_array_get(elements, i);
        open_element(json);
        sr_put_titles(json, sr_json_text(element, "node.title"),
                      sr_json_text(element, "node.variantTitle"));
        sr_put_int_member(json, "from", sr_json_integer(element, "node.quantity", pool));
        sr_put_int_member(json, "to", sr_json_integer(element, "to", pool));
        sr_put_char(json, '}');
    }
}

static void put_restorable(sr_buffer *json, const apr_array_header_t *removals, apr_pool_t *pool)
{
    sr_put_raw_member(json, "restorable", "[");
    for (int i = 0; i < removals->nelts; i++) {
        const sr_restorable *removal = &APR_ARRAY_IDX(removals, i, sr_restorable);
        open_element(json);
        sr_put_text_member(json, "id", removal->removal_id);
        sr_put_time_member(json, "at", removal->removed_at);
        sr_put_raw_member(json, "lines", "[");
        put_taken_lines(json, sr_json_get(removal->taken, "lines"), pool);
        put_taken_lines(json, sr_json_get(removal->taken, "lowered"), pool);
        sr_put(json, "]}");
    }
    sr_put_char(json, ']');
}

void sr_put_subscription(sr_buffer *json, const sr_subscription *subscription,
                         apr_pool_t *scratch_pool)
{
    const sr_contract *contract = &subscription->contract;
    open_element(json);
    sr_put_id_member(json, "id", contract->document->id);
    sr_put_text_member(json, "etag",
                       apr_psprintf(scratch_pool, "\"%" APR_INT64_T_FMT "\"", subscription->tag));
    put_standing(json, contract->document);
    put_shop(json, subscription->rules);
    sr_put_bool_member(json, "estimate", subscription->is_estimate);
    put_offer(json, subscription->offered);
    put_lines(json, subscription, scratch_pool);
    sr_put_discounts_in_force(json, contract, subscription->rules);
    sr_put_recurring_totals(json, "totals", contract, subscription->rules);
    put_next_order(json, subscription, scratch_pool);
    put_restorable(json, subscription->restorable, scratch_pool);
    sr_put_char(json, '}');
}

static sr_order order_without(sr_order order, const sr_one_off *gone, apr_pool_t *pool)
{
    apr_array_header_t *kept = apr_array_make(pool, order.one_offs->nelts, sizeof(sr_one_off));
    for (int i = 0; i < order.one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(order.one_offs, i, sr_one_off);
        if (!gone || !sr_one_off_matches(one_off, gone))
            APR_ARRAY_PUSH(kept, sr_one_off) = *one_off;
    }
    order.one_offs = kept;
    return order;
}

/* A skip of a line that goes has nothing left to tell. */
static void put_skips_ended(sr_buffer *json, const apr_array_header_t *ended,
                            const sr_contract *after)
{
    sr_put_raw_member(json, "skipsEnded", "[");
    for (int i = 0; i < ended->nelts; i++) {
        const sr_skip *skip = &APR_ARRAY_IDX(ended, i, sr_ended_skip).skip;
        if (sr_contract_find_line(after, skip->line_id) == SR_UNKNOWN)
            continue;
        open_element(json);
        sr_put_text_member(json, "lineId", skip->line_id);
        sr_put_titles(json, skip->title, skip->variant_title);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

void sr_put_preview(sr_buffer *json, const sr_subscription *subscription, sr_outcome outcome)
{
    apr_pool_t *pool = json->pool;
    const sr_rules *rules = subscription->rules;
    const sr_contract *before = &subscription->contract;
    const sr_contract *after = outcome.contract ? outcome.contract : before;
    sr_skip_review earlier = sr_review_skips(before, rules, subscription->skips, pool);
    sr_skip_review later = sr_review_skips(after, rules, subscription->skips, pool);
    const sr_contract *next_order = outcome.next_order ? outcome.next_order : &later.less_skips;
    sr_order order = order_without(subscription->order, outcome.one_off, pool);
    sr_quote quotes[] = {
        quote_of(subscription, before, &earlier.less_skips, &subscription->order, pool),
        quote_of(subscription, next_order, next_order, &order, pool)};
    sr_put_raw_member(json, "preview", "{");
    sr_put_bool_member(json, "estimate", subscription->is_estimate);
    sr_put_raw_member(json, "recurring", "{");
    sr_put_recurring_totals(json, "before", before, rules);
    sr_put_recurring_totals(json, "after", after, rules);
    sr_put_why(json, before, after, rules);
    sr_put(json, "},\"nextOrder\":{");
    sr_put_order_totals(json, "before", &quotes[0]);
    sr_put_order_totals(json, "after", &quotes[1]);
    sr_put_why(json, &earlier.less_skips, next_order, rules);
    sr_put_char(json, '}');
    put_skips_ended(json, later.ended, after);
    sr_put_char(json, '}');
}
