/* Text that grows in a pool. `data` is always NUL-terminated. */
#ifndef SR_BASE_TEXT_BUFFER_H
#define SR_BASE_TEXT_BUFFER_H

#include <apr_pools.h>
#include <stdint.h>
#include <string.h>

#include "base/error.h"

typedef struct sr_buffer {
    apr_pool_t *pool;
    char *data;
    size_t length;
    size_t capacity;
} sr_buffer;

sr_buffer *sr_buffer_make(apr_pool_t *pool, size_t capacity);
void sr_buffer_grow(sr_buffer *buffer, size_t extra);
void sr_buffer_clear(sr_buffer *buffer);

static inline void sr_put_bytes(sr_buffer *buffer, const char *bytes, size_t length)
{
    if (length > buffer->capacity - buffer->length)
        sr_buffer_grow(buffer, length);
    memcpy(buffer->data + buffer->length, bytes, length);
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
}

static inline void sr_put(sr_buffer *buffer, const char *text)
{
    sr_put_bytes(buffer, text, strlen(text));
}

static inline void sr_put_char(sr_buffer *buffer, char character)
{
    sr_put_bytes(buffer, &character, 1);
}

void sr_put_int(sr_buffer *buffer, int64_t number);
void sr_put_format(sr_buffer *buffer, const char *format, ...) SR_PRINTF(2, 3);

#endif
