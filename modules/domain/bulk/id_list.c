#include "domain/bulk/id_list.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/text/buffer.h"
#include "base/text/text.h"
#include "domain/bulk/request.h"

enum {
    MAX_RECORD_BYTES = 1 << 20,
    MAX_TITLE_LINES = 20,
    NONE = -2
};

static const char DELIMITERS[] = ",;\t|";

typedef struct reader {
    sr_byte_source *next_byte;
    void *baton;
    int held[3]; /* the first bytes, unless they were a byte-order mark */
    int held_count;
    int unit_bytes; /* 2 for UTF-16 */
    bool is_big_endian;
    bool was_return;
    int line; /* where the record began */
    int line_count;
    char delimiter; /* 0 in a list without a header */
    int column;
    int column_count;
    apr_array_header_t *ids;
    apr_pool_t *pool;
} reader;

static int take_byte(reader *work)
{
    if (work->held_count == 0)
        return work->next_byte(work->baton);
    int byte = work->held[0];
    work->held[0] = work->held[1];
    work->held[1] = work->held[2];
    work->held_count--;
    return byte;
}

static void find_encoding(reader *work)
{
    int *first = work->held;
    for (; work->held_count < SR_COUNT(work->held); work->held_count++)
        first[work->held_count] = work->next_byte(work->baton);
    bool has_mark =
        (first[0] == 0xff && first[1] == 0xfe) || (first[0] == 0xfe && first[1] == 0xff);
    work->unit_bytes = has_mark || first[0] == 0 || first[1] == 0 ? 2 : 1;
    work->is_big_endian = first[0] == 0xfe || first[0] == 0;
    for (int mark = has_mark                                                   ? 2
                    : first[0] == 0xef && first[1] == 0xbb && first[2] == 0xbf ? 3
                                                                               : 0;
         mark > 0; mark--)
        take_byte(work);
}

/* Ids and the names of their columns are ASCII, so any other character may be any other. */
static int take_character(reader *work)
{
    int character = take_byte(work);
    int second = work->unit_bytes == 2 && character >= 0 ? take_byte(work) : NONE;
    if (second >= 0)
        character = work->is_big_endian ? character << 8 | second : second << 8 | character;
    return character == 0 || (second >= 0 && character > '~') ? '?' : character;
}

/* A line, or several while a cell is quoted. False at the end. */
static bool take_record(sr_buffer *record, reader *work)
{
    bool is_quoted = false;
    bool may_open = true;
    sr_buffer_clear(record);
    work->line = work->line_count + 1;
    for (int character = 0; record->length <= MAX_RECORD_BYTES;) {
        character = take_character(work);
        bool is_second_half = character == '\n' && work->was_return;
        work->was_return = character == '\r';
        if (character < 0)
            return record->length > 0;
        if (is_second_half)
            continue;
        bool is_break = character == '\n' || character == '\r';
        work->line_count += is_break;
        if (is_break && !is_quoted)
            return true;
        /* Within a cell, as in 12" pot, a quote is only a character. */
        bool toggles = character == '"' && (is_quoted || may_open);
        is_quoted ^= toggles;
        may_open = toggles || (character == ' ' && may_open) ||
                   (work->delimiter ? character == work->delimiter
                                    : strchr(DELIMITERS, character) != NULL);
        sr_put_char(record, (char)(is_break ? '\n' : character));
    }
    return true;
}

/* Of char *. NULL if a quote is never closed. */
static apr_array_header_t *cells_of(const char *record, char delimiter, apr_pool_t *pool)
{
    apr_array_header_t *cells = apr_array_make(pool, 8, sizeof(char *));
    do {
        sr_buffer *cell = sr_buffer_make(pool, 23);
        record += strspn(record, " ");
        bool is_quoted = *record == '"';
        for (record += is_quoted; *record && (is_quoted || *record != delimiter); record++) {
            if (is_quoted && *record == '"' && record[1] != '"') {
                is_quoted = false;
                continue;
            }
            record += is_quoted && *record == '"';
            sr_put_char(cell, *record);
        }
        if (is_quoted)
            return NULL;
        APR_ARRAY_PUSH(cells, char *) = sr_text_trim(cell->data, pool);
    } while (*record++);
    return cells;
}

/* Higher for a name that is more surely the contract's. */
static int rank_of(const char *name, apr_pool_t *pool)
{
    sr_buffer *letters = sr_buffer_make(pool, 31);
    for (; *name; name++) {
        if (apr_isalnum(*name))
            sr_put_char(letters, (char)apr_tolower(*name));
    }
    if (strcmp(letters->data, "contractid") == 0 || strcmp(letters->data, "contractids") == 0 ||
        strcmp(letters->data, "subscriptioncontractid") == 0)
        return 2;
    return strcmp(letters->data, "id") == 0;
}

/* Sets the delimiter and the column, if the record is a header. */
static sr_error *try_header(reader *work, const char *record, apr_pool_t *pool)
{
    int best = 0;
    bool is_tied = false;
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        const apr_array_header_t *names = cells_of(record, *delimiter, pool);
        for (int i = 0; names && i < names->nelts; i++) {
            int rank = rank_of(APR_ARRAY_IDX(names, i, char *), pool);
            is_tied = is_tied || (rank == best && work->delimiter == *delimiter);
            if (rank < best || rank == 0 || (rank == best && names->nelts <= work->column_count))
                continue;
            best = rank;
            is_tied = false;
            work->delimiter = *delimiter;
            work->column = i;
            work->column_count = names->nelts;
        }
    }
    return is_tied ? sr_fail(work->pool, SR_INVALID_BODY,
                             "Line %d has two columns that could be the contract's id.", work->line)
                   : NULL;
}

/* Without what a spreadsheet puts round an id to keep it as text, or after it as a number. */
static bool parse_id(int64_t *id, const char *text, apr_pool_t *pool)
{
    text += strspn(text, "='\"#");
    text = sr_text_or(sr_gid_tail(text, "SubscriptionContract"), text);
    size_t digits = strspn(text, "0123456789");
    const char *rest = text + digits;
    if (strcmp(rest, ".0") == 0 || strcmp(rest, ".00") == 0)
        rest = "";
    return rest[strspn(rest, "'\"")] == '\0' && sr_id_parse(id, apr_pstrmemdup(pool, text, digits));
}

static bool is_rounded(const char *text)
{
    size_t mantissa = strspn(text, "0123456789.,");
    return mantissa > 0 && apr_toupper(text[mantissa]) == 'E' &&
           (text[mantissa + 1] == '+' || apr_isdigit(text[mantissa + 1]));
}

static sr_error *no_id(const reader *work, const char *text)
{
    const char *excerpt = sr_text_excerpt(text, work->pool);
    if (is_rounded(text))
        return sr_fail(
            work->pool, SR_INVALID_BODY,
            "Line %d has %s, an id that a spreadsheet has rounded. Take the ids afresh from "
            "their source, and keep that column as text.",
            work->line, excerpt);
    return sr_fail(work->pool, SR_INVALID_BODY, "Line %d has \"%s\", which is no contract id%s.",
                   work->line, excerpt,
                   work->delimiter ? "" : ", and no line names a column contractId or ID");
}

static sr_error *add_id(reader *work, const char *text, apr_pool_t *pool)
{
    return parse_id(apr_array_push(work->ids), text, pool) ? NULL : no_id(work, text);
}

/* A row with more cells than the header has may have slipped. */
static sr_error *add_row(reader *work, const char *record, apr_pool_t *pool)
{
    const apr_array_header_t *cells = cells_of(record, work->delimiter, pool);
    if (!cells)
        return sr_fail(work->pool, SR_INVALID_BODY, "Line %d has a quote that is never closed.",
                       work->line);
    for (int i = work->column_count; i < cells->nelts; i++) {
        if (*APR_ARRAY_IDX(cells, i, char *))
            return work->column_count == 1
                       ? no_id(work, record)
                       : sr_fail(work->pool, SR_INVALID_BODY,
                                 "Line %d has more cells than the header.", work->line);
    }
    return add_id(
        work, work->column < cells->nelts ? APR_ARRAY_IDX(cells, work->column, char *) : "", pool);
}

/* As in 12,345,678, where each group could pass for an id. */
static bool has_grouped_digits(const char *text)
{
    size_t first = strspn(text, "0123456789");
    if (first == 0 || first > 2 || !text[first])
        return false;
    for (text += first; *text; text += 4) {
        if (!strchr(", ", *text) || strspn(text + 1, "0123456789") != 3)
            return false;
    }
    return true;
}

/* *width is how many ids the line had, and 1 if a separator at its end shows that the list goes on.
 */
static sr_error *add_list(int *width, reader *work, const char *record, apr_pool_t *pool)
{
    char *text = sr_text_trim(record, pool);
    bool goes_on = strchr(",;", text[strlen(text) - 1]) != NULL;
    char *rest = NULL;
    if (is_rounded(text) || has_grouped_digits(text))
        return no_id(work, text);
    *width = 0;
    for (const char *word = apr_strtok(text, " ,;\t|\n[]", &rest); word;
         word = apr_strtok(NULL, " ,;\t|\n[]", &rest), ++*width)
        SR_TRY(add_id(work, word, pool));
    *width = goes_on && *width > 0 ? 1 : *width;
    return NULL;
}

typedef struct listing {
    int line_count;
    int wide_line;   /* the first with several ids */
    sr_error *fault; /* held back while a header may still come */
} listing;

static sr_error *add_before_header(listing *list, reader *work, const char *record,
                                   apr_pool_t *pool)
{
    int width = 0;
    bool may_be_header = list->line_count++ < MAX_TITLE_LINES;
    if (may_be_header)
        SR_TRY(try_header(work, record, pool));
    if (work->delimiter) {
        apr_array_clear(work->ids);
        return NULL;
    }
    if (!list->fault && list->wide_line)
        list->fault =
            sr_fail(work->pool, SR_INVALID_BODY,
                    "Line %d has several columns, and no line names one contractId or ID.",
                    list->wide_line);
    if (!list->fault)
        list->fault = add_list(&width, work, record, pool);
    list->wide_line = width > 1 ? work->line : list->wide_line;
    return may_be_header ? NULL : list->fault;
}

static sr_error *check_count(reader *work)
{
    sr_ids_sort(work->ids);
    if (work->ids->nelts <= SR_MAX_BULK_CONTRACT_IDS)
        return NULL;
    return sr_fail(work->pool, SR_INVALID_BODY,
                   "There are more than %d contract ids, which is the limit.",
                   SR_MAX_BULK_CONTRACT_IDS);
}

sr_error *sr_id_list_read(apr_array_header_t **ids, sr_byte_source *next_byte, void *baton,
                          apr_pool_t *pool)
{
    reader work = {.next_byte = next_byte,
                   .baton = baton,
                   .ids = apr_array_make(pool, 256, sizeof(int64_t)),
                   .pool = pool};
    sr_buffer *record = sr_buffer_make(pool, 1023);
    listing list = {0};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    find_encoding(&work);
    while (take_record(record, &work)) {
        apr_pool_clear(iterpool);
        if (record->length > MAX_RECORD_BYTES)
            return sr_fail(pool, SR_INVALID_BODY,
                           "Line %d is longer than 1 MiB, or has a quote that is never closed.",
                           work.line);
        if (record->data[strspn(record->data, " ,;\t|\"\n\f\v\x1a")] == '\0')
            continue;
        SR_TRY(work.delimiter ? add_row(&work, record->data, iterpool)
                              : add_before_header(&list, &work, record->data, iterpool));
        if (work.ids->nelts >= 2 * SR_MAX_BULK_CONTRACT_IDS)
            SR_TRY(check_count(&work));
    }
    SR_TRY(work.delimiter ? NULL : list.fault);
    SR_TRY(check_count(&work));
    *ids = work.ids;
    return work.ids->nelts > 0 ? NULL
                               : sr_fail(pool, SR_INVALID_BODY, "There are no contract ids.");
}
