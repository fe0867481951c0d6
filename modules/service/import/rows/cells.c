#include "service/import/rows/cells.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/text/encoding.h"
#include "base/text/text.h"
#include "base/text/written_number.h"

#define DIGITS "0123456789"
#define KEEP_AS_TEXT "export the file again, and keep that column as text"
#define ROUNDED "is an id that a spreadsheet has rounded; " KEEP_AS_TEXT
#define AMBIGUOUS "is ambiguous, since its comma or dot may separate thousands or decimals"

enum {
    SPREADSHEET_DIGITS = 15,
    ZEROS_BEYOND_CHANCE = 4
};

typedef struct reading {
    sr_cell_reader *reader;
    sr_column column;
    const sr_column_rule *rule;
    int line;
    const char *currency;
    apr_pool_t *pool;
} reading;

/* Returns NULL, or what is wrong, in words that follow the text in a sentence. */
typedef const char *cell_parser(sr_cell *cell, const char *text, const reading *work);

static void note(sr_sighting *first, const char *text, const reading *work)
{
    if (first->line)
        return;
    *first = (sr_sighting){.line = work->line, .column = work->column};
    text = sr_text_one_line(text, work->pool);
    size_t length = strnlen(text, sizeof first->text - 1);
    while (length > 0 && (text[length] & 0xc0) == 0x80)
        length--;
    memcpy(first->text, text, length);
}

static const char *parse_text(sr_cell *cell, const char *text, const reading *work)
{
    if (work->reader->has_escapes && strpbrk(text, "\t\n\r\\"))
        note(&work->reader->escape, text, work);
    cell->text = text;
    return NULL;
}

/* Without what keeps it as text in a spreadsheet: ="0012" or '0012. */
static const char *unguarded(const char *text, apr_pool_t *pool)
{
    size_t length = strlen(text);
    if (length > 3 && sr_text_starts_with(text, "=\"") && text[length - 1] == '"')
        return apr_pstrmemdup(pool, text + 2, length - 3);
    return text + (*text == '\'' && apr_isdigit(text[1]));
}

/* As in 1.23457E+15. 12E345 may well be a code. */
static bool has_exponent(const char *text)
{
    const char *mark = text + strspn(text, DIGITS ".,");
    if (!apr_isdigit(*text) || apr_toupper(*mark) != 'E')
        return false;
    const char *digits = mark + 1 + (mark[1] == '+');
    return *digits && !digits[strspn(digits, DIGITS)] &&
           (mark[1] == '+' || mark > text + strspn(text, DIGITS));
}

static const char *parse_code(sr_cell *cell, const char *text, const reading *work)
{
    return has_exponent(text) ? ROUNDED : parse_text(cell, unguarded(text, work->pool), work);
}

/* Formatted as a number, a long id comes back with zeros from its 16th digit on. */
static void note_long_id(const char *digits, int64_t id, const reading *work)
{
    sr_long_ids *seen = &work->reader->long_ids[work->column];
    digits += strspn(digits, "0");
    if (strlen(digits) <= SPREADSHEET_DIGITS || id == seen->last)
        return;
    const char *rest = digits + SPREADSHEET_DIGITS;
    note(&seen->first, digits, work);
    seen->last = id;
    seen->has_other_digits |= rest[strspn(rest, "0")] != '\0';
    if (seen->zero_count < ZEROS_BEYOND_CHANCE)
        seen->zero_count += (int)strlen(rest);
}

/* Data frames write 12 as 12.0. Sets *text to the id alone. */
static const char *tidy_id(const char **text, const reading *work)
{
    const char *id = *text = unguarded(*text, work->pool);
    size_t digits = strspn(id, DIGITS);
    const char *rest = id + digits;
    int64_t number = 0;
    if (!*rest && sr_id_parse(&number, id))
        note_long_id(id, number, work);
    if (!*rest || digits == 0)
        return NULL;
    bool has_zero_fraction =
        strchr(".,", *rest) && (!strcmp(rest + 1, "0") || !strcmp(rest + 1, "00"));
    if (has_exponent(id) || (has_zero_fraction && digits > SPREADSHEET_DIGITS))
        return ROUNDED;
    sr_written_number grouped;
    if (has_zero_fraction)
        *text = apr_pstrmemdup(work->pool, id, digits);
    else if (!strpbrk(rest, "eE") && sr_written_number_read(&grouped, id, work->pool) &&
             (grouped.is_doubtful || grouped.decimal_mark != '.'))
        return "is an id that a spreadsheet has formatted as a number; " KEEP_AS_TEXT;
    return NULL;
}

static const char *gid_of(const char *tail, const reading *work)
{
    return apr_pstrcat(work->pool, SR_GID_PREFIX, work->rule->gid_type, "/", tail, NULL);
}

static const char *parse_id(sr_cell *cell, const char *text, const reading *work)
{
    int64_t id = 0;
    const char *fault = tidy_id(&text, work);
    text = sr_text_or(sr_gid_tail(text, work->rule->gid_type), text);
    bool is_optional = work->rule->use[work->reader->layout->kind] == SR_MAY_HAVE;
    if (fault || (is_optional && strcmp(text, "0") == 0))
        return fault;
    if (sr_id_parse(&id, text))
        *cell = (sr_cell){gid_of(text + strspn(text, "0"), work), id};
    else if (work->rule->type == SR_CELL_REFERENCE)
        cell->text = text;
    return cell->text ? NULL : "is not " SR_ID_EXPECTATION;
}

static const char *parse_line_id(sr_cell *cell, const char *text, const reading *work)
{
    const char *fault = tidy_id(&text, work);
    cell->text = strchr(text, '/') ? text : gid_of(text, work);
    if (fault || (*text != '#' && sr_gid_is_valid(cell->text, work->rule->gid_type)))
        return fault;
    return "is not a line id, which has up to 128 ASCII characters, no space, quote or slash, and "
           "no "
           "# at its start";
}

static const char *parse_status(sr_cell *cell, const char *text, const reading *work)
{
    char *upper_case = apr_pstrdup(work->pool, text);
    cell->text = upper_case;
    for (char *letter = upper_case; *letter; letter++) {
        if (!apr_isalnum(*letter) && !strchr("_- ", *letter))
            return "is not a status such as ACTIVE or SUCCESS";
        *letter = (char)apr_toupper(*letter);
    }
    return NULL;
}

static const char *parse_currency(sr_cell *cell, const char *text, const reading *work)
{
    parse_status(cell, text, work);
    size_t length = strspn(cell->text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return !text[length] && length >= 3 && length <= 4 ? NULL
                                                       : "is not a currency code such as USD";
}

/* Three digits after a mark are decimals where the file's own habit and the currency say so. */
static const char *settle_mark(const sr_written_number *number, const char *text, int digits,
                               const reading *work)
{
    sr_cell_reader *reader = work->reader;
    bool has_semicolons = reader->delimiter == ';';
    if (!number->is_doubtful) {
        if (number->decimal_mark == ',')
            note(&reader->decimal_comma, text, work);
        return NULL;
    }
    if (number->decimal_mark == ',')
        return has_semicolons && digits == 3 ? NULL : AMBIGUOUS;
    bool may_group = has_semicolons ? digits < 3 : reader->delimiter != ',' && digits == 0;
    note(&reader->doubtful_point, text, work);
    return may_group ? AMBIGUOUS : NULL;
}

static const char *parse_amount(sr_cell *cell, const char *text, const reading *work)
{
    sr_written_number number;
    int digits = sr_currency_digits(work->currency);
    if (!sr_written_number_read(&number, sr_without_currency(text, work->currency, work->pool),
                                work->pool))
        return apr_psprintf(work->pool, "is not an amount of %s from 0 to 10^15, such as 19.99",
                            work->currency);
    *cell = (sr_cell){sr_decimal_text(number.value, digits, work->pool), number.value};
    return settle_mark(&number, text, digits, work);
}

static const char *parse_count(sr_cell *cell, const char *text, const reading *work)
{
    sr_written_number number;
    bool is_number = sr_written_number_read(&number, text, work->pool);
    const char *fault = is_number ? settle_mark(&number, text, 2, work) : NULL;
    int64_t count = (int64_t)(number.value / SR_DECIMAL_ONE);
    if (!fault && (!is_number || number.value != count * SR_DECIMAL_ONE ||
                   count < work->rule->least || count > work->rule->most))
        return apr_psprintf(work->pool,
                            "is not a whole number from %" APR_INT64_T_FMT " to %" APR_INT64_T_FMT,
                            work->rule->least, work->rule->most);
    *cell = (sr_cell){apr_ltoa(work->pool, count), count};
    return fault;
}

/* Each choice is its one spelling, and then the others between spaces. */
static bool choose(sr_cell *cell, const char *text, const char *const choices[][2], int count,
                   apr_pool_t *pool)
{
    const char *word = apr_pstrcat(pool, " ", text, " ", NULL);
    for (int i = 0; i < count && !strchr(text, ' '); i++) {
        if (strcasestr(choices[i][1], word)) {
            cell->text = choices[i][0];
            return true;
        }
    }
    return false;
}

static const char *parse_flag(sr_cell *cell, const char *text, const reading *work)
{
    static const char *const FLAGS[][2] = {{"true", " true t yes y 1 1.0 wahr vrai "},
                                           {NULL, " false f no n 0 0.0 falsch faux "}};
    return choose(cell, text, FLAGS, SR_COUNT(FLAGS), work->pool) ? NULL : "is not true or false";
}

static const char *parse_interval(sr_cell *cell, const char *text, const reading *work)
{
    static const char *const UNITS[][2] = {{"DAY", " day days daily "},
                                           {"WEEK", " week weeks weekly "},
                                           {"MONTH", " month months monthly "},
                                           {"YEAR", " year years yearly annual annually "}};
    return choose(cell, text, UNITS, SR_COUNT(UNITS), work->pool)
               ? NULL
               : "is not day, week, month or year";
}

static const char *parse_method(sr_cell *cell, const char *text, const reading *work)
{
    static const char *const METHODS[][2] = {{"SubscriptionDeliveryMethodShipping", " shipping "},
                                             {"SubscriptionDeliveryMethodPickup", " pickup "}};
    return choose(cell, text, METHODS, SR_COUNT(METHODS), work->pool) ? NULL
                                                                      : "is not shipping or pickup";
}

static const char *parse_time(sr_cell *cell, const char *text, const reading *work)
{
    sr_written_time time = {0};
    /* MySQL's way to say that there is none. */
    if (sr_text_starts_with(text, "0000-00-00"))
        return NULL;
    const char *fault = sr_written_time_read(&time, text, work->reader->zone, work->pool);
    *cell = (sr_cell){time.text, time.time};
    return fault;
}

static const char *as_utf8(const char *text, apr_pool_t *pool)
{
    const char *at = text;
    while (*at && !(*at & 0x80))
        at++;
    return !*at || sr_utf8_is_valid(at) ? text : sr_text_from_windows_1252(text, pool);
}

const char *sr_cell_excerpt(const sr_cell_reader *reader, const sr_table_row *row, sr_column column,
                            apr_pool_t *pool)
{
    const char *text = as_utf8(row->cells[reader->layout->places[column]], pool);
    return text ? apr_pstrcat(pool, "\"", sr_text_excerpt(text, pool), "\"", NULL) : "the text";
}

sr_error *sr_cell_read(sr_cell *cell, sr_cell_reader *reader, const sr_table_row *row,
                       sr_column column, const char *currency, apr_pool_t *pool)
{
    static cell_parser *const PARSERS[] = {
        [SR_CELL_TEXT] = parse_text,       [SR_CELL_CODE] = parse_code,
        [SR_CELL_ID] = parse_id,           [SR_CELL_REFERENCE] = parse_id,
        [SR_CELL_LINE_ID] = parse_line_id, [SR_CELL_CURRENCY] = parse_currency,
        [SR_CELL_COUNT] = parse_count,     [SR_CELL_AMOUNT] = parse_amount,
        [SR_CELL_FLAG] = parse_flag,       [SR_CELL_TIME] = parse_time,
        [SR_CELL_STATUS] = parse_status,   [SR_CELL_INTERVAL] = parse_interval,
        [SR_CELL_METHOD] = parse_method};
    const sr_column_rule *rule = &SR_COLUMN_RULES[column];
    reading work = {reader, column, rule, row->place.line, currency, pool};
    const char *written = row->cells[reader->layout->places[column]];
    const char *text = as_utf8(written, pool);
    const char *fault = text ? NULL : "is neither UTF-8 nor Windows-1252; save the file as UTF-8";
    *cell = (sr_cell){0};
    if (text && text != written)
        note(&reader->legacy_text, text, &work);
    if (text && *text && strcmp(text, "NULL") != 0 && strcmp(text, "\\N") != 0)
        fault = PARSERS[rule->type](cell, text, &work);
    if (!fault && (cell->text || rule->use[reader->layout->kind] != SR_MUST_HAVE))
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "line %d, column %s: %s %s", work.line,
                   sr_column_name(reader->layout, column),
                   fault ? sr_cell_excerpt(reader, row, column, pool) : "it",
                   fault ? fault : "is empty, and must have a value");
}

sr_error *sr_cells_conclude(const sr_cell_reader *reader, apr_pool_t *pool)
{
    const sr_sighting *point = &reader->doubtful_point;
    if (point->line && reader->decimal_comma.line)
        return sr_fail(pool, SR_INVALID_BODY,
                       "line %d, column %s: \"%s\" " AMBIGUOUS ": line %d has \"%s\"", point->line,
                       sr_column_name(reader->layout, point->column), point->text,
                       reader->decimal_comma.line, reader->decimal_comma.text);
    for (sr_column column = 0; column < SR_COLUMNS; column++) {
        const sr_long_ids *ids = &reader->long_ids[column];
        if (!ids->has_other_digits && ids->zero_count >= ZEROS_BEYOND_CHANCE)
            return sr_fail(pool, SR_INVALID_BODY,
                           "line %d, column %s: \"%s\" " ROUNDED ". Every long id there has only "
                           "zeros after its 15th digit; if that is right, write them as gids",
                           ids->first.line, sr_column_name(reader->layout, column),
                           ids->first.text);
    }
    return NULL;
}

bool sr_cells_agree(const sr_cell *one, const sr_cell *other, sr_column column)
{
    if (!one->text || !other->text)
        return one->text == other->text;
    return SR_COLUMN_RULES[column].type == SR_CELL_TIME ? one->number == other->number
                                                        : strcmp(one->text, other->text) == 0;
}
