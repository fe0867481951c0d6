#include "store/tables/removed_units.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/id.h"
#include "domain/principal.h"
#include "statements.h"

enum {
    ROWS_IN_A_READ = 2000
};

typedef enum row_role {
    FURTHER,
    FIRST_OF_CHANGE,
    FIRST_OF_SKIP /* the line's earlier rows are of earlier orders */
} row_role;

/* A row's figures are one text, and are summed in C: reading a column costs about as much as
 * parsing them all, and SQLite can group only by sorting. They are, with a space after each:
 * its row_role; whether it is its change's first of that product; the units removed, and skipped;
 * the amount. The currency follows. */
static const char *figures_text(row_role role, bool is_first_of_product, const sr_units_sum *sum,
                                apr_pool_t *pool)
{
    return apr_psprintf(pool, "%d %d %" APR_INT64_T_FMT " %" APR_INT64_T_FMT " %s %s", (int)role,
                        is_first_of_product, sum->units, sum->skipped_units,
                        sr_signed_amount(sum->recurring_change, sum->currency, pool),
                        sr_text_or(sum->currency, ""));
}

static char *next_word(char **text)
{
    char *word = *text;
    while (**text && **text != ' ')
        ++*text;
    if (**text)
        *(*text)++ = '\0';
    return word;
}

static sr_error *read_figures(sr_units_sum *sum, const sr_value *figures, sr_units_key key,
                              apr_pool_t *pool)
{
    char *text = (char *)figures->text;
    bool is_first = *next_word(&text) == '0' + FIRST_OF_CHANGE;
    bool is_first_of_product = *next_word(&text) == '1';
    bool has_counts = sr_count_parse(&sum->units, next_word(&text)) &&
                      sr_count_parse(&sum->skipped_units, next_word(&text));
    const char *amount = next_word(&text);
    if (!has_counts || !sr_decimal_parse(&sum->recurring_change, amount + (*amount == '-')))
        return sr_fail(pool, SR_INTERNAL_ERROR, "A row of the table removed_units is damaged.");
    sum->recurring_change = *amount == '-' ? -sum->recurring_change : sum->recurring_change;
    sum->changes = key == SR_UNITS_BY_PRODUCT ? is_first_of_product : is_first;
    sum->skips = sum->skipped_units > 0;
    sum->currency = text;
    return NULL;
}

/* A letter for the kind of name, and the name. */
static const char *product_key(const sr_changed_line *line, apr_pool_t *pool)
{
    if (line->product_id || line->variant_id)
        return apr_psprintf(pool, "%c%" APR_INT64_T_FMT, line->product_id ? 'p' : 'v',
                            line->product_id ? line->product_id : line->variant_id);
    return apr_pstrcat(pool, "t", sr_text_or(line->sku, sr_text_or(line->title, "")), NULL);
}

typedef struct following {
    sr_db *db;
    const char *shop;
    const sr_change_row *change;
    apr_hash_t *products; /* that the change has taken units of, so far */
} following;

static sr_error *insert(following *work, const sr_changed_line *line, int place, apr_pool_t *pool)
{
    const sr_change_row *change = work->change;
    const char *product = product_key(line, pool);
    const char *actor = sr_text_or(change->actor, "");
    int64_t units = line->from > line->to ? line->from - line->to : 0;
    sr_units_sum sum = {.currency = change->currency,
                        .units = line->is_once ? 0 : units,
                        .recurring_change = line->recurring_change,
                        .skipped_units = line->is_once ? units : 0};
    row_role role = line->is_once
                        ? (line->from >= line->usual ? FIRST_OF_SKIP : FURTHER)
                        : (apr_hash_count(work->products) == 0 ? FIRST_OF_CHANGE : FURTHER);
    bool is_new = !line->is_once && !apr_hash_get(work->products, product, APR_HASH_KEY_STRING);
    if (is_new)
        apr_hash_set(work->products, product, APR_HASH_KEY_STRING, product);
    const char *figures = figures_text(role, is_new, &sum, pool);
    return sr_db_run(
        NULL, work->db, SQL_REMOVED_UNITS_INSERT,
        SR_ARGS(SR_TEXT(work->shop), SR_INT(change->created_at), SR_TEXT(change->id),
                SR_INT(change->step + place), SR_TEXT(figures), SR_TEXT(product),
                SR_TEXT(change->reason),
                SR_TEXT(sr_text_starts_with(actor, SR_SHOPPER_PREFIX) ? SR_SHOPPER_PREFIX : actor),
                SR_TEXT(line->is_once ? line->id : "")),
        pool);
}

/* By the line's id, or by its product if `line_id` is empty. */
static sr_error *find_last_skip(const sr_value **row, const following *work, const char *line_id,
                                const char *product, apr_pool_t *pool)
{
    SR_TRY(sr_db_select_one(row, work->db, SQL_REMOVED_UNITS_LAST_SKIPPING_CHANGE,
                            SR_ARGS(SR_TEXT(work->shop), SR_INT(work->change->subject),
                                    SR_TEXT(line_id), SR_TEXT(product)),
                            pool));
    if (!*row)
        return NULL;
    sr_arguments found = SR_ARGS(SR_TEXT(work->shop), SR_INT((*row)[0].number),
                                 SR_TEXT((*row)[1].text), SR_TEXT(line_id), SR_TEXT(product));
    return sr_db_select_one(row, work->db, SQL_REMOVED_UNITS_SKIP, found, pool);
}

/* The units come off the line's latest rows, and never off an earlier order's. Its quantity may
 * have changed meanwhile, so a skip that is over loses them all, and one that stands keeps some. */
static sr_error *unskip(const following *work, const sr_changed_line *line, bool is_over,
                        apr_pool_t *pool)
{
    const char *product = product_key(line, pool);
    bool is_first = false;
    for (int64_t back = is_over ? INT64_MAX : line->to - line->from; back > 0 && !is_first;) {
        const sr_value *row = NULL;
        SR_TRY(find_last_skip(&row, work, line->id, product, pool));
        /* A push may have given the line a new id. */
        if (!row)
            SR_TRY(find_last_skip(&row, work, "", product, pool));
        if (!row)
            break;
        sr_units_sum skip = {0};
        is_first = *row[3].text == '0' + FIRST_OF_SKIP;
        SR_TRY(read_figures(&skip, &row[3], SR_UNITS_BY_ACTOR, pool));
        back -= skip.skipped_units;
        skip.skipped_units = is_first && !is_over && back >= 0 ? 1 : -back;
        const char *figures = figures_text(is_first ? FIRST_OF_SKIP : FURTHER, false, &skip, pool);
        SR_TRY(sr_db_run(NULL, work->db,
                         skip.skipped_units > 0 ? SQL_REMOVED_UNITS_SHRINK_SKIP
                                                : SQL_REMOVED_UNITS_DROP_SKIP,
                         SR_ARGS(SR_TEXT(work->shop), SR_INT(row[0].number), SR_TEXT(row[1].text),
                                 SR_INT(row[2].number), SR_TEXT(figures)),
                         pool));
    }
    return NULL;
}

sr_error *sr_removed_units_follow(sr_db *db, const char *shop, const sr_change_row *change,
                                  const sr_change_details *details, apr_pool_t *pool)
{
    bool is_reversal = strcmp(change->type, "REMOVAL_UNDONE") == 0;
    if (is_reversal)
        SR_TRY(sr_db_run(NULL, db, SQL_REMOVED_UNITS_PUT_BACK,
                         SR_ARGS(SR_TEXT(shop), SR_TEXT(change->reverses)), pool));
    if (!is_reversal && !sr_text_starts_with(change->type, "LINE_ITEM_") &&
        !sr_text_starts_with(change->type, "SKIP_"))
        return NULL;
    bool has_ended = strcmp(change->type, "SKIP_ENDED") == 0;
    following work = {db, shop, change, apr_hash_make(pool)};
    for (int i = 0; i < details->lines->nelts; i++) {
        const sr_changed_line *line = &APR_ARRAY_IDX(details->lines, i, sr_changed_line);
        if (has_ended || (line->is_once && line->to >= line->from))
            SR_TRY(unskip(&work, line, has_ended || line->to >= line->usual, pool));
        else if (line->is_once || !is_reversal)
            SR_TRY(insert(&work, line, i, pool));
    }
    return NULL;
}

/* A full read may end amid the rows of one moment, so the next starts with those. If they fill a
 * read, they are read all at once. */
sr_error *sr_removed_units_each(sr_db *db, const char *shop, sr_units_key key, apr_time_t from,
                                apr_time_t to, sr_units_visitor *visit, void *baton,
                                apr_pool_t *pool)
{
    static const char *const STATEMENTS[] = {[SR_UNITS_BY_PRODUCT] = SQL_REMOVED_UNITS_BY_PRODUCT,
                                             [SR_UNITS_BY_REASON] = SQL_REMOVED_UNITS_BY_REASON,
                                             [SR_UNITS_BY_ACTOR] = SQL_REMOVED_UNITS_BY_ACTOR};
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (bool is_one_moment = false; from <= to;) {
        apr_time_t end = is_one_moment ? from : to;
        int limit = is_one_moment ? INT32_MAX : ROWS_IN_A_READ;
        sr_rows rows;
        apr_pool_clear(iterpool);
        SR_TRY(sr_db_select(&rows, db, STATEMENTS[key],
                            SR_ARGS(SR_TEXT(shop), SR_INT(from), SR_INT(end), SR_INT(limit)),
                            iterpool));
        apr_time_t next = rows.count == limit ? sr_row(&rows, limit - 1)[0].number : end + 1;
        for (int i = 0; i < rows.count && sr_row(&rows, i)[0].number < next; i++) {
            const sr_value *row = sr_row(&rows, i);
            sr_units_sum sum = {.key = row[2].text, .last_at = row[0].number};
            SR_TRY(read_figures(&sum, &row[1], key, pool));
            SR_TRY(visit(&sum, baton));
        }
        is_one_moment = rows.count == limit && sr_row(&rows, 0)[0].number == next;
        from = next;
    }
    apr_pool_destroy(iterpool);
    return NULL;
}

sr_error *sr_removed_units_name(const char **id, const char **title, sr_db *db, const char *shop,
                                const sr_units_sum *sum, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    const char *type = *sum->key == 'p' ? "Product/" : "ProductVariant/";
    *id = *sum->key == 't' ? sr_text_or(sum->key + 1, NULL)
                           : apr_pstrcat(pool, SR_GID_PREFIX, type, sum->key + 1, NULL);
    SR_TRY(sr_db_select_one(&row, db, SQL_REMOVED_UNITS_PRODUCT_DETAILS,
                            SR_ARGS(SR_TEXT(shop), SR_INT(sum->last_at), SR_TEXT(sum->key)), pool));
    const json_t *details =
        row ? sr_json_from_members(apr_pstrcat(pool, row[1].text, ",", NULL), pool) : NULL;
    const json_t *line =
        row ? json_array_get(sr_json_get(details, "lines"), (size_t)row[0].number) : NULL;
    *title = sr_json_text(line, "title");
    return NULL;
}
