/* The columns that we read, and where a file has them. */
#ifndef SR_SERVICE_IMPORT_ROWS_COLUMNS_H
#define SR_SERVICE_IMPORT_ROWS_COLUMNS_H

#include <apr_tables.h>

#include "base/error.h"

/* In the order in which a row's are read: amounts need the currency. */
typedef enum sr_column {
    SR_COLUMN_CONTRACT_ID,
    SR_COLUMN_ATTEMPT_ID,
    SR_COLUMN_LINE_ID,
    SR_COLUMN_CURRENCY,
    SR_COLUMN_QUANTITY,
    SR_COLUMN_PRICE,
    SR_COLUMN_TITLE,
    SR_COLUMN_VARIANT_TITLE,
    SR_COLUMN_PRODUCT_ID,
    SR_COLUMN_VARIANT_ID,
    SR_COLUMN_SKU,
    SR_COLUMN_DISCOUNTED_PRICE,
    SR_COLUMN_ONE_TIME,
    SR_COLUMN_FREE,
    SR_COLUMN_BOX,
    SR_COLUMN_MIN_CYCLES,
    SR_COLUMN_STATUS,
    SR_COLUMN_BILLING_DATE,
    SR_COLUMN_UPDATED_AT,
    SR_COLUMN_NEXT_BILLING_DATE,
    SR_COLUMN_INTERVAL,
    SR_COLUMN_INTERVAL_COUNT,
    SR_COLUMN_DELIVERY_PRICE,
    SR_COLUMN_DELIVERY_METHOD,
    SR_COLUMN_CUSTOMER_ID,
    SR_COLUMN_EMAIL,
    SR_COLUMN_FIRST_NAME,
    SR_COLUMN_LAST_NAME,
    SR_COLUMNS
} sr_column;

typedef enum sr_cell_type {
    SR_CELL_TEXT,
    SR_CELL_CODE,      /* text that a spreadsheet may have taken for a number */
    SR_CELL_ID,        /* a number, or a gid that ends in one */
    SR_CELL_REFERENCE, /* the same, or another system's id; 0 is none */
    SR_CELL_LINE_ID,
    SR_CELL_CURRENCY,
    SR_CELL_COUNT,
    SR_CELL_AMOUNT,
    SR_CELL_FLAG,
    SR_CELL_TIME,
    SR_CELL_STATUS,
    SR_CELL_INTERVAL,
    SR_CELL_METHOD
} sr_cell_type;

typedef enum sr_column_use {
    SR_NOT_READ,
    SR_MAY_HAVE,
    SR_MUST_HAVE
} sr_column_use;

typedef enum sr_rows_kind {
    SR_ROWS_OF_LINES,
    SR_ROWS_OF_ATTEMPTS,
    SR_ROWS_KINDS
} sr_rows_kind;

typedef struct sr_column_rule {
    const char *name;
    sr_cell_type type;
    sr_column_use use[SR_ROWS_KINDS];
    bool is_of_line; /* and so may differ among the rows of one record */
    unsigned gives;  /* of sr_given */
    const char *gid_type;
    int64_t least; /* of a count */
    int64_t most;
} sr_column_rule;

extern const sr_column_rule SR_COLUMN_RULES[SR_COLUMNS];

#define SR_ABSENT (-1)

typedef struct sr_layout {
    const char *mapped[SR_COLUMNS]; /* the name to look for in place of ours, or NULL */
    sr_rows_kind kind;
    int places[SR_COLUMNS];    /* in a row, or SR_ABSENT */
    apr_array_header_t *names; /* of const char *: the file's, fit for messages */
} sr_layout;

/* Of const char *, each NAME=COLUMN; may be NULL. A bad one is INVALID_PARAMETER. */
sr_error *sr_layout_start(sr_layout *layout, const apr_array_header_t *maps, apr_pool_t *pool);

/* An sr_header_judge for a layout. */
int sr_count_known_columns(const apr_array_header_t *names, void *layout, apr_pool_t *pool);

/* Tells the kind of file, and finds its columns. `shares_maps`: they may be for another file. */
sr_error *sr_layout_fit(sr_layout *layout, const apr_array_header_t *names, bool shares_maps,
                        apr_pool_t *pool);

/* The names of the columns that are not read, with commas between them; empty if there are none. */
const char *sr_unused_columns(const sr_layout *layout, apr_pool_t *pool);

static inline const char *sr_column_name(const sr_layout *layout, sr_column column)
{
    return APR_ARRAY_IDX(layout->names, layout->places[column], const char *);
}

#endif
