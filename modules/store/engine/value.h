/* What goes into a statement, and what comes out. */
#ifndef SR_STORE_ENGINE_VALUE_H
#define SR_STORE_ENGINE_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <apr_pools.h>

#include "base/error.h"
#include "base/text/text.h"

typedef struct sr_db sr_db;

/* A bound value is a number if `text` is NULL, bytes if it has a size, and otherwise text. Of a
 * value that was read, use the members that fit the column; its text is never NULL, ends in a NUL,
 * and is the caller's to modify. */
typedef struct sr_value {
    const char *text;
    int64_t number;
    size_t size; /* of the bytes at `text` */
} sr_value;

typedef struct sr_arguments {
    const sr_value *values;
    int count;
} sr_arguments;

#define SR_INT(value)                                                                              \
    {                                                                                              \
        NULL, (value), 0                                                                           \
    }
#define SR_TEXT(value)                                                                             \
    {                                                                                              \
        sr_text_or((value), ""), 0, 0                                                              \
    }
#define SR_ARGS(...)                                                                               \
    ((sr_arguments){(const sr_value[]){__VA_ARGS__}, SR_COUNT(((const sr_value[]){__VA_ARGS__}))})
#define SR_NO_ARGS ((sr_arguments){NULL, 0})

typedef struct sr_rows {
    int count;
    int columns;
    sr_value *cells;
    int changed;
} sr_rows;

static inline const sr_value *sr_row(const sr_rows *rows, int index)
{
    return rows->cells + (ptrdiff_t)index * rows->columns;
}

#endif
