#include "domain/shop/rules.h"

#include "base/id.h"
#include "base/text/text.h"

static const sr_box *find_box(const sr_rules *rules, const char *ref)
{
    for (int i = 0; i < rules->box_count; i++) {
        if (sr_text_equal_folded(rules->boxes[i].ref, ref))
            return &rules->boxes[i];
    }
    return NULL;
}

static sr_line_kind line_kind(const sr_line *line, const sr_document *document,
                              const sr_rules *rules)
{
    sr_line_kind kind = {0};
    for (int i = 0; i < line->attribute_count; i++) {
        const char *key = line->attributes[i].key;
        const char *value = line->attributes[i].value;
        if (!*value)
            continue;
        if (strcmp(key, rules->one_time_key) == 0) {
            kind.is_one_time = strcasecmp(value, "true") == 0;
        } else if (strcmp(key, rules->free_key) == 0) {
            kind.is_free = strcasecmp(value, "true") == 0;
        } else if (strcmp(key, rules->box_key) == 0) {
            kind.box_ref = value;
            kind.box = find_box(rules, value);
        } else if (strcmp(key, rules->min_cycles_key) == 0) {
            kind.has_unreadable_commitment = !sr_count_parse(&kind.min_cycles, value);
        } else if (strcmp(key, rules->min_quantity_key) == 0 &&
                   !sr_count_parse(&kind.min_quantity, value)) {
            kind.min_quantity = 0;
        }
    }
    kind.is_recurring = !kind.is_one_time && !kind.is_free;
    for (int i = 0; i < rules->add_on_count && !kind.is_add_on; i++)
        kind.is_add_on = rules->add_on_product_ids[i] == line->product_id;
    if (kind.is_recurring && rules->freeze_until_min_cycles &&
        document->min_cycles > kind.min_cycles)
        kind.min_cycles = document->min_cycles;
    return kind;
}

const sr_line_kind *sr_line_kinds(const sr_document *document, const sr_rules *rules,
                                  apr_pool_t *pool)
{
    sr_line_kind *kinds = apr_palloc(pool, sizeof *kinds * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++)
        kinds[i] = line_kind(&document->lines[i], document, rules);
    return kinds;
}

int64_t sr_box_total(const sr_contract *contract, const sr_line_kind *kinds, const sr_box *box)
{
    int64_t total = 0;
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!contract->state.line_is_removed[i] && kinds[i].is_recurring && kinds[i].box == box)
            total += contract->document->lines[i].quantity;
    }
    return total;
}

const sr_tier *sr_tier_reached(const sr_tiers *tiers, int64_t quantity)
{
    const sr_tier *best = NULL;
    for (const sr_tier *tier = tiers->tiers; tier < tiers->tiers + tiers->count; tier++) {
        if (tier->min_quantity <= quantity && (!best || tier->min_quantity > best->min_quantity))
            best = tier;
    }
    return best;
}

const sr_tiers *sr_product_discount_tiers(const sr_rules *rules, const char *title)
{
    for (int i = 0; i < rules->product_discount_count; i++) {
        if (strcmp(rules->product_discounts[i].title, title) == 0)
            return &rules->product_discounts[i].tiers;
    }
    return NULL;
}

const sr_shipping_rate *sr_shipping_rate_for(const sr_rules *rules, const char *currency,
                                             sr_decimal subtotal)
{
    const sr_shipping_rate *best = NULL;
    for (int i = 0; i < rules->shipping_rate_count; i++) {
        const sr_shipping_rate *rate = &rules->shipping_rates[i];
        if (rate->min_subtotal <= subtotal && strcmp(rate->currency, currency) == 0 &&
            (!best || rate->min_subtotal > best->min_subtotal))
            best = rate;
    }
    return best;
}

static bool has_tiers_of(const sr_tiers *tiers, const sr_tiers *wanted)
{
    for (int i = 0; i < wanted->count; i++) {
        const sr_tier *found = tiers ? sr_tier_reached(tiers, wanted->tiers[i].min_quantity) : NULL;
        if (!found || found->percentage != wanted->tiers[i].percentage)
            return false;
    }
    return true;
}

/* Order and spelling do not count. */
static bool has_prices_of(const sr_rules *rules, const sr_rules *wanted)
{
    for (int i = 0; i < wanted->box_count; i++) {
        const sr_box *box = find_box(rules, wanted->boxes[i].ref);
        if (!has_tiers_of(box ? &box->tiers : NULL, &wanted->boxes[i].tiers))
            return false;
    }
    for (int i = 0; i < wanted->product_discount_count; i++) {
        const sr_product_discount *discount = &wanted->product_discounts[i];
        const sr_tiers *tiers = sr_product_discount_tiers(rules, discount->title);
        if (!tiers || !has_tiers_of(tiers, &discount->tiers))
            return false;
    }
    for (int i = 0; wanted->shipping_mode != SR_SHIPPING_NEVER && i < wanted->shipping_rate_count;
         i++) {
        const sr_shipping_rate *rate = &wanted->shipping_rates[i];
        const sr_shipping_rate *found =
            sr_shipping_rate_for(rules, rate->currency, rate->min_subtotal);
        if (!found || found->price != rate->price)
            return false;
    }
    return true;
}

bool sr_rules_price_alike(const sr_rules *left, const sr_rules *right)
{
    return left->shipping_mode == right->shipping_mode &&
           left->rounds_half_up == right->rounds_half_up &&
           strcmp(left->one_time_key, right->one_time_key) == 0 &&
           strcmp(left->free_key, right->free_key) == 0 &&
           strcmp(left->box_key, right->box_key) == 0 && has_prices_of(left, right) &&
           has_prices_of(right, left);
}
