#include "domain/bulk/id_list.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/text/buffer.h"
#include "base/text/text.h"
#include "domain/bulk/request.h"

#define DIGITS "0123456789"

enum {
    MAX_TITLE_LINES = 20
};

typedef struct reader {
    const char *chosen; /* the name of the column, or NULL */
    sr_csv_record record;
    char delimiter; /* 0 in a list without a header */
    int column;
    int column_count;
    apr_array_header_t *ids;
    apr_pool_t *pool;
} reader;

static const char *letters_of(const char *name, apr_pool_t *pool)
{
    sr_buffer *letters = sr_buffer_make(pool, 31);
    for (; *name; name++) {
        if (apr_isalnum(*name))
            sr_put_char(letters, (char)apr_tolower(*name));
    }
    return letters->data;
}

/* Higher for a name that is more surely the contract's. */
static int rank_of(const reader *work, const char *name, apr_pool_t *pool)
{
    if (work->chosen)
        return strcasecmp(sr_text_trim(name, pool), work->chosen) == 0;
    const char *letters = letters_of(name, pool);
    if (strcmp(letters, "contractid") == 0 || strcmp(letters, "contractids") == 0 ||
        strcmp(letters, "subscriptioncontractid") == 0)
        return 2;
    return strcmp(letters, "id") == 0 || strcmp(letters, "subscriptionid") == 0 ||
           strcmp(letters, "subscriptionids") == 0;
}

/* Sets the delimiter and the column, if the record is a header. */
static sr_error *try_header(reader *work, apr_pool_t *pool)
{
    int best = 0;
    const char *name = NULL;
    const char *rival = NULL;
    for (const char *delimiter = SR_CSV_DELIMITERS; *delimiter; delimiter++) {
        apr_array_header_t *names = NULL;
        if (sr_csv_split(&names, &work->record, *delimiter, pool))
            continue;
        for (int i = 0; i < names->nelts; i++) {
            int rank = rank_of(work, APR_ARRAY_IDX(names, i, char *), pool);
            if (rank == best && work->delimiter == *delimiter)
                rival = APR_ARRAY_IDX(names, i, char *);
            if (rank < best || rank == 0 || (rank == best && names->nelts <= work->column_count))
                continue;
            best = rank;
            name = APR_ARRAY_IDX(names, i, char *);
            rival = NULL;
            work->delimiter = *delimiter;
            work->column = i;
            work->column_count = names->nelts;
        }
    }
    if (!rival)
        return NULL;
    /* The console reads the two names from these words. */
    return sr_fail(work->pool, SR_INVALID_BODY,
                   "Line %d has two columns that could be the contract's id: \"%s\" and \"%s\". "
                   "Choose one, or rename the other.",
                   work->record.line, sr_text_excerpt(name, pool), sr_text_excerpt(rival, pool));
}

/* Without what a spreadsheet puts round an id to keep it as text, or after it as a number. */
static bool parse_id(int64_t *id, const char *text, apr_pool_t *pool)
{
    text += strspn(text, "='\"#");
    text = sr_text_or(sr_gid_tail(text, "SubscriptionContract"), text);
    size_t digits = strspn(text, DIGITS);
    const char *rest = text + digits;
    if (strcmp(rest, ".0") == 0 || strcmp(rest, ".00") == 0)
        rest = "";
    return rest[strspn(rest, "'\"")] == '\0' && sr_id_parse(id, apr_pstrmemdup(pool, text, digits));
}

static bool is_rounded(const char *text)
{
    size_t mantissa = strspn(text, DIGITS ".,");
    return mantissa > 0 && apr_toupper(text[mantissa]) == 'E' &&
           (text[mantissa + 1] == '+' || apr_isdigit(text[mantissa + 1]));
}

static sr_error *no_id(const reader *work, const char *text)
{
    const char *excerpt = sr_text_excerpt(text, work->pool);
    if (is_rounded(text))
        return sr_fail(work->pool, SR_INVALID_BODY,
                       "Line %d has %s, an id that a spreadsheet has rounded. Export the ids "
                       "again, and keep that column as text.",
                       work->record.line, excerpt);
    return sr_fail(work->pool, SR_INVALID_BODY, "Line %d has \"%s\", which is not a contract id%s.",
                   work->record.line, excerpt,
                   work->delimiter ? "" : ", and no line names a column contractId or ID");
}

static sr_error *add_id(reader *work, const char *text, apr_pool_t *pool)
{
    return parse_id(apr_array_push(work->ids), text, pool) ? NULL : no_id(work, text);
}

/* A row with more cells than the header has may have slipped. */
static sr_error *add_row(reader *work, apr_pool_t *pool)
{
    apr_array_header_t *cells = NULL;
    SR_TRY(sr_csv_split(&cells, &work->record, work->delimiter, pool));
    for (int i = work->column_count; i < cells->nelts; i++) {
        if (*APR_ARRAY_IDX(cells, i, char *))
            return work->column_count == 1
                       ? no_id(work, work->record.text)
                       : sr_fail(work->pool, SR_INVALID_BODY,
                                 "Line %d has more cells than the header.", work->record.line);
    }
    return add_id(
        work, work->column < cells->nelts ? APR_ARRAY_IDX(cells, work->column, char *) : "", pool);
}

/* Where digits that are grouped in threes, as in 12,345,678, end; `text` if there are none. */
static const char *end_of_groups(const char *text, int *group_count, bool *has_leading_zero)
{
    const char *at = text + strspn(text, DIGITS);
    for (; (*at == ',' || *at == ' ') && strspn(at + 1, DIGITS) == 3; at += 4) {
        ++*group_count;
        *has_leading_zero |= at[1] == '0';
    }
    return *group_count > 0 ? at : text;
}

/* As in 1,234 5,678 or 101,102 103,104: what follows is another number of its kind. */
static bool mixes_separators(const char *start, const char *end)
{
    size_t length = (size_t)(end - start);
    bool has_commas = memchr(start, ',', length) != NULL;
    return has_commas &&
           (memchr(start, ' ', length) ||
            (*end && strchr(" ;\t", *end) && apr_isdigit(end[1]) && strspn(start, DIGITS) < 3));
}

/* One number, of which each group could pass for an id. 101,102,103 is taken for a list, unless it
 * is quoted as one cell. NULL if there is none. */
static const char *find_grouped_digits(const char *text, apr_pool_t *pool)
{
    for (const char *at = text + strcspn(text, DIGITS); *at; at += strcspn(at, DIGITS)) {
        size_t first = strspn(at, DIGITS);
        int groups = 0;
        bool has_leading_zero = false;
        const char *end = first <= 3 ? end_of_groups(at, &groups, &has_leading_zero) : at;
        bool is_quoted = at > text && strchr("\"'", at[-1]);
        bool is_alone = at == text && !end[strspn(end, ",; ")];
        bool has_fraction = *end == '.';
        if (groups > 0 && (is_quoted || has_fraction || mixes_separators(at, end) ||
                           has_leading_zero || (first < 3 && (groups > 1 || is_alone))))
            return apr_pstrmemdup(pool, at, (size_t)(end - at));
        at = groups > 0 ? end : at + first;
    }
    return NULL;
}

/* *width is how many ids the line had, and 1 if a separator at its end shows that the list goes on.
 */
static sr_error *add_list(int *width, reader *work, apr_pool_t *pool)
{
    char *text = sr_text_trim(work->record.text, pool);
    bool goes_on = strchr(",;", text[strlen(text) - 1]) != NULL;
    char *rest = NULL;
    const char *grouped = find_grouped_digits(text, pool);
    if (is_rounded(text) || grouped)
        return no_id(work, grouped ? grouped : text);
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

static sr_error *add_before_header(listing *list, reader *work, apr_pool_t *pool)
{
    int width = 0;
    bool may_be_header = list->line_count++ < MAX_TITLE_LINES;
    if (may_be_header)
        SR_TRY(try_header(work, pool));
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
        list->fault = add_list(&width, work, pool);
    list->wide_line = width > 1 ? work->record.line : list->wide_line;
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

sr_error *sr_id_list_read(apr_array_header_t **ids, const char *column, sr_byte_source *next_byte,
                          void *baton, apr_pool_t *pool)
{
    reader work = {.chosen = column ? sr_text_trim(column, pool) : NULL,
                   .ids = apr_array_make(pool, 256, sizeof(int64_t)),
                   .pool = pool};
    sr_csv_reader *csv = sr_csv_open(next_byte, baton, pool);
    listing list = {0};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (;;) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_csv_next(&work.record, csv, work.delimiter, pool));
        const char *text = work.record.text;
        if (!text)
            break;
        if (text[strspn(text, " ,;\t|\"\n\f\v\x1a")] == '\0')
            continue;
        SR_TRY(work.delimiter ? add_row(&work, iterpool)
                              : add_before_header(&list, &work, iterpool));
        if (work.ids->nelts >= 2 * SR_MAX_BULK_CONTRACT_IDS)
            SR_TRY(check_count(&work));
    }
    if (column && !work.delimiter)
        return sr_fail(pool, SR_INVALID_BODY, "No line names a column \"%s\".",
                       sr_text_excerpt(column, pool));
    SR_TRY(work.delimiter ? NULL : list.fault);
    SR_TRY(check_count(&work));
    *ids = work.ids;
    return work.ids->nelts > 0 ? NULL
                               : sr_fail(pool, SR_INVALID_BODY, "There are no contract ids.");
}
