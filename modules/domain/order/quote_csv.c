#include "domain/order/quote_csv.h"

#include "base/id.h"
#include "base/text/csv_cell.h"
#include "base/time/timestamp.h"

#define HEADER                                                                                     \
    "kind,contractId,cycle,orderKey,billingDate,currencyCode,lineId,title,variantId,sku,quantity," \
    "contractQuantity,price,subtotal,oneOffs,deliveryPrice,shippingDiscount,total"

/* What all rows of an order share. */
typedef struct frame {
    const char *before;
    const char *after;
    int digits;
    apr_pool_t *pool;
} frame;

typedef struct item {
    const char *kind;
    const char *line_id;
    const char *title;
    int64_t variant_id;
    const char *sku;
    int64_t quantity;
    int64_t contract_quantity;
    const sr_decimal *price; /* NULL if it is not known */
} item;

void sr_put_quote_csv_header(sr_buffer *csv)
{
    sr_put(csv, HEADER "\r\n");
}

void sr_put_quote_csv_end(sr_buffer *csv)
{
    sr_put(csv, "end");
    for (const char *comma = strchr(HEADER, ','); comma; comma = strchr(comma + 1, ','))
        sr_put_char(csv, ',');
    sr_put(csv, "\r\n");
}

static void put_amount(sr_buffer *csv, const sr_decimal *amount, int digits)
{
    sr_put_char(csv, ',');
    if (amount)
        sr_put_decimal(csv, *amount, digits);
}

static void put_count(sr_buffer *csv, int64_t count)
{
    sr_put_char(csv, ',');
    sr_put_int(csv, count);
}

static frame frame_of(const sr_quote *quote, const char *order_key, apr_pool_t *pool)
{
    const sr_document *document = quote->contract->document;
    int digits = sr_currency_digits(document->currency);
    sr_decimal total = quote->totals.total + quote->one_offs;
    sr_buffer *before = sr_buffer_make(pool, 127);
    sr_buffer *after = sr_buffer_make(pool, 63);
    put_count(before, document->id);
    put_count(before, quote->contract->cycle);
    sr_put_csv_cell(before, order_key, pool);
    sr_put_char(before, ',');
    sr_put_time(before, sr_order_date(quote->order, document));
    sr_put_csv_cell(before, document->currency, pool);
    put_amount(after, &quote->totals.subtotal, digits);
    put_amount(after, quote->has_unpriced_one_off ? NULL : &quote->one_offs, digits);
    put_amount(after, &quote->totals.delivery_price, digits);
    put_amount(after, &quote->totals.shipping_discount, digits);
    put_amount(after, quote->has_unpriced_one_off ? NULL : &total, digits);
    sr_put(after, "\r\n");
    return (frame){before->data, after->data, digits, pool};
}

static void put_row(sr_buffer *csv, const frame *order, item row)
{
    sr_put(csv, row.kind);
    sr_put(csv, order->before);
    sr_put_csv_cell(csv, row.line_id, order->pool);
    sr_put_csv_cell(csv, row.title, order->pool);
    sr_put(csv, row.variant_id ? "," SR_GID_PREFIX "ProductVariant/" : ",");
    if (row.variant_id)
        sr_put_int(csv, row.variant_id);
    sr_put_csv_cell(csv, row.sku, order->pool);
    put_count(csv, row.quantity);
    put_count(csv, row.contract_quantity);
    put_amount(csv, row.price, order->digits);
    sr_put(csv, order->after);
}

static void put_one_off(sr_buffer *csv, const frame *order, const sr_one_off *one_off)
{
    sr_decimal price = 0;
    bool is_priced = sr_decimal_parse(&price, one_off->price);
    price *= one_off->quantity;
    put_row(csv, order,
            (item){.kind = "oneOff",
                   .title = one_off->handle,
                   .variant_id = one_off->variant_id,
                   .quantity = one_off->quantity,
                   .price = is_priced ? &price : NULL});
}

void sr_put_quote_csv(sr_buffer *csv, const sr_quote *quote, const char *order_key,
                      apr_pool_t *scratch_pool)
{
    const apr_array_header_t *one_offs = quote->order->one_offs;
    frame order = frame_of(quote, order_key, scratch_pool);
    for (int i = 0; i < quote->line_count; i++) {
        const sr_quoted_line *quoted = &quote->lines[i];
        const sr_line *line = quoted->line;
        put_row(csv, &order,
                (item){"line", line->id, line->title, line->variant_id, line->sku, quoted->quantity,
                       line->quantity, &quoted->price});
    }
    /* So that the order is not lost. */
    if (quote->line_count == 0)
        put_row(csv, &order, (item){.kind = "empty", .price = &(sr_decimal){0}});
    for (int i = 0; one_offs && i < one_offs->nelts; i++)
        put_one_off(csv, &order, &APR_ARRAY_IDX(one_offs, i, sr_one_off));
}
