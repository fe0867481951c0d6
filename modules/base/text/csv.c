#include "base/text/csv.h"

#include <apr_lib.h>

#include "base/text/buffer.h"
#include "base/text/text.h"

enum {
    MAX_RECORD_BYTES = 1 << 20,
    BLOCK_BYTES = 16384,
    MARK_BYTES = 3,
    REPLACEMENT_CHARACTER = 0xfffd
};

struct sr_csv_reader {
    sr_block_source *read;
    void *baton;
    bool is_utf16;
    bool is_big_endian;
    bool was_return;
    bool has_quotes;
    bool has_escapes;
    int line_count;
    sr_buffer *record;
    int64_t start; /* of the block in the source */
    size_t at;
    size_t length;
    size_t wanted; /* of the next read */
    char block[BLOCK_BYTES + 1];
};

static int64_t offset_of(const sr_csv_reader *reader)
{
    return reader->start + (int64_t)reader->at;
}

/* A byte that is a little ahead; negative past the end. */
static int peek(sr_csv_reader *reader, size_t ahead)
{
    for (size_t count = 1; reader->at + ahead >= reader->length && count > 0;) {
        size_t left = reader->length - reader->at;
        size_t room = BLOCK_BYTES - left;
        memmove(reader->block, reader->block + reader->at, left);
        reader->start = offset_of(reader);
        count = reader->read(reader->baton, reader->start + (int64_t)left, reader->block + left,
                             reader->wanted < room ? reader->wanted : room);
        reader->at = 0;
        reader->length = left + count;
        reader->block[reader->length] = '\0';
        reader->wanted = BLOCK_BYTES;
    }
    size_t at = reader->at + ahead;
    return at < reader->length ? (unsigned char)reader->block[at] : -1;
}

static int take_byte(sr_csv_reader *reader)
{
    int byte = peek(reader, 0);
    reader->at += byte >= 0;
    return byte;
}

/* Records that lie far apart are read one by one, and those that follow on by the block. */
void sr_csv_go_to(sr_csv_reader *reader, int64_t offset, size_t length, int line)
{
    bool follows_on = offset >= offset_of(reader) && offset <= offset_of(reader) + 1;
    reader->wanted = follows_on || length == 0 ? BLOCK_BYTES : length;
    reader->line_count = line - 1;
    reader->was_return = false;
    if (offset < reader->start || offset > reader->start + (int64_t)reader->length) {
        reader->start = offset;
        reader->length = 0;
        reader->block[0] = '\0';
    }
    reader->at = (size_t)(offset - reader->start);
}

void sr_csv_set_style(sr_csv_reader *reader, bool has_quotes, bool has_escapes)
{
    reader->has_quotes = has_quotes;
    reader->has_escapes = has_escapes;
}

sr_csv_reader *sr_csv_open_blocks(sr_block_source *read, void *baton, apr_pool_t *pool)
{
    sr_csv_reader *reader = apr_palloc(pool, sizeof *reader);
    *reader = (sr_csv_reader){.read = read,
                              .baton = baton,
                              .has_quotes = true,
                              .record = sr_buffer_make(pool, 1023),
                              .wanted = BLOCK_BYTES};
    int first = peek(reader, 0);
    int second = peek(reader, 1);
    bool has_utf16_mark = (first == 0xff && second == 0xfe) || (first == 0xfe && second == 0xff);
    reader->is_utf16 = has_utf16_mark || first == 0 || second == 0;
    reader->is_big_endian = first == 0xfe || first == 0;
    if (has_utf16_mark)
        reader->at += 2;
    else if (first == 0xef && second == 0xbb && peek(reader, 2) == 0xbf)
        reader->at += MARK_BYTES;
    return reader;
}

typedef struct byte_source {
    sr_byte_source *next_byte;
    void *baton;
} byte_source;

static size_t read_bytes(void *baton, int64_t offset, char *bytes, size_t size)
{
    (void)offset;
    const byte_source *source = baton;
    size_t count = 0;
    for (int byte = 0; count < size && (byte = source->next_byte(source->baton)) >= 0;)
        bytes[count++] = (char)byte;
    return count;
}

sr_csv_reader *sr_csv_open(sr_byte_source *next_byte, void *baton, apr_pool_t *pool)
{
    byte_source *source = apr_palloc(pool, sizeof *source);
    *source = (byte_source){next_byte, baton};
    return sr_csv_open_blocks(read_bytes, source, pool);
}

/* Negative unless two bytes are left. */
static int next_unit(sr_csv_reader *reader)
{
    int first = peek(reader, 0);
    int second = peek(reader, 1);
    if (first < 0 || second < 0)
        return -1;
    return reader->is_big_endian ? first << 8 | second : second << 8 | first;
}

/* A code point of UTF-16, and otherwise a byte. */
static int take_character(sr_csv_reader *reader)
{
    int unit = reader->is_utf16 ? next_unit(reader) : -1;
    if (unit < 0)
        return take_byte(reader);
    reader->at += 2;
    if (unit < 0xd800 || unit > 0xdfff)
        return unit;
    int low = next_unit(reader);
    if (unit >= 0xdc00 || low < 0xdc00 || low > 0xdfff)
        return REPLACEMENT_CHARACTER;
    reader->at += 2;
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

/* Most of a file is neither a quote nor a line ending, and is copied in one go. */
static void copy_plain_text(sr_csv_reader *reader, bool *may_open, char delimiter)
{
    const char *text = reader->block + reader->at;
    size_t length = reader->is_utf16 ? 0 : strcspn(text, "\"\r\n");
    sr_put_bytes(reader->record, text, length);
    reader->at += length;
    reader->was_return = reader->was_return && length == 0;
    while (length > 0 && text[length - 1] == ' ')
        length--;
    if (length > 0)
        *may_open = is_delimiter((unsigned char)text[length - 1], delimiter);
}

sr_error *sr_csv_next(sr_csv_record *record, sr_csv_reader *reader, char delimiter,
                      apr_pool_t *pool)
{
    bool is_quoted = false;
    bool may_open = true;
    sr_buffer_clear(reader->record);
    *record = (sr_csv_record){.line = reader->line_count + 1,
                              .offset = offset_of(reader),
                              .has_quotes = reader->has_quotes,
                              .has_escapes = reader->has_escapes};
    for (;;) {
        copy_plain_text(reader, &may_open, delimiter);
        if (reader->record->length > MAX_RECORD_BYTES)
            break;
        int character = take_character(reader);
        bool is_second_half = character == '\n' && reader->was_return;
        reader->was_return = character == '\r' && reader->has_quotes;
        if (character < 0 && reader->record->length == 0)
            return NULL;
        if (is_second_half) {
            record->offset = reader->record->length ? record->offset : offset_of(reader);
            continue;
        }
        bool is_break = character == '\n' || reader->was_return;
        reader->line_count += is_break && reader->line_count < INT_MAX - 1;
        if (character < 0 || (is_break && !is_quoted)) {
            record->text = reader->record->data;
            record->end = offset_of(reader);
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
