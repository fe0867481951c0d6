/* What a cell says, in one spelling. Errors name the line and the column. */
#ifndef SR_SERVICE_IMPORT_ROWS_CELLS_H
#define SR_SERVICE_IMPORT_ROWS_CELLS_H

#include "base/decimal.h"
#include "base/time/written_time.h"
#include "service/import/rows/columns.h"
#include "service/import/rows/table.h"

typedef struct sr_cell {
    const char *text;  /* NULL if it is empty, false or absent. An id's is its gid */
    sr_decimal number; /* of an amount; or a plain count, id or time */
} sr_cell;

/* Where something was first seen. */
typedef struct sr_sighting {
    int line; /* 0 if it was not */
    sr_column column;
    char text[48];
} sr_sighting;

/* Ids of more digits than a spreadsheet keeps. */
typedef struct sr_long_ids {
    sr_sighting first;
    int64_t last;
    int zero_count; /* past the 15th digit */
    bool has_other_digits;
} sr_long_ids;

/* For the cells of one file, some of which can be judged only by the others. */
typedef struct sr_cell_reader {
    const sr_layout *layout;
    char delimiter;
    sr_local_zone *zone; /* may be NULL */
    sr_sighting decimal_comma;
    sr_sighting doubtful_point;
    sr_sighting legacy_text;
    sr_sighting escape;
    bool has_escapes;
    sr_long_ids long_ids[SR_COLUMNS];
} sr_cell_reader;

/* `currency` is the row's, which amounts need. */
sr_error *sr_cell_read(sr_cell *cell, sr_cell_reader *reader, const sr_table_row *row,
                       sr_column column, const char *currency, apr_pool_t *pool);

/* Once all have been read. */
sr_error *sr_cells_conclude(const sr_cell_reader *reader, apr_pool_t *pool);

bool sr_cells_agree(const sr_cell *one, const sr_cell *other, sr_column column);

/* The cell as the file has it, fit for a message. */
const char *sr_cell_excerpt(const sr_cell_reader *reader, const sr_table_row *row, sr_column column,
                            apr_pool_t *pool);

#endif
