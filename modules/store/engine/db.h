/* One database connection. It belongs to one thread at a time and never crosses a fork.
 * Statements come from the .sql files by way of statements.h; every value is bound. */
#ifndef SR_STORE_ENGINE_DB_H
#define SR_STORE_ENGINE_DB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/text.h"

#define SR_PGSQL_PREFIX "pgsql:"

typedef struct sr_db sr_db;

/* A bound value is text unless `text` is NULL. Of a value that was read, use the member that fits
 * the column; its text is never NULL, and is the caller's to modify. */
typedef struct sr_value {
    const char *text;
    int64_t number;
} sr_value;

typedef struct sr_arguments {
    const sr_value *values;
    int count;
} sr_arguments;

#define SR_INT(value)                                                                              \
    {                                                                                              \
        NULL, (value)                                                                              \
    }
#define SR_TEXT(value)                                                                             \
    {                                                                                              \
        sr_text_or((value), ""), 0                                                                 \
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

/* For a statement that returns rows. */
sr_error *sr_db_select(sr_rows *rows, sr_db *db, const char *sql, sr_arguments arguments,
                       apr_pool_t *pool);
/* The first row, or NULL. */
sr_error *sr_db_select_one(const sr_value **row, sr_db *db, const char *sql, sr_arguments arguments,
                           apr_pool_t *pool);
/* For a statement that returns none. `changed` may be NULL. */
sr_error *sr_db_run(int *changed, sr_db *db, const char *sql, sr_arguments arguments,
                    apr_pool_t *pool);

typedef sr_error *sr_db_work(sr_db *db, void *baton, apr_pool_t *pool);

/* Visits any number of rows in bounded memory. The statement takes the shop, the last id seen and
 * `kind`, and returns the next few rows with their ids first. */
typedef sr_error *sr_row_visitor(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool);
sr_error *sr_db_walk(sr_db *db, const char *sql, const char *shop, const char *kind,
                     sr_row_visitor *visit, void *baton, apr_pool_t *pool);

bool sr_db_is_sqlite(const sr_db *db);

#endif
