#include "base/text/csv.h"

#include <apr_lib.h>

#include "base/text/buffer.h"
#include "base/text/text.h"

enum {
    MAX_RECORD_BYTES = 1 << 20,
    REPLACEMENT_CHARACTER = 0xfffd
};

struct sr_csv_reader {
    sr_byte_source *next_byte;
    void *baton;
    int ahead[3]; /* the next bytes */
    bool is_utf16;
    bool is_big_endian;
    bool was_return;
    bool has_quotes;
    bool has_escapes;
    int line_count;
    int64_t offset; /* of the first of `ahead` */
    sr_buffer *record;
};

static int take_byte(sr_csv_reader *reader)
{
    int byte = reader->ahead[0];
    reader->offset += byte >= 0;
    reader->ahead[0] = reader->ahead[1];
    reader->ahead[1] = reader->ahead[2];
    reader->ahead[2] = reader->next_byte(reader->baton);
    return byte;
}

static void skip_bytes(sr_csv_reader *reader, int count)
{
    while (count-- > 0)
        take_byte(reader);
}

void sr_csv_resume(sr_csv_reader *reader, int64_t offset, int line)
{
    skip_bytes(reader, SR_COUNT(reader->ahead));
    reader->offset = offset;
    reader->line_count = line - 1;
    reader->was_return = false;
}

void sr_csv_set_style(sr_csv_reader *reader, bool has_quotes, bool has_escapes)
{
    reader->has_quotes = has_quotes;
    reader->has_escapes = has_escapes;
}

sr_csv_reader *sr_csv_open(sr_byte_source *next_byte, void *baton, apr_pool_t *pool)
{
    sr_csv_reader *reader = apr_palloc(pool, sizeof *reader);
    *reader = (sr_csv_reader){.next_byte = next_byte,
                              .baton = baton,
                              .has_quotes = true,
                              .record = sr_buffer_make(pool, 1023)};
    const int *first = reader->ahead;
    sr_csv_resume(reader, 0, 1);
    bool has_utf16_mark =
        (first[0] == 0xff && first[1] == 0xfe) || (first[0] == 0xfe && first[1] == 0xff);
    reader->is_utf16 = has_utf16_mark || first[0] == 0 || first[1] == 0;
    reader->is_big_endian = first[0] == 0xfe || first[0] == 0;
    if (has_utf16_mark)
        skip_bytes(reader, 2);
    else if (first[0] == 0xef && first[1] == 0xbb && first[2] == 0xbf)
        skip_bytes(reader, 3);
    return reader;
}

/* Negative unless two bytes are left. */
static int next_unit(const sr_csv_reader *reader)
{
    const int *bytes = reader->ahead;
    if (bytes[0] < 0 || bytes[1] < 0)
        return -1;
    return reader->is_big_endian ? bytes[0] << 8 | bytes[1] : bytes[1] << 8 | bytes[0];
}

/* A code point of UTF-16, and otherwise a byte. */
static int take_character(sr_csv_reader *reader)
{
    int unit = reader->is_utf16 ? next_unit(reader) : -1;
    if (unit < 0)
        return take_byte(reader);
    skip_bytes(reader, 2);
    if (unit < 0xd800 || unit > 0xdfff)
        return unit;
    int low = next_unit(reader);
    if (unit >= 0xdc00 || low < 0xdc00 || low > 0xdfff)
        return REPLACEMENT_CHARACTER;
    skip_bytes(reader, 2);
    return 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
}

static void put_character(sr_csv_reader *reader, int character)
{
    char bytes[4];
    if (reader->is_utf16 && character >= 0x80)
        sr_put_bytes(reader->record, bytes, (size_t)sr_utf8_encode(bytes, (uint32_t)character));
    else
        sr_put_char(reader->record, (char)(character ? character : '?'));
}

static bool is_delimiter(int character, char delimiter)
{
    if (delimiter)
        return character == delimiter;
    return character > 0 && character < 0x80 && strchr(SR_CSV_DELIMITERS, character);
}

sr_error *sr_csv_next(sr_csv_record *record, sr_csv_reader *reader, char delimiter,
                      apr_pool_t *pool)
{
    bool is_quoted = false;
    bool may_open = true;
    sr_buffer_clear(reader->record);
    *record = (sr_csv_record){.line = reader->line_count + 1,
                              .offset = reader->offset,
                              .has_quotes = reader->has_quotes,
                              .has_escapes = reader->has_escapes};
    while (reader->record->length <= MAX_RECORD_BYTES) {
        int character = take_character(reader);
        bool is_second_half = character == '\n' && reader->was_return;
        reader->was_return = character == '\r' && reader->has_quotes;
        if (character < 0 && reader->record->length == 0)
            return NULL;
        if (is_second_half) {
            record->offset = reader->record->length ? record->offset : reader->offset;
            continue;
        }
        bool is_break = character == '\n' || reader->was_return;
        reader->line_count += is_break && reader->line_count < INT_MAX - 1;
        if (character < 0 || (is_break && !is_quoted)) {
            record->text = reader->record->data;
            record->end = reader->offset;
            return NULL;
        }
        /* Within a cell, as in 12" pot, a quote is only a character. */
        bool toggles = character == '"' && reader->has_quotes && (is_quoted || may_open);
        record->had_nul |= character == 0;
        is_quoted ^= toggles;
        may_open = toggles || (character == ' ' && may_open) || is_delimiter(character, delimiter);
        put_character(reader, is_break ? '\n' : character);
    }
    return sr_fail(pool, SR_INVALID_BODY,
                   "Line %d is longer than 1 MiB, or has a quote that is never closed.",
                   record->line);
}

/* What the escape at `at` stands for, or 0. */
static char unescaped(const char *at)
{
    static const char LETTERS[] = "\\tnr";
    const char *letter = *at == '\\' && at[1] ? strchr(LETTERS, at[1]) : NULL;
    return (char)(letter ? "\\\t\n\r"[letter - LETTERS] : 0);
}

static char *trimmed(char *start, char *end)
{
    while (end > start && apr_isspace(end[-1]))
        end--;
    *end = '\0';
    while (apr_isspace(*start))
        start++;
    return start;
}

sr_error *sr_csv_split(apr_array_header_t **cells, const sr_csv_record *record, char delimiter,
                       apr_pool_t *pool)
{
    const char *at = record->text;
    char *out = apr_palloc(pool, strlen(at) + 1);
    *cells = apr_array_make(pool, 32, sizeof(char *));
    do {
        char *cell = out;
        while (*at == ' ')
            at++;
        bool is_quoted = *at == '"' && record->has_quotes;
        for (at += is_quoted; *at && (is_quoted || *at != delimiter); at++) {
            if (is_quoted && *at == '"' && at[1] != '"') {
                is_quoted = false;
            } else if (record->has_escapes && unescaped(at)) {
                *out++ = unescaped(at++);
            } else {
                at += is_quoted && *at == '"';
                *out++ = *at;
            }
        }
        if (is_quoted)
            return sr_fail(pool, SR_INVALID_BODY, "Line %d has a quote that is never closed.",
                           record->line);
        APR_ARRAY_PUSH(*cells, char *) = trimmed(cell, out++);
    } while (*at++);
    return NULL;
}
