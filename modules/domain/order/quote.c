#include "domain/order/quote.h"

#include "base/id.h"
#include "base/text/text.h"
#include "domain/contract/status.h"
#include "domain/pricing/money.h"

static void quote_lines(sr_quote *quote, const sr_contract *less_skips, apr_pool_t *pool)
{
    const sr_document *document = quote->contract->document;
    quote->lines = apr_pcalloc(pool, sizeof *quote->lines * (size_t)document->line_count);
    for (int i = 0; i < document->line_count; i++) {
        if (quote->contract->state.line_is_removed[i])
            continue;
        sr_quoted_line *quoted = &quote->lines[quote->line_count++];
        quoted->line = &document->lines[i];
        if (less_skips->state.line_is_removed[i])
            continue;
        quoted->quantity = less_skips->document->lines[i].quantity;
        quoted->price = less_skips->state.prices[i].total;
    }
}

sr_quote sr_quote_order(const sr_contract *contract, const sr_contract *less_skips,
                        const sr_order *order, apr_pool_t *pool)
{
    sr_quote quote = {
        .contract = contract, .order = order, .totals = sr_contract_totals(less_skips)};
    quote_lines(&quote, less_skips, pool);
    sr_decimal total = quote.totals.total;
    for (int i = 0; order->one_offs && i < order->one_offs->nelts; i++) {
        const sr_one_off *one_off = &APR_ARRAY_IDX(order->one_offs, i, sr_one_off);
        sr_decimal price = 0;
        if (!sr_decimal_parse(&price, one_off->price) ||
            __builtin_add_overflow(total, price * one_off->quantity, &total))
            quote.has_unpriced_one_off = true;
    }
    quote.one_offs = quote.has_unpriced_one_off ? 0 : total - quote.totals.total;
    return quote;
}

static void put_line(sr_buffer *buffer, const sr_quoted_line *quoted, const char *currency)
{
    const sr_line *line = quoted->line;
    sr_put_separator(buffer);
    sr_put_char(buffer, '{');
    sr_put_text_member(buffer, "lineId", line->id);
    sr_put_text_member(buffer, "title", sr_text_or(line->title, NULL));
    sr_put_raw_member(buffer, "variantId",
                      line->variant_id ? "\"" SR_GID_PREFIX "ProductVariant/" : "null");
    if (line->variant_id) {
        sr_put_int(buffer, line->variant_id);
        sr_put_char(buffer, '"');
    }
    sr_put_text_member(buffer, "sku", sr_text_or(line->sku, NULL));
    sr_put_int_member(buffer, "quantity", quoted->quantity);
    sr_put_int_member(buffer, "contractQuantity", line->quantity);
    sr_put_amount_member(buffer, "price", quoted->price, currency);
    sr_put_char(buffer, '}');
}

static void put_if_priced(sr_buffer *buffer, const char *name, const sr_quote *quote,
                          sr_decimal beside_one_offs)
{
    if (quote->has_unpriced_one_off)
        sr_put_raw_member(buffer, name, "null");
    else
        sr_put_amount_member(buffer, name, beside_one_offs + quote->one_offs,
                             quote->contract->document->currency);
}

static void put_totals(sr_buffer *buffer, const sr_quote *quote)
{
    const char *currency = quote->contract->document->currency;
    sr_put_raw_member(buffer, "totals", "{");
    sr_put_amount_member(buffer, "subtotal", quote->totals.subtotal, currency);
    put_if_priced(buffer, "oneOffs", quote, 0);
    sr_put_amount_member(buffer, "deliveryPrice", quote->totals.delivery_price, currency);
    sr_put_amount_member(buffer, "shippingDiscount", quote->totals.shipping_discount, currency);
    put_if_priced(buffer, "total", quote, quote->totals.total);
    sr_put_char(buffer, '}');
}

void sr_put_quote(sr_buffer *buffer, const sr_quote *quote, const char *shop, const char *order_key)
{
    const sr_document *document = quote->contract->document;
    const apr_array_header_t *one_offs = quote->order->one_offs;
    bool is_due = !sr_status_is_paused(document->status) && !sr_status_has_ended(document->status);
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "contractId", document->id);
    sr_put_int_member(buffer, "cycle", quote->contract->cycle);
    sr_put_text_member(buffer, "orderKey", order_key);
    sr_put_time_member(buffer, "billingDate", is_due ? sr_order_date(quote->order, document) : 0);
    sr_put_text_member(buffer, "currencyCode", document->currency);
    sr_put_raw_member(buffer, "lines", "[");
    for (int i = 0; i < quote->line_count; i++)
        put_line(buffer, &quote->lines[i], document->currency);
    sr_put(buffer, "],\"oneOffs\":[");
    for (int i = 0; one_offs && i < one_offs->nelts; i++) {
        sr_put_separator(buffer);
        sr_put_one_off(buffer, &APR_ARRAY_IDX(one_offs, i, sr_one_off), shop);
    }
    sr_put_char(buffer, ']');
    put_totals(buffer, quote);
    sr_put_char(buffer, '}');
}
