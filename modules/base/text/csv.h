/* CSV as spreadsheets save it, a record at a time: in UTF-16, or in UTF-8 or another superset of
 * ASCII, with or without a byte-order mark, and with any line ending. Records are split apart from
 * being read, so that a caller can try delimiters on one until it finds its header. */
#ifndef SR_BASE_TEXT_CSV_H
#define SR_BASE_TEXT_CSV_H

#include <apr_tables.h>

#include "base/error.h"

#define SR_CSV_DELIMITERS ",;\t|"

/* The next byte, or a negative number at the end and ever after. */
typedef int sr_byte_source(void *baton);

/* Copies up to `size` bytes from that offset, and returns how many; 0 at the end. */
typedef size_t sr_block_source(void *baton, int64_t offset, char *bytes, size_t size);

typedef struct sr_csv_reader sr_csv_reader;

typedef struct sr_csv_record {
    /* NULL at the end, and valid until the next record is read. UTF-16 has become UTF-8, and other
     * bytes are unchecked. A line ending in a quoted cell is \n, and a NUL is ?. */
    const char *text;
    int line;       /* on which it starts, from 1 */
    int64_t offset; /* of its first byte in the source */
    int64_t end;    /* of the byte after its line ending */
    bool had_nul;
    bool has_quotes; /* these two are the reader's */
    bool has_escapes;
} sr_csv_record;

sr_csv_reader *sr_csv_open(sr_byte_source *next_byte, void *baton, apr_pool_t *pool);

sr_csv_reader *sr_csv_open_blocks(sr_block_source *read, void *baton, apr_pool_t *pool);

/* For a reader of blocks: goes on at the start of a record, and expects to read `length` bytes. */
void sr_csv_go_to(sr_csv_reader *reader, int64_t offset, size_t length, int line);

/* For what a database writes with tabs. Without `has_quotes` a quote is only a character, and so is
 * a carriage return within a line. With `has_escapes`, \\, \t, \n and \r stand for characters. */
void sr_csv_set_style(sr_csv_reader *reader, bool has_quotes, bool has_escapes);

/* The next line, or several while a cell is quoted. `delimiter` is 0 while it may still be any of
 * SR_CSV_DELIMITERS. More than 1 MiB is INVALID_BODY. */
sr_error *sr_csv_next(sr_csv_record *record, sr_csv_reader *reader, char delimiter,
                      apr_pool_t *pool);

/* Of char *, by column, unquoted and trimmed. A quote that is never closed is INVALID_BODY. */
sr_error *sr_csv_split(apr_array_header_t **cells, const sr_csv_record *record, char delimiter,
                       apr_pool_t *pool);

#endif
