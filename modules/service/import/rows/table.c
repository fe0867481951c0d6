#include "service/import/rows/table.h"

#include <apr_strings.h>

#include "base/text/text.h"

enum {
    MAX_TITLE_LINES = 20
};

static size_t read_block(void *scanner, int64_t offset, char *bytes, size_t size)
{
    sr_scanner_seek(scanner, offset);
    return sr_scanner_take(scanner, bytes, size);
}

void sr_table_go_to(sr_table *table, sr_place place)
{
    sr_csv_go_to(table->reader, place.offset, (size_t)place.length, place.line);
}

static sr_error *read_record(sr_csv_record *record, const sr_table *table, apr_pool_t *pool)
{
    if (sr_csv_next(record, table->reader, table->delimiter, pool))
        return sr_fail(pool, SR_INVALID_BODY,
                       "line %d: it is longer than 1 MiB, or has a quote that is never closed",
                       record->line);
    return sr_error_at(sr_scanner_check(table->scanner, pool), pool, "line %d: it ", record->line);
}

static bool is_blank(const char *text)
{
    return text[strspn(text, SR_CSV_DELIMITERS " \"\r\f\v\x1a")] == '\0';
}

static void go_past_header(sr_table *table, apr_pool_t *pool)
{
    sr_csv_record again;
    sr_table_go_to(table, (sr_place){.offset = table->header.offset, .line = table->header.line});
    sr_csv_next(&again, table->reader, table->delimiter, pool);
    table->header.text = apr_pstrdup(pool, sr_text_or(again.text, ""));
}

/* Excel's first line sep=; needs no care of its own: it is a line that names no column. */
static sr_error *find_header(sr_table *table, sr_header_judge *judge, void *baton, apr_pool_t *pool)
{
    sr_table found = *table;
    int best = -1;
    int first_line = 0;
    for (int i = 0; i < MAX_TITLE_LINES; i++) {
        sr_csv_record record;
        sr_error *error = read_record(&record, table, pool);
        if (error && best < 0)
            return error;
        if (error || !record.text)
            break;
        if (!first_line && !is_blank(record.text) && !strcasestr(record.text, "sep="))
            first_line = record.line;
        for (const char *delimiter = SR_CSV_DELIMITERS; *delimiter; delimiter++) {
            apr_array_header_t *names = NULL;
            int score =
                sr_csv_split(&names, &record, *delimiter, pool) ? -1 : judge(names, baton, pool);
            if (score <= best)
                continue;
            best = score;
            found.delimiter = *delimiter;
            found.names = names;
            found.header = record;
        }
    }
    if (best < 0)
        return sr_fail(pool, SR_INVALID_BODY, "line 1: it has a quote that is never closed");
    *table = found;
    table->title_line = first_line < found.header.line ? first_line : 0;
    return NULL;
}

/* What the cells of a file with tabs show of the program that wrote it. */
typedef struct signs {
    bool is_ragged; /* unless quotes are heeded */
    bool has_needed_quotes;
    bool has_stray_quotes;
    bool has_escapes;
    bool has_other_backslashes;
} signs;

static void look_at_cell(signs *seen, const char *cell, const char *end)
{
    for (const char *at = memchr(cell, '\\', (size_t)(end - cell)); at && at < end; at++) {
        if (*at != '\\' || (at == cell && at[1] == 'N'))
            continue;
        bool is_escape = ++at < end && strchr("\\tnr0", *at);
        seen->has_escapes |= is_escape;
        seen->has_other_backslashes |= !is_escape;
    }
    cell += strspn(cell, " ");
    if (cell >= end || *cell != '"')
        return;
    const char *at = cell + 1;
    bool is_needed = false;
    for (; at < end && (*at != '"' || at[1] == '"'); at += *at == '"' ? 2 : 1)
        is_needed |= *at == '"' || *at == ',';
    bool is_closed = at < end && at + 1 + strspn(at + 1, " \r") >= end;
    seen->has_stray_quotes |= !is_closed;
    seen->has_needed_quotes |= is_closed && is_needed;
}

/* A spreadsheet quotes its cells, and a backslash is text. A database does the opposite. */
static void choose_style(sr_table *table, apr_pool_t *pool)
{
    signs seen = {.has_needed_quotes = strchr(table->header.text, '"') != NULL};
    sr_csv_set_style(table->reader, false, false);
    go_past_header(table, pool);
    seen.is_ragged = strcspn(table->header.text, "\r") + 1 < strlen(table->header.text);
    while (!seen.is_ragged) {
        sr_csv_record record;
        int count = 0;
        seen.is_ragged = read_record(&record, table, pool) != NULL;
        if (!record.text)
            break;
        for (const char *cell = record.text, *end = ""; !count || *end; cell = end + 1, count++)
            look_at_cell(&seen, cell, end = cell + strcspn(cell, "\t"));
        seen.is_ragged = count != table->names->nelts && !is_blank(record.text);
    }
    bool is_quoted = seen.is_ragged || (seen.has_needed_quotes && !seen.has_stray_quotes);
    table->has_escapes = !is_quoted && seen.has_escapes && !seen.has_other_backslashes;
    bool is_bare = !is_quoted && (table->has_escapes || seen.has_stray_quotes);
    sr_csv_set_style(table->reader, !is_bare, table->has_escapes);
}

sr_error *sr_table_open(sr_table *table, sr_scanner *scanner, sr_header_judge *judge, void *baton,
                        apr_pool_t *pool)
{
    *table =
        (sr_table){.scanner = scanner, .reader = sr_csv_open_blocks(read_block, scanner, pool)};
    SR_TRY(find_header(table, judge, baton, pool));
    go_past_header(table, pool);
    if (table->delimiter == '\t') {
        choose_style(table, pool);
        go_past_header(table, pool);
    }
    return NULL;
}

/* Two stray quotes, as in "Big and 12", make one cell of all that lies between them. */
static bool holds_a_row(const char *cell, const sr_table *table)
{
    int count = 1;
    if (table->has_escapes || !strchr(cell, '\n'))
        return false;
    for (; *cell; cell++)
        count += *cell == table->delimiter;
    return count >= table->names->nelts;
}

static sr_error *check_cells(const apr_array_header_t *cells, const sr_csv_record *record,
                             const sr_table *table, apr_pool_t *pool)
{
    int width = table->names->nelts;
    if (cells->nelts != width)
        return sr_fail(pool, SR_INVALID_BODY,
                       "line %d: it has %d cell%s, and the header has %d; %s", record->line,
                       cells->nelts, cells->nelts == 1 ? "" : "s", width,
                       cells->nelts > width ? "a value that holds the separator must be in quotes"
                                            : "it is not a row of the table, or is cut short");
    for (int i = 0; i < width; i++) {
        if (holds_a_row(APR_ARRAY_IDX(cells, i, char *), table))
            return sr_fail(pool, SR_INVALID_BODY,
                           "line %d, column %d: its quote is closed only in a later row",
                           record->line, i + 1);
    }
    return NULL;
}

static bool repeats_header(const char *text, const sr_table *table)
{
    text += sr_text_starts_with(text, SR_BYTE_ORDER_MARK) ? strlen(SR_BYTE_ORDER_MARK) : 0;
    return strcmp(text, table->header.text) == 0;
}

sr_error *sr_table_next(sr_table_row *row, sr_table *table, apr_pool_t *pool)
{
    sr_csv_record record;
    apr_array_header_t *cells = NULL;
    *row = (sr_table_row){0};
    do {
        SR_TRY(read_record(&record, table, pool));
        if (!record.text)
            return NULL;
    } while (is_blank(record.text) || repeats_header(record.text, table));
    if (record.had_nul)
        return sr_fail(pool, SR_INVALID_BODY, "line %d: it has a NUL byte, which is not text",
                       record.line);
    if (sr_csv_split(&cells, &record, table->delimiter, pool))
        return sr_fail(pool, SR_INVALID_BODY, "line %d: it has a quote that is never closed",
                       record.line);
    SR_TRY(check_cells(cells, &record, table, pool));
    row->cells = (char **)cells->elts;
    row->place = (sr_place){.offset = record.offset,
                            .length = (int32_t)(record.end - record.offset),
                            .line = record.line};
    return NULL;
}
