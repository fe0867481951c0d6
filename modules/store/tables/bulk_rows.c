#include "store/tables/bulk_rows.h"

#include <stdlib.h>

#include "statements.h"

sr_error *sr_bulk_row_add(sr_db *db, const char *parent, int64_t offset, const char *json,
                          apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_BULK_ROW_INSERT,
                     SR_ARGS(SR_TEXT(parent), SR_INT(offset), SR_TEXT(json)), pool);
}

static int by_order(const void *left, const void *right)
{
    return ((const sr_bulk_row *)left)->order < ((const sr_bulk_row *)right)->order ? -1 : 1;
}

sr_error *sr_bulk_rows_take(apr_array_header_t **result, sr_db *db, const char *parent, int limit,
                            apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(
        sr_db_select(&rows, db, SQL_BULK_ROWS_TAKE, SR_ARGS(SR_TEXT(parent), SR_INT(limit)), pool));
    *result = apr_array_make(pool, rows.count, sizeof(sr_bulk_row));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(*result, sr_bulk_row) =
            (sr_bulk_row){row[0].number, row[1].number, row[2].text};
    }
    /* RETURNING promises no order. */
    qsort((*result)->elts, (size_t)rows.count, sizeof(sr_bulk_row), by_order);
    return NULL;
}

sr_error *sr_bulk_rows_first_left(int64_t *offset, sr_db *db, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_BULK_ROW_ORPHAN, SR_NO_ARGS, pool));
    *offset = row ? row[0].number : -1;
    return NULL;
}
