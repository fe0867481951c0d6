/* Rows of a Shopify bulk export, set aside until their contract is whole. A child row may come
 * anywhere after its parent, and the database holds them so that memory need not. */
#ifndef SR_STORE_TABLES_BULK_ROWS_H
#define SR_STORE_TABLES_BULK_ROWS_H

#include <apr_tables.h>

#include "store/engine/db.h"

typedef struct sr_bulk_row {
    int64_t order;
    int64_t offset; /* in the file */
    const char *json;
} sr_bulk_row;

/* A contract's own row has the parent "". */
sr_error *sr_bulk_row_add(sr_db *db, const char *parent, int64_t offset, const char *json,
                          apr_pool_t *pool);

/* Removes and returns the parent's first `limit` rows, as sr_bulk_row in the file's order. */
sr_error *sr_bulk_rows_take(apr_array_header_t **rows, sr_db *db, const char *parent, int limit,
                            apr_pool_t *pool);

/* The offset of the first row that is left, or -1 if there is none. */
sr_error *sr_bulk_rows_first_left(int64_t *offset, sr_db *db, apr_pool_t *pool);

#endif
