#include "store/tables/feed.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "statements.h"

/* A cursor is the position, a hyphen, and this many hex digits for the shop and for the change. */
enum {
    SHOP_DIGITS = 8,
    CHANGE_DIGITS = 12
};

static const char *hex_of(const char *text, apr_pool_t *pool)
{
    sr_digest digest = sr_sha256(text, strlen(text));
    return sr_digest_hex(&digest, pool);
}

const char *sr_feed_cursor(const char *shop, sr_feed_place place, apr_pool_t *pool)
{
    const char *change = apr_psprintf(pool, "%" APR_INT64_T_FMT " %s", place.position, place.id);
    return apr_psprintf(pool, "%" APR_INT64_T_FMT "-%.*s%.*s", place.position, SHOP_DIGITS,
                        hex_of(shop, pool), CHANGE_DIGITS, hex_of(change, pool));
}

static bool read_cursor(int64_t *position, const char **digits, const char *cursor,
                        apr_pool_t *pool)
{
    size_t length = strcspn(cursor, "-");
    *digits = cursor + length + (cursor[length] == '-');
    return sr_count_parse(position, apr_pstrmemdup(pool, cursor, length)) &&
           strlen(*digits) == SHOP_DIGITS + CHANGE_DIGITS &&
           strspn(*digits, "0123456789abcdef") == SHOP_DIGITS + CHANGE_DIGITS;
}

sr_error *sr_feed_position(int64_t *position, sr_db *db, const char *shop, const char *cursor,
                           apr_pool_t *pool)
{
    const char *digits = NULL;
    const sr_value *row = NULL;
    if (!read_cursor(position, &digits, cursor, pool))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "\"%s\" is not a cursor. Send the `cursor` of a change or of a page of "
                       "changes, as it came.",
                       sr_text_excerpt(cursor, pool));
    if (strncmp(digits, hex_of(shop, pool), SHOP_DIGITS) != 0)
        return sr_fail(pool, SR_CURSOR_UNKNOWN, "This cursor is not from the changes of %s.", shop);
    SR_TRY(sr_db_select_one(&row, db, SQL_FEED_BOUNDS, SR_ARGS(SR_TEXT(shop), SR_INT(*position)),
                            pool));
    if (*position < row[0].number)
        return sr_fail(pool, SR_CURSOR_EXPIRED,
                       "Some changes after this cursor are no longer kept. Read the contracts "
                       "again, and then follow the changes without a cursor.");
    sr_feed_place place = {*position, row[*position == row[0].number ? 1 : 3].text};
    if (strcmp(cursor, sr_feed_cursor(shop, place, pool)) == 0)
        return NULL;
    return sr_fail(pool, SR_CURSOR_UNKNOWN,
                   "This cursor names a change that the database does not have, as after a backup "
                   "was restored. Compare the contracts with yours before you follow the changes "
                   "again.");
}

sr_error *sr_feed_start(sr_feed_place *start, apr_time_t *complete_from, sr_db *db,
                        const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_FEED_BOUNDS, SR_ARGS(SR_TEXT(shop), SR_INT(0)), pool));
    *start = (sr_feed_place){row[0].number, row[1].text};
    *complete_from = row[2].number;
    return NULL;
}

static sr_change_row change_from(const sr_value *row)
{
    return (sr_change_row){.position = row[0].number,
                           .id = row[1].text,
                           .step = row[2].number,
                           .type = row[3].text,
                           .subject = row[4].number,
                           .created_at = row[5].number,
                           .actor = row[6].text,
                           .reason = row[7].text,
                           .job_id = row[8].number,
                           .reverses = row[9].text,
                           .currency = row[10].text,
                           .totals_before = row[11].text,
                           .totals_after = row[12].text,
                           .details = row[13].text};
}

sr_error *sr_feed_page(apr_array_header_t **changes, sr_db *db, const char *shop, int64_t after,
                       int limit, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_FEED_PAGE,
                        SR_ARGS(SR_TEXT(shop), SR_INT(after), SR_INT(limit)), pool));
    *changes = apr_array_make(pool, rows.count, sizeof(sr_change_row));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*changes, sr_change_row) = change_from(sr_row(&rows, i));
    return NULL;
}

const char *sr_feed_id(const sr_change_row *change, apr_pool_t *pool)
{
    return change->step ? apr_psprintf(pool, "%s.%" APR_INT64_T_FMT, change->id, change->step)
                        : change->id;
}

sr_error *sr_feed_find(sr_change_row *change, sr_db *db, const char *shop, const char *feed_id,
                       apr_pool_t *pool)
{
    size_t length = strcspn(feed_id, ".");
    const char *id = apr_pstrmemdup(pool, feed_id, length);
    int64_t step = feed_id[length] ? apr_atoi64(feed_id + length + 1) : 0;
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_FEED_CHANGE,
                            SR_ARGS(SR_TEXT(shop), SR_TEXT(id), SR_INT(step)), pool));
    if (row)
        *change = change_from(row);
    return NULL;
}

/* The feed has no holes, so an old change stays behind a newer one. One that is dated in the future
 * holds up no other, or a wrong clock could end all pruning. */
sr_error *sr_feed_prune(bool *has_more, sr_db *db, const char *shop, apr_time_t before, int limit,
                        apr_pool_t *pool)
{
    sr_feed_place start;
    apr_time_t complete_from = 0;
    sr_rows rows;
    int passed = 0;
    int deleted = 0;
    SR_TRY(sr_feed_start(&start, &complete_from, db, shop, pool));
    SR_TRY(sr_db_select(&rows, db, SQL_FEED_OLDEST,
                        SR_ARGS(SR_TEXT(shop), SR_INT(start.position), SR_INT(limit)), pool));
    apr_time_t now = apr_time_now();
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        if (row[2].number > now)
            continue;
        if (row[2].number >= before)
            break;
        passed = i + 1;
        start = (sr_feed_place){row[0].number, row[1].text};
        complete_from = row[2].number >= complete_from ? row[2].number + 1 : complete_from;
    }
    if (passed > 0)
        SR_TRY(sr_db_run(NULL, db, SQL_FEED_START_MOVE,
                         SR_ARGS(SR_TEXT(shop), SR_INT(start.position), SR_TEXT(start.id),
                                 SR_INT(complete_from)),
                         pool));
    sr_arguments dropped = SR_ARGS(SR_TEXT(shop), SR_INT(start.position), SR_INT(limit));
    SR_TRY(sr_db_run(NULL, db, SQL_REMOVED_UNITS_PRUNE, dropped, pool));
    SR_TRY(sr_db_run(&deleted, db, SQL_FEED_PRUNE, dropped, pool));
    *has_more = passed == limit || deleted == limit;
    return NULL;
}
