#include "store/codec/fields.h"

#include "base/id.h"

void sr_encode_json(sr_buffer *buffer, const char *json)
{
    sr_put(buffer, json);
    sr_put_char(buffer, '\t');
}

void sr_encode_text(sr_buffer *buffer, const char *text)
{
    for (;;) {
        size_t plain = strcspn(text, "\t\\");
        sr_put_bytes(buffer, text, plain);
        text += plain;
        if (!*text)
            break;
        sr_put(buffer, *text++ == '\t' ? "\\t" : "\\\\");
    }
    sr_put_char(buffer, '\t');
}

void sr_encode_int(sr_buffer *buffer, int64_t number)
{
    sr_put_int(buffer, number);
    sr_put_char(buffer, '\t');
}

void sr_encode_decimal(sr_buffer *buffer, sr_decimal value)
{
    sr_put_decimal(buffer, value, 0);
    sr_put_char(buffer, '\t');
}

void sr_encode_price(sr_buffer *buffer, const sr_line_price *price)
{
    sr_encode_decimal(buffer, price->total);
    sr_encode_int(buffer, price->allocation_count);
    for (int i = 0; i < price->allocation_count; i++) {
        sr_encode_int(buffer, price->allocations[i].discount);
        sr_encode_decimal(buffer, price->allocations[i].amount);
        if (price->allocations[i].discount < 0)
            sr_encode_int(buffer, price->allocations[i].origin);
    }
}

char *sr_decode_json(sr_cursor *cursor)
{
    char *field = cursor->next;
    char *end = strchrnul(field, '\t');
    cursor->is_damaged = cursor->is_damaged || !*end;
    cursor->next = *end ? end + 1 : end;
    *end = '\0';
    return field;
}

char *sr_decode_text(sr_cursor *cursor)
{
    char *field = sr_decode_json(cursor);
    char *out = strchr(field, '\\');
    if (!out)
        return field;
    for (const char *in = out; *in; in++) {
        if (*in == '\\' && in[1])
            *out++ = *++in == 't' ? '\t' : '\\';
        else
            *out++ = *in;
    }
    *out = '\0';
    return field;
}

int64_t sr_decode_int(sr_cursor *cursor, int64_t min, int64_t max)
{
    const char *field = sr_decode_json(cursor);
    int64_t number = 0;
    bool is_number = sr_count_parse(&number, field + (*field == '-'));
    number = *field == '-' ? -number : number;
    if (is_number && number >= min && number <= max)
        return number;
    cursor->is_damaged = true;
    return min;
}

sr_decimal sr_decode_decimal(sr_cursor *cursor)
{
    sr_decimal value = 0;
    if (!sr_decimal_parse(&value, sr_decode_json(cursor)))
        cursor->is_damaged = true;
    return value;
}

sr_line_price sr_decode_price(sr_cursor *cursor, int discount_count)
{
    sr_line_price price = {.total = sr_decode_decimal(cursor)};
    /* Those that were imported, and one more for each discount. */
    price.allocation_count = (int)sr_decode_int(cursor, 0, SR_MAX_DISCOUNTS + discount_count);
    price.allocations =
        apr_palloc(cursor->pool, sizeof(sr_allocation) * (size_t)price.allocation_count);
    for (int i = 0; i < price.allocation_count; i++) {
        sr_allocation *part = &price.allocations[i];
        part->discount = (int)sr_decode_int(cursor, SR_UNNAMED, discount_count - 1);
        part->amount = sr_decode_decimal(cursor);
        part->origin = part->discount < 0 && cursor->format > 1
                           ? (int)sr_decode_int(cursor, 0, SR_MAX_DISCOUNTS - 1)
                           : 0;
    }
    return price;
}

const bool *sr_decode_removed_flags(sr_cursor *cursor, int line_count)
{
    const char *marks = sr_decode_json(cursor);
    bool *flags = apr_pcalloc(cursor->pool, sizeof *flags * (size_t)line_count);
    if (strlen(marks) != (size_t)line_count || marks[strspn(marks, "x=")])
        cursor->is_damaged = true;
    for (int i = 0; i < line_count && !cursor->is_damaged; i++)
        flags[i] = marks[i] == 'x';
    return flags;
}

static sr_discount_state decode_discount_state(sr_cursor *cursor)
{
    const char *mark = sr_decode_json(cursor);
    sr_discount_state state = {.is_dropped = strcasecmp(mark, "x") == 0,
                               .is_dropped_by_name = *mark == 'X'};
    state.is_resynced = !state.is_dropped && strcmp(mark, "=") != 0;
    if (state.is_resynced &&
        (!sr_decimal_parse(&state.percentage, mark) || state.percentage > SR_DECIMAL_HUNDRED))
        cursor->is_damaged = true;
    return state;
}

const sr_discount_state *sr_decode_discount_states(sr_cursor *cursor, int discount_count)
{
    sr_discount_state *states = apr_palloc(cursor->pool, sizeof *states * (size_t)discount_count);
    for (int i = 0; i < discount_count; i++)
        states[i] = decode_discount_state(cursor);
    return states;
}

sr_error *sr_cursor_finish(const sr_cursor *cursor)
{
    if (!cursor->is_damaged && !*cursor->next)
        return NULL;
    return sr_fail(cursor->pool, SR_INTERNAL_ERROR,
                   "The stored contract is damaged; import it again with --force.");
}
