#include "outbox/mail/skip_values.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/pricing/money.h"
#include "outbox/mail/values.h"

static void open_line(sr_buffer *json, const char *title, const char *variant_title,
                      int64_t quantity)
{
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_text_member(json, "title", title);
    sr_put_text_member(json, "variantTitle", variant_title);
    sr_put_int_member(json, "quantity", quantity);
}

static void put_order(sr_buffer *json, const sr_quote *quote)
{
    const char *currency = quote->contract->document->currency;
    const sr_totals *totals = &quote->totals;
    sr_put_raw_member(json, "lines", "[");
    for (int i = 0; i < quote->line_count; i++) {
        const sr_quoted_line *quoted = &quote->lines[i];
        open_line(json, quoted->line->title, quoted->line->variant_title, quoted->quantity);
        sr_put_int_member(json, "usualQuantity", quoted->line->quantity);
        sr_put_amount_member(json, "price", quoted->price, currency);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
    sr_put_amount_member(json, "shipping", totals->delivery_price - totals->shipping_discount,
                         currency);
    sr_put_amount_member(json, "beforeExtras", totals->total, currency);
    if (!quote->has_unpriced_one_off)
        sr_put_amount_member(json, "total", totals->total + quote->one_offs, currency);
}

const char *sr_mail_skip_facts(const sr_quote *quote, const apr_array_header_t *ended,
                               apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 1023);
    sr_put(json, ",\"skips\":{\"ended\":[");
    for (int i = 0; i < ended->nelts; i++) {
        const sr_skip *skip = &APR_ARRAY_IDX(ended, i, sr_ended_skip).skip;
        open_line(json, skip->title, skip->variant_title, skip->quantity);
        sr_put_char(json, '}');
    }
    sr_put_char(json, ']');
    if (quote)
        put_order(json, quote);
    sr_put_char(json, '}');
    return json->data;
}

static void set_text(json_t *values, const char *name, const char *text)
{
    json_object_set_new(values, name, json_string(text));
}

/* Empty if there is no such amount. */
static const char *money_at(const json_t *json, const char *name, const char *currency,
                            apr_pool_t *pool)
{
    sr_decimal amount = 0;
    return sr_decimal_parse(&amount, sr_text_or(sr_json_text(json, name), ""))
               ? sr_mail_money(amount, currency, pool)
               : "";
}

static json_t *values_of(const json_t *line, apr_pool_t *pool)
{
    return sr_mail_line_values(sr_json_text(line, "title"), sr_json_text(line, "variantTitle"),
                               sr_json_integer(line, "quantity", pool), pool);
}

/* Returns whether any of them is skipped. */
static bool add_lines(json_t *values, const json_t *facts, const char *currency, apr_pool_t *pool)
{
    json_t *lines = json_array();
    bool has_skips = false;
    const json_t *line = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(facts, "lines"), i, line) {
        int64_t usual = sr_json_integer(line, "usualQuantity", pool);
        bool is_skipped = sr_json_integer(line, "quantity", pool) < usual;
        json_t *shown = values_of(line, pool);
        set_text(shown, "price", money_at(line, "price", currency, pool));
        set_text(shown, "usualQuantity",
                 is_skipped ? apr_psprintf(pool, "%" APR_INT64_T_FMT, usual) : "");
        json_array_append_new(lines, shown);
        has_skips = has_skips || is_skipped;
    }
    json_object_set_new(values, "nextOrder", lines);
    return has_skips;
}

void sr_add_skip_values(json_t *values, const json_t *payload, const char *currency,
                        apr_pool_t *pool)
{
    const json_t *facts = sr_json_get(payload, "skips");
    json_t *ended = json_array();
    const json_t *line = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(facts, "ended"), i, line)
        json_array_append_new(ended, values_of(line, pool));
    set_text(values, "hasSkipsEnded", json_array_size(ended) > 0 ? "yes" : "");
    json_object_set_new(values, "skipsEnded", ended);
    bool has_skips = add_lines(values, facts, currency, pool);
    set_text(values, "hasSkips", has_skips ? "yes" : "");
    set_text(values, "hasNoSkips", has_skips ? "" : "yes");
    set_text(values, "nextOrderShipping", money_at(facts, "shipping", currency, pool));
    set_text(values, "nextOrderBeforeExtras", money_at(facts, "beforeExtras", currency, pool));
    if (has_skips)
        set_text(values, "nextOrderTotal", money_at(facts, "total", currency, pool));
}
