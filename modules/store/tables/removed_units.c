#include "store/tables/removed_units.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "base/id.h"
#include "domain/principal.h"
#include "statements.h"

/* So many amounts can be added up in 63 bits, and sorted in little memory. */
enum {
    ROWS_IN_A_SUM = 8000
};

static const int64_t BILLION = 1000000000;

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
    sr_decimal amount = line->recurring_change;
    bool is_first = !line->is_once && apr_hash_count(work->products) == 0;
    bool is_new = !line->is_once && !apr_hash_get(work->products, product, APR_HASH_KEY_STRING);
    if (is_new)
        apr_hash_set(work->products, product, APR_HASH_KEY_STRING, product);
    return sr_db_run(
        NULL, work->db, SQL_REMOVED_UNITS_INSERT,
        SR_ARGS(SR_TEXT(work->shop), SR_INT(change->created_at), SR_TEXT(change->id),
                SR_INT(change->step + place), SR_TEXT(change->currency), SR_TEXT(product),
                SR_TEXT(change->reason),
                SR_TEXT(sr_text_starts_with(actor, SR_SHOPPER_PREFIX) ? SR_SHOPPER_PREFIX : actor),
                SR_INT(is_first), SR_INT(is_new), SR_INT(line->is_once ? 0 : units),
                SR_INT((int64_t)(amount / SR_DECIMAL_ONE)),
                SR_INT((int64_t)(amount % SR_DECIMAL_ONE / BILLION)),
                SR_INT((int64_t)(amount % BILLION)), SR_INT(line->is_once ? units : 0),
                SR_TEXT(line->is_once ? line->id : "")),
        pool);
}

/* The units come off the line's latest skips. */
static sr_error *unskip(const following *work, const sr_changed_line *line, apr_pool_t *pool)
{
    int64_t contract_id = work->change->subject;
    for (int64_t back = line->to - line->from; back > 0;) {
        const sr_value *row = NULL;
        SR_TRY(sr_db_select_one(
            &row, work->db, SQL_REMOVED_UNITS_LAST_SKIP,
            SR_ARGS(SR_TEXT(work->shop), SR_INT(contract_id), SR_TEXT(line->id)), pool));
        if (!row)
            break;
        back -= row[3].number;
        SR_TRY(sr_db_run(NULL, work->db,
                         back < 0 ? SQL_REMOVED_UNITS_SHRINK_SKIP : SQL_REMOVED_UNITS_DROP_SKIP,
                         SR_ARGS(SR_TEXT(work->shop), SR_INT(row[0].number), SR_TEXT(row[1].text),
                                 SR_INT(row[2].number), SR_INT(-back)),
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
        strcmp(change->type, "SKIP_CANCELLED") != 0)
        return NULL;
    following work = {db, shop, change, apr_hash_make(pool)};
    for (int i = 0; i < details->lines->nelts; i++) {
        const sr_changed_line *line = &APR_ARRAY_IDX(details->lines, i, sr_changed_line);
        if (line->is_once && line->to >= line->from)
            SR_TRY(unskip(&work, line, pool));
        else if (line->is_once || !is_reversal)
            SR_TRY(insert(&work, line, i, pool));
    }
    return NULL;
}

static sr_error *time_at(apr_time_t *time, sr_db *db, sr_arguments arguments, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_REMOVED_UNITS_TIME_AT, arguments, pool));
    *time = row ? row[0].number : -1;
    return NULL;
}

sr_error *sr_removed_units_first(apr_time_t *time, sr_db *db, const char *shop, apr_time_t from,
                                 apr_time_t to, apr_pool_t *pool)
{
    return time_at(time, db, SR_ARGS(SR_TEXT(shop), SR_INT(from), SR_INT(to), SR_INT(0)), pool);
}

sr_error *sr_removed_units_sum(apr_array_header_t **sums, apr_time_t *from, apr_time_t to,
                               sr_db *db, const char *shop, sr_units_key key, apr_pool_t *pool)
{
    static const char *const STATEMENTS[] = {[SR_UNITS_BY_NOTHING] = SQL_REMOVED_UNITS_BY_CURRENCY,
                                             [SR_UNITS_BY_PRODUCT] = SQL_REMOVED_UNITS_BY_PRODUCT,
                                             [SR_UNITS_BY_REASON] = SQL_REMOVED_UNITS_BY_REASON,
                                             [SR_UNITS_BY_ACTOR] = SQL_REMOVED_UNITS_BY_ACTOR};
    apr_time_t end = 0;
    sr_rows rows;
    SR_TRY(time_at(&end, db,
                   SR_ARGS(SR_TEXT(shop), SR_INT(*from), SR_INT(to), SR_INT(ROWS_IN_A_SUM)), pool));
    end = end < 0 ? to : end;
    SR_TRY(sr_db_select(&rows, db, STATEMENTS[key],
                        SR_ARGS(SR_TEXT(shop), SR_INT(*from), SR_INT(end)), pool));
    *from = end + 1;
    *sums = apr_array_make(pool, rows.count, sizeof(sr_units_sum));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(*sums, sr_units_sum) =
            (sr_units_sum){.key = row[0].text,
                           .currency = row[1].text,
                           .changes = row[2].number,
                           .units = row[3].number,
                           .recurring_change = row[4].number * SR_DECIMAL_ONE +
                                               (sr_decimal)row[5].number * BILLION + row[6].number,
                           .skips = row[7].number,
                           .skipped_units = row[8].number,
                           .last_at = row[9].number};
    }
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
