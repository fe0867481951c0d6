#include "domain/contract/overlay.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/derived_fields.h"
#include "domain/contract/overlay_parts.h"
#include "domain/pricing/money.h"
#include "domain/pricing/shipping.h"
#include "domain/pricing/stated_prices.h"

static int *match_lines(const sr_document *partial, const sr_document *stored, apr_pool_t *pool)
{
    int *matches = apr_palloc(pool, sizeof *matches * (size_t)partial->line_count);
    apr_hash_t *by_id = apr_hash_make(pool);
    for (int i = 0; i < stored->line_count; i++)
        apr_hash_set(by_id, stored->lines[i].id, APR_HASH_KEY_STRING, &stored->lines[i]);
    for (int i = 0; i < partial->line_count; i++) {
        const sr_line *line = apr_hash_get(by_id, partial->lines[i].id, APR_HASH_KEY_STRING);
        matches[i] = line ? (int)(line - stored->lines) : SR_UNKNOWN;
    }
    return matches;
}

/* The usual case of a nightly push, which then needs no JSON. */
static bool leaves_nothing_to_keep(const sr_overlay *work)
{
    const sr_document *partial = work->partial;
    const sr_document *document = work->stored->document;
    const sr_state *state = &work->stored->state;
    if (document->discount_count > 0 || *document->derived_members ||
        document->line_count != partial->line_count ||
        state->delivery_price != partial->delivery_price ||
        strcmp(document->delivery_price_json, partial->delivery_price_json) != 0 ||
        strcmp(document->members, partial->members) != 0)
        return false;
    for (int i = 0; i < partial->line_count; i++) {
        const sr_line *line = &partial->lines[i];
        if (work->stored_lines[i] != i || state->line_is_removed[i] ||
            !sr_line_price_equal(&state->prices[i], &line->imported_price) ||
            strcmp(document->lines[i].members, line->members) != 0)
            return false;
    }
    return true;
}

/* The stored contract with just the lines that the partial one has too. */
static sr_contract base_of(const sr_overlay *work)
{
    sr_contract base = *work->stored;
    const sr_document *document = base.document;
    bool *is_removed = sr_own_removed_flags(&base, work->pool);
    sr_line_price *prices =
        apr_pmemdup(work->pool, base.state.prices, sizeof *prices * (size_t)document->line_count);
    base.state.prices = prices;
    for (int i = 0; i < document->line_count; i++)
        is_removed[i] = true;
    for (int i = 0; i < work->partial->line_count; i++) {
        int line = work->stored_lines[i];
        if (line == SR_UNKNOWN)
            continue;
        is_removed[line] = false;
        if (work->stored->state.line_is_removed[line])
            prices[line] = document->lines[line].imported_price;
    }
    return base;
}

static bool has_more_than_stored(const sr_overlay *work)
{
    const sr_contract *stored = work->stored;
    for (int i = 0; i < work->partial->line_count; i++) {
        int line = work->stored_lines[i];
        if (line != SR_UNKNOWN &&
            (stored->state.line_is_removed[line] ||
             work->partial->lines[i].quantity > stored->document->lines[line].quantity))
            return true;
    }
    return false;
}

/* Where an edit of ours moved the delivery price and the lines are from before it, the price must
 * fit those lines again. It would otherwise pass for an agreed one, and never follow the rates. */
static void unwind_shipping(sr_document *whole, const sr_overlay *work)
{
    const sr_contract *stored = work->stored;
    if ((work->given & SR_GIVES_DELIVERY_PRICE) || stored->state.shipping_basis <= 0 ||
        stored->state.delivery_price == stored->document->delivery_price ||
        !has_more_than_stored(work))
        return;
    sr_contract contract = sr_contract_from_document(whole, work->pool);
    contract.state.shipping_basis = stored->state.shipping_basis;
    sr_shipping_follow(&contract,
                       &(sr_shipping){.rules = work->rules,
                                      .kinds = sr_line_kinds(whole, work->rules, work->pool)});
    if (contract.state.delivery_price == whole->delivery_price)
        return;
    sr_buffer *json = sr_buffer_make(work->pool, 63);
    whole->delivery_price = contract.state.delivery_price;
    sr_put_char(json, '{');
    sr_put_amount_member(json, "amount", whole->delivery_price, whole->currency);
    sr_put_text_member(json, "currencyCode", whole->currency);
    sr_put_char(json, '}');
    whole->delivery_price_json = json->data;
}

static void move_derived_fields(sr_document *whole, const sr_overlay *work)
{
    sr_buffer *members = sr_buffer_make(work->pool, 63);
    sr_put_derived_members(members, work->stored);
    json_t *fields = members->length ? sr_json_from_members(members->data, work->pool) : NULL;
    if (!fields)
        return;
    sr_contract contract = sr_contract_from_document(whole, work->pool);
    sr_derived_fields_move(fields, work->stored, &contract, work->pool);
    whole->derived_members = sr_json_members(fields, work->pool);
}

static sr_error *check_currency(const sr_overlay *work, const sr_contract *base)
{
    const sr_document *document = base->document;
    bool keeps_amounts = !(work->given & SR_GIVES_DELIVERY_PRICE) && base->state.delivery_price > 0;
    for (int i = 0; i < document->discount_count; i++)
        keeps_amounts |=
            !document->discounts[i].is_percentage && !base->state.discounts[i].is_dropped;
    if (!keeps_amounts || strcmp(document->currency, work->partial->currency) == 0)
        return NULL;
    return sr_fail(work->pool, SR_INVALID_BODY,
                   "its currency is now %s, and its stored delivery price or a discount is in %s; "
                   "give the whole contract as JSON",
                   work->partial->currency, document->currency);
}

sr_error *sr_overlay_document(sr_document **whole, sr_document *partial, uint64_t given,
                              const sr_contract *stored, const sr_rules *rules, apr_pool_t *pool)
{
    sr_contract present = *stored;
    sr_complete_prices(&present, pool);
    sr_overlay work = {
        partial, given, &present, rules, match_lines(partial, stored->document, pool), pool};
    *whole = partial;
    if (leaves_nothing_to_keep(&work))
        return NULL;
    json_t *json = NULL;
    json_t *news = NULL;
    sr_contract base = base_of(&work);
    sr_contract pushed = sr_contract_from_document(partial, pool);
    SR_TRY(check_currency(&work, &base));
    SR_TRY(sr_contract_to_json(&json, &base, pool));
    SR_TRY(sr_contract_to_json(&news, &pushed, pool));
    sr_overlay_header(json, news, &work);
    sr_overlay_lines(json, news, &base, &work);
    SR_TRY(sr_document_read_rounded(whole, json, rules->rounds_half_up, pool));
    (*whole)->billed_cycles = stored->document->billed_cycles;
    unwind_shipping(*whole, &work);
    move_derived_fields(*whole, &work);
    return NULL;
}
