#include "domain/contract/contract_json.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "domain/contract/derived_fields.h"
#include "domain/pricing/money.h"

/* Writes element `index` between the two texts, or nothing at all if it is gone. */
typedef void element_writer(sr_buffer *buffer, const sr_contract *contract, int index,
                            const char *before, const char *after);

sr_buffer *sr_contract_buffer(const sr_contract *contract, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    size_t size = strlen(document->members) + 1024 + 512 * (size_t)document->discount_count;
    for (int i = 0; i < document->line_count; i++) {
        const sr_line *line = &document->lines[i];
        if (!contract->state.line_is_removed[i])
            size += strlen(line->members) + strlen(line->imported_price_json) + 160;
    }
    return sr_buffer_make(pool, size);
}

/* Ids were checked on import to need no escaping. */
static void open_with_id(sr_buffer *buffer, const char *id, const char *members)
{
    sr_put(buffer, "{\"id\":\"");
    sr_put(buffer, id);
    sr_put(buffer, "\",");
    sr_put(buffer, members);
}

/* As it came but for its amount, since we have no id to write. */
static void put_foreign_allocation(sr_buffer *buffer, const sr_document *document,
                                   const sr_allocation *allocation, const json_t *imported)
{
    json_t *json =
        json_array_get(sr_json_get(imported, "discountAllocations"), (size_t)allocation->origin);
    sr_decimal amount = 0;
    if (!sr_decimal_parse(&amount, sr_text_or(sr_json_text(json, "amount.amount"), "")) ||
        amount != allocation->amount)
        json_object_set_new(
            sr_json_get(json, "amount"), "amount",
            json_string(sr_decimal_text(allocation->amount, sr_currency_digits(document->currency),
                                        buffer->pool)));
    sr_put_json(buffer, json);
}

void sr_put_price_members(sr_buffer *buffer, const sr_document *document, const sr_line *line,
                          const sr_line_price *price)
{
    const json_t *imported = NULL;
    sr_put(buffer, "\"discountAllocations\":[");
    for (int i = 0; i < price->allocation_count; i++) {
        const sr_allocation *allocation = &price->allocations[i];
        sr_put_separator(buffer);
        if (allocation->discount < 0) {
            if (!imported)
                imported = sr_json_from_members(
                    apr_pstrcat(buffer->pool, line->imported_price_json, ",", NULL), buffer->pool);
            put_foreign_allocation(buffer, document, allocation, imported);
            continue;
        }
        sr_put_char(buffer, '{');
        sr_put_money_member(buffer, "amount", allocation->amount, document->currency);
        sr_put(buffer, ",\"discount\":{\"id\":\"");
        sr_put(buffer, document->discounts[allocation->discount].id);
        sr_put(buffer, "\"}}");
    }
    sr_put_char(buffer, ']');
    sr_put_money_member(buffer, "lineDiscountedPrice", price->total, document->currency);
}

void sr_put_line(sr_buffer *buffer, const sr_document *document, int line,
                 const sr_line_price *price)
{
    const sr_line *imported = &document->lines[line];
    open_with_id(buffer, imported->id, imported->members);
    if (sr_line_price_equal(price, &imported->imported_price))
        sr_put(buffer, imported->imported_price_json);
    else
        sr_put_price_members(buffer, document, imported, price);
    sr_put_char(buffer, '}');
}

static void put_line_element(sr_buffer *buffer, const sr_contract *contract, int index,
                             const char *before, const char *after)
{
    if (contract->state.line_is_removed[index])
        return;
    sr_put_separator(buffer);
    sr_put(buffer, before);
    sr_put_line(buffer, contract->document, index, &contract->state.prices[index]);
    sr_put(buffer, after);
}

void sr_put_discount_value(sr_buffer *buffer, const sr_discount *discount,
                           const sr_discount_state *state)
{
    if (!state->is_resynced) {
        sr_put(buffer, discount->value_json);
        return;
    }
    sr_put_char(buffer, '{');
    sr_put(buffer, discount->value_members);
    sr_put_key(buffer, "percentage");
    sr_put_decimal(buffer, state->percentage, 0);
    sr_put_char(buffer, '}');
}

static void put_entitled_lines(sr_buffer *buffer, const sr_discount *discount,
                               const sr_state *state)
{
    sr_put_raw_member(buffer, "entitledLines", "{");
    sr_put(buffer, discount->entitled_members);
    sr_put_raw_member(buffer, "lines", "{");
    sr_put(buffer, discount->entitled_connection_members);
    sr_put_raw_member(buffer, "nodes", "[");
    for (int i = 0; i < discount->entitlement_count; i++) {
        const sr_entitlement *entitlement = &discount->entitlements[i];
        if (entitlement->line != SR_UNKNOWN && state->line_is_removed[entitlement->line])
            continue;
        sr_put_separator(buffer);
        sr_put(buffer, entitlement->json);
    }
    sr_put(buffer, "]}}");
}

static void put_discount_element(sr_buffer *buffer, const sr_contract *contract, int index,
                                 const char *before, const char *after)
{
    const sr_discount *discount = &contract->document->discounts[index];
    if (contract->state.discounts[index].is_dropped)
        return;
    sr_put_separator(buffer);
    sr_put(buffer, before);
    open_with_id(buffer, discount->id, discount->members);
    sr_put_key(buffer, "value");
    sr_put_discount_value(buffer, discount, &contract->state.discounts[index]);
    put_entitled_lines(buffer, discount, &contract->state);
    sr_put_char(buffer, '}');
    sr_put(buffer, after);
}

void sr_put_discount(sr_buffer *buffer, const sr_contract *contract, int discount)
{
    put_discount_element(buffer, contract, discount, "", "");
}

static void put_connection(sr_buffer *buffer, const sr_contract *contract, const char *members,
                           int count, element_writer *put_element, bool emit_edges)
{
    sr_put_char(buffer, '{');
    sr_put(buffer, members);
    sr_put_raw_member(buffer, "nodes", "[");
    for (int i = 0; i < count; i++)
        put_element(buffer, contract, i, "", "");
    if (emit_edges) {
        sr_put(buffer, "],\"edges\":[");
        for (int i = 0; i < count; i++)
            put_element(buffer, contract, i, "{\"node\":", "}");
    }
    sr_put(buffer, "]}");
}

void sr_put_contract_open(sr_buffer *buffer, const sr_contract *contract, bool emit_edges)
{
    const sr_document *document = contract->document;
    const sr_state *state = &contract->state;
    sr_put(buffer, "{\"__typename\":\"SubscriptionContract\","
                   "\"get__typename\":\"SubscriptionContract\","
                   "\"id\":\"" SR_GID_PREFIX "SubscriptionContract/");
    sr_put_int(buffer, document->id);
    sr_put(buffer, "\",");
    sr_put(buffer, document->members);
    sr_put_derived_members(buffer, contract);
    if (state->updated_at == document->updated_at)
        sr_put_raw_member(buffer, "updatedAt", document->updated_at_json);
    else
        sr_put_text_member(buffer, "updatedAt",
                           sr_precise_time_text(state->updated_at, buffer->pool));
    if (state->delivery_price == document->delivery_price)
        sr_put_raw_member(buffer, "deliveryPrice", document->delivery_price_json);
    else
        sr_put_money_member(buffer, "deliveryPrice", state->delivery_price, document->currency);
    sr_put_key(buffer, "lines");
    put_connection(buffer, contract, document->lines_members, document->line_count,
                   put_line_element, emit_edges);
    sr_put_key(buffer, "discounts");
    put_connection(buffer, contract, document->discounts_members, document->discount_count,
                   put_discount_element, emit_edges);
}

void sr_put_contract(sr_buffer *buffer, const sr_contract *contract, bool emit_edges)
{
    sr_put_contract_open(buffer, contract, emit_edges);
    sr_put_char(buffer, '}');
}

sr_error *sr_contract_to_json(json_t **json, const sr_contract *contract, apr_pool_t *pool)
{
    sr_buffer *text = sr_contract_buffer(contract, pool);
    sr_put_contract(text, contract, false);
    return sr_json_parse(json, text->data, text->length, pool);
}

void sr_put_totals_member(sr_buffer *buffer, const char *name, const sr_totals *totals,
                          const char *currency)
{
    sr_put_raw_member(buffer, name, "{");
    sr_put_amount_member(buffer, "subtotal", totals->subtotal, currency);
    sr_put_amount_member(buffer, "deliveryPrice", totals->delivery_price, currency);
    sr_put_amount_member(buffer, "shippingDiscount", totals->shipping_discount, currency);
    sr_put_amount_member(buffer, "total", totals->total, currency);
    sr_put_char(buffer, '}');
}
