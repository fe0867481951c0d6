#include "domain/pricing/pricing.h"

#include <stdlib.h>

typedef struct repricing {
    const sr_contract *contract;
    bool counts_rejected;
    sr_decimal unit;
    sr_line_price *prices;
    int *covered; /* the lines of the discount in hand */
    int covered_count;
    apr_pool_t *pool;
} repricing;

typedef struct part {
    int line;
    sr_decimal units;
    sr_decimal remainder;
} part;

static bool is_in_force(const sr_contract *contract, int discount)
{
    return !contract->state.discounts[discount].is_dropped &&
           !contract->document->discounts[discount].is_spent;
}

static bool applies_to_lines(const repricing *work, int discount)
{
    const sr_discount *terms = &work->contract->document->discounts[discount];
    return is_in_force(work->contract, discount) && !terms->targets_shipping &&
           (!terms->is_rejected || work->counts_rejected);
}

static void allocate(sr_line_price *price, int discount, sr_decimal amount)
{
    if (amount == 0)
        return;
    price->allocations[price->allocation_count++] = (sr_allocation){discount, 0, amount};
    price->total -= amount;
}

static sr_decimal percentage_of(const sr_document *document, sr_decimal base, sr_decimal percentage)
{
    sr_decimal unit = sr_decimal_unit(sr_currency_digits(document->currency));
    if (!document->rounds_half_up)
        return sr_decimal_share(base, percentage, unit);
    sr_decimal rounded = (sr_decimal_share(base, percentage, 1) + unit / 2) / unit * unit;
    /* A price finer than the currency must not become negative. */
    return sr_decimal_min(rounded, base / unit * unit);
}

static void apply_percentage(repricing *work, int discount, sr_decimal percentage)
{
    for (int i = 0; i < work->covered_count; i++) {
        sr_line_price *price = &work->prices[work->covered[i]];
        allocate(price, discount,
                 percentage_of(work->contract->document, price->total, percentage));
    }
}

static void apply_to_each_item(repricing *work, int discount, sr_decimal amount)
{
    for (int i = 0; i < work->covered_count; i++) {
        int line = work->covered[i];
        sr_line_price *price = &work->prices[line];
        allocate(price, discount,
                 sr_decimal_min(amount * work->contract->document->lines[line].quantity,
                                price->total / work->unit * work->unit));
    }
}

static int by_largest_remainder(const void *left_part, const void *right_part)
{
    const part *left = left_part;
    const part *right = right_part;
    if (left->remainder != right->remainder)
        return left->remainder > right->remainder ? -1 : 1;
    return left->line - right->line;
}

/* Counts in minor units, so that the parts add up exactly. */
static void apply_split(repricing *work, int discount, sr_decimal amount)
{
    part *parts = apr_palloc(work->pool, sizeof *parts * (size_t)work->covered_count);
    sr_decimal available = 0;
    for (int i = 0; i < work->covered_count; i++) {
        parts[i].line = work->covered[i];
        parts[i].units = work->prices[parts[i].line].total / work->unit;
        available += parts[i].units;
    }
    if (available == 0)
        return;
    sr_decimal wanted = sr_decimal_min(amount / work->unit, available);
    sr_decimal spare = wanted;
    for (int i = 0; i < work->covered_count; i++) {
        sr_decimal weighted = wanted * parts[i].units;
        parts[i].units = weighted / available;
        parts[i].remainder = weighted - parts[i].units * available;
        spare -= parts[i].units;
    }
    if (spare > 0)
        qsort(parts, (size_t)work->covered_count, sizeof *parts, by_largest_remainder);
    for (int i = 0; i < work->covered_count; i++)
        allocate(&work->prices[parts[i].line], discount,
                 (parts[i].units + (i < spare)) * work->unit);
}

static void apply_discount(repricing *work, int discount)
{
    const sr_discount *terms = &work->contract->document->discounts[discount];
    const sr_discount_state *state = &work->contract->state.discounts[discount];
    work->covered_count = sr_covered_lines(work->covered, work->contract, discount);
    if (state->is_resynced)
        apply_percentage(work, discount, state->percentage);
    else if (terms->is_percentage)
        apply_percentage(work, discount, terms->value);
    else if (terms->applies_on_each_item)
        apply_to_each_item(work, discount, terms->value);
    else
        apply_split(work, discount, terms->value);
}

/* Starts each line at its full price, with room for one allocation per discount covering it. */
static void start_prices(repricing *work)
{
    const sr_document *document = work->contract->document;
    size_t room_needed = 0;
    for (int discount = 0; discount < document->discount_count; discount++) {
        if (!applies_to_lines(work, discount))
            continue;
        int count = sr_covered_lines(work->covered, work->contract, discount);
        for (int i = 0; i < count; i++)
            work->prices[work->covered[i]].allocation_count++;
        room_needed += (size_t)count;
    }
    sr_allocation *room = apr_palloc(work->pool, sizeof *room * room_needed);
    for (int i = 0; i < document->line_count; i++) {
        int count = work->prices[i].allocation_count;
        work->prices[i] = (sr_line_price){sr_full_price(&document->lines[i]), 0, room};
        room += count;
    }
}

const sr_line_price *sr_rule_prices(const sr_contract *contract, bool counts_rejected,
                                    apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    repricing work = {
        .contract = contract,
        .counts_rejected = counts_rejected,
        .unit = sr_decimal_unit(sr_currency_digits(document->currency)),
        .prices = apr_pcalloc(pool, sizeof(sr_line_price) * (size_t)document->line_count),
        .covered = apr_palloc(pool, sizeof(int) * (size_t)document->line_count),
        .pool = pool,
    };
    start_prices(&work);
    for (int discount = 0; discount < document->discount_count; discount++) {
        if (applies_to_lines(&work, discount))
            apply_discount(&work, discount);
    }
    return work.prices;
}

void sr_reprice(sr_contract *contract, apr_pool_t *pool)
{
    contract->state.prices = sr_rule_prices(contract, false, pool);
    contract->state.price_source = SR_PRICES_BY_RULES;
}

bool sr_discount_is_split(const sr_contract *contract, int discount)
{
    const sr_discount *terms = &contract->document->discounts[discount];
    return !terms->is_percentage && !terms->applies_on_each_item &&
           !contract->state.discounts[discount].is_resynced;
}

sr_decimal sr_percentage_share(const sr_contract *contract, int discount, sr_decimal base)
{
    const sr_discount *terms = &contract->document->discounts[discount];
    const sr_discount_state *state = &contract->state.discounts[discount];
    if (!state->is_resynced && !terms->is_percentage)
        return -1;
    return percentage_of(contract->document, base,
                         state->is_resynced ? state->percentage : terms->value);
}

bool sr_has_rejected_discount(const sr_contract *contract)
{
    for (int i = 0; i < contract->document->discount_count; i++) {
        if (contract->document->discounts[i].is_rejected && is_in_force(contract, i))
            return true;
    }
    return false;
}

sr_totals sr_contract_totals(const sr_contract *contract)
{
    const sr_document *document = contract->document;
    sr_totals totals = {.delivery_price = contract->state.delivery_price};
    for (int i = 0; i < document->line_count; i++) {
        if (!contract->state.line_is_removed[i])
            totals.subtotal += contract->state.prices[i].total;
    }
    for (int i = 0; i < document->discount_count; i++) {
        const sr_discount *discount = &document->discounts[i];
        if (!discount->targets_shipping || !is_in_force(contract, i))
            continue;
        sr_decimal left = totals.delivery_price - totals.shipping_discount;
        totals.shipping_discount += discount->is_percentage
                                        ? percentage_of(document, left, discount->value)
                                        : sr_decimal_min(discount->value, left);
    }
    totals.total = totals.subtotal + totals.delivery_price - totals.shipping_discount;
    return totals;
}

bool sr_line_price_equal(const sr_line_price *left, const sr_line_price *right)
{
    if (left->total != right->total || left->allocation_count != right->allocation_count)
        return false;
    for (int i = 0; i < left->allocation_count; i++) {
        if (left->allocations[i].discount != right->allocations[i].discount ||
            left->allocations[i].origin != right->allocations[i].origin ||
            left->allocations[i].amount != right->allocations[i].amount)
            return false;
    }
    return true;
}

bool sr_prices_are(const sr_contract *contract, const sr_line_price *prices)
{
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!contract->state.line_is_removed[i] &&
            !sr_line_price_equal(&contract->state.prices[i], &prices[i]))
            return false;
    }
    return true;
}
