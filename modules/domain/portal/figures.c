#include "domain/portal/figures.h"

#include "base/text/text.h"
#include "domain/edit/discounts.h"
#include "domain/pricing/money.h"

void sr_put_titles(sr_buffer *json, const char *title, const char *variant_title)
{
    /* Shopify's name for the variant of a product that has only one. */
    bool is_only = sr_text_equal(variant_title, "Default Title");
    sr_put_text_member(json, "title", sr_text_or(title, NULL));
    sr_put_text_member(json, "variantTitle", is_only ? NULL : sr_text_or(variant_title, NULL));
}

static sr_decimal net_shipping(const sr_totals *totals)
{
    return totals->delivery_price - totals->shipping_discount;
}

static void open_totals(sr_buffer *json, const char *name, const sr_totals *totals,
                        const char *currency)
{
    sr_put_raw_member(json, name, "{");
    sr_put_amount_member(json, "subtotal", totals->subtotal, currency);
    sr_put_amount_member(json, "deliveryPrice", totals->delivery_price, currency);
    sr_put_amount_member(json, "shippingDiscount", totals->shipping_discount, currency);
    sr_put_amount_member(json, "shipping", net_shipping(totals), currency);
}

void sr_put_recurring_totals(sr_buffer *json, const char *name, const sr_contract *contract,
                             const sr_rules *rules)
{
    sr_totals totals = sr_contract_totals(contract);
    const sr_line_kind *kinds = sr_line_kinds(contract->document, rules, json->pool);
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!kinds[i].is_one_time || contract->state.line_is_removed[i])
            continue;
        totals.subtotal -= contract->state.prices[i].total;
        totals.total -= contract->state.prices[i].total;
    }
    open_totals(json, name, &totals, contract->document->currency);
    sr_put_amount_member(json, "total", totals.total, contract->document->currency);
    sr_put_char(json, '}');
}

void sr_put_order_totals(sr_buffer *json, const char *name, const sr_quote *quote)
{
    const char *currency = quote->contract->document->currency;
    open_totals(json, name, &quote->totals, currency);
    if (quote->has_unpriced_one_off) {
        sr_put(json, ",\"oneOffs\":null,\"total\":null}");
        return;
    }
    sr_put_amount_member(json, "oneOffs", quote->one_offs, currency);
    sr_put_amount_member(json, "total", quote->totals.total + quote->one_offs, currency);
    sr_put_char(json, '}');
}

/* Stated prices may still count a dead code. */
static bool is_in_force(const sr_contract *contract, int discount)
{
    const sr_document *document = contract->document;
    if (discount == SR_UNKNOWN || contract->state.discounts[discount].is_dropped ||
        document->discounts[discount].is_spent)
        return false;
    if (!document->discounts[discount].is_rejected)
        return true;
    for (int i = 0; i < document->line_count; i++) {
        const sr_line_price *price = &contract->state.prices[i];
        for (int j = 0; !contract->state.line_is_removed[i] && j < price->allocation_count; j++) {
            if (price->allocations[j].discount == discount && price->allocations[j].amount > 0)
                return true;
        }
    }
    return false;
}

/* NULL for an amount. */
static const char *percentage_of(const sr_contract *contract, int discount, apr_pool_t *pool)
{
    const sr_discount_state *state = &contract->state.discounts[discount];
    const sr_discount *found = &contract->document->discounts[discount];
    if (!state->is_resynced && !found->is_percentage)
        return NULL;
    return sr_decimal_text(state->is_resynced ? state->percentage : found->value, 0, pool);
}

/* That of a box's discount is a mark for programs. */
static void put_discount_title(sr_buffer *json, const sr_discount *discount)
{
    bool is_mark = sr_text_starts_with(discount->title, SR_BOX_DISCOUNT_PREFIX);
    sr_put_text_member(json, "title", is_mark ? NULL : sr_text_or(discount->title, NULL));
}

void sr_put_discounts_in_force(sr_buffer *json, const sr_contract *contract, const sr_rules *rules)
{
    sr_put_raw_member(json, "discounts", "[");
    for (int i = 0; i < contract->document->discount_count; i++) {
        const sr_discount *discount = &contract->document->discounts[i];
        if (!is_in_force(contract, i))
            continue;
        sr_put_separator(json);
        sr_put_char(json, '{');
        put_discount_title(json, discount);
        sr_put_text_member(json, "kind",
                           discount->targets_shipping                   ? "SHIPPING"
                           : sr_title_has_tiers(rules, discount->title) ? "TIER"
                                                                        : "OTHER");
        sr_put_text_member(json, "percentage", percentage_of(contract, i, json->pool));
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}

static void open_cause(sr_buffer *json, const char *code)
{
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_text_member(json, "code", code);
}

static void put_discount_cause(sr_buffer *json, const char *code, const sr_discount *discount,
                               const char *from, const char *to)
{
    open_cause(json, code);
    put_discount_title(json, discount);
    sr_put_text_member(json, "from", from);
    sr_put_text_member(json, "to", to);
    sr_put_char(json, '}');
}

static void put_discounts_lost(sr_buffer *json, const sr_contract *before, const sr_contract *after,
                               const sr_rules *rules)
{
    for (int i = 0; i < before->document->discount_count; i++) {
        const sr_discount *discount = &before->document->discounts[i];
        if (!is_in_force(before, i))
            continue;
        int later = sr_contract_find_discount(after, discount->id);
        const char *from = percentage_of(before, i, json->pool);
        if (!is_in_force(after, later)) {
            bool is_tier = sr_title_has_tiers(rules, discount->title);
            put_discount_cause(json, is_tier ? "TIER_LOST" : "DISCOUNT_LOST", discount, from, NULL);
            continue;
        }
        const char *to = percentage_of(after, later, json->pool);
        if ((from || to) && !sr_text_equal(from, to))
            put_discount_cause(json, "TIER_CHANGED", discount, from, to);
    }
}

static void put_discounts_gained(sr_buffer *json, const sr_contract *before,
                                 const sr_contract *after, const sr_rules *rules)
{
    for (int i = 0; i < after->document->discount_count; i++) {
        const sr_discount *discount = &after->document->discounts[i];
        if (is_in_force(after, i) &&
            !is_in_force(before, sr_contract_find_discount(before, discount->id)))
            put_discount_cause(json,
                               sr_title_has_tiers(rules, discount->title) ? "TIER_GAINED"
                                                                          : "DISCOUNT_GAINED",
                               discount, NULL, percentage_of(after, i, json->pool));
    }
}

void sr_put_why(sr_buffer *json, const sr_contract *before, const sr_contract *after,
                const sr_rules *rules)
{
    sr_totals totals[] = {sr_contract_totals(before), sr_contract_totals(after)};
    sr_decimal from = net_shipping(&totals[0]);
    sr_decimal to = net_shipping(&totals[1]);
    sr_put_raw_member(json, "why", "[");
    put_discounts_lost(json, before, after, rules);
    put_discounts_gained(json, before, after, rules);
    if (from != to) {
        open_cause(json, from == 0 ? "FREE_SHIPPING_LOST"
                         : to == 0 ? "FREE_SHIPPING_GAINED"
                                   : "SHIPPING_CHANGED");
        sr_put_amount_member(json, "from", from, before->document->currency);
        sr_put_amount_member(json, "to", to, before->document->currency);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
}
