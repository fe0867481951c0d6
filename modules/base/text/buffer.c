#include "base/text/buffer.h"

#include <apr_strings.h>

sr_buffer *sr_buffer_make(apr_pool_t *pool, size_t capacity)
{
    sr_buffer *buffer = apr_palloc(pool, sizeof *buffer);
    *buffer = (sr_buffer){pool, apr_palloc(pool, capacity + 1), 0, capacity};
    buffer->data[0] = '\0';
    return buffer;
}

void sr_buffer_grow(sr_buffer *buffer, size_t extra)
{
    size_t needed = buffer->length + extra;
    buffer->capacity = needed > buffer->capacity * 2 ? needed : buffer->capacity * 2;
    char *larger = apr_palloc(buffer->pool, buffer->capacity + 1);
    memcpy(larger, buffer->data, buffer->length + 1);
    buffer->data = larger;
}

void sr_buffer_clear(sr_buffer *buffer)
{
    buffer->length = 0;
    buffer->data[0] = '\0';
}

void sr_put_int(sr_buffer *buffer, int64_t number)
{
    char digits[24];
    char *start = digits + sizeof digits;
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do {
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest);
    if (number < 0)
        *--start = '-';
    sr_put_bytes(buffer, start, (size_t)(digits + sizeof digits - start));
}

void sr_put_format(sr_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    sr_put(buffer, apr_pvsprintf(buffer->pool, format, arguments));
    va_end(arguments);
}
