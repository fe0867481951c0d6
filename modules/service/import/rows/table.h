/* A file of CSV or TSV as a header and rows of the same width. Errors begin with the line. */
#ifndef SR_SERVICE_IMPORT_ROWS_TABLE_H
#define SR_SERVICE_IMPORT_ROWS_TABLE_H

#include "base/json/scanner.h"
#include "base/sorter.h"
#include "base/text/csv.h"

typedef struct sr_table {
    char delimiter;
    apr_array_header_t *names; /* of char *, as the file has them */
    sr_csv_record header;
    int title_line; /* the first with text above the header, or 0 */
    bool has_escapes;
    sr_csv_reader *reader;
    sr_scanner *scanner;
} sr_table;

typedef struct sr_table_row {
    char **cells;   /* one for each name, or NULL at the end. They may not be UTF-8 */
    sr_place place; /* without a key */
} sr_table_row;

/* How much these look like the names of a header. */
typedef int sr_header_judge(const apr_array_header_t *names, void *baton, apr_pool_t *pool);

/* The header is the one of the first lines that is judged highest. The first row is next. */
sr_error *sr_table_open(sr_table *table, sr_scanner *scanner, sr_header_judge *judge, void *baton,
                        apr_pool_t *pool);

/* Passes over empty rows, and repeats of the header. */
sr_error *sr_table_next(sr_table_row *row, sr_table *table, apr_pool_t *pool);

/* The first of the rows in that place is next. */
void sr_table_go_to(sr_table *table, sr_place place);

#endif
