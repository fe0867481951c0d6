#include "store/tables/rewrites.h"

#include "statements.h"

enum {
    AT_ONCE = 1000
};

sr_error *sr_rewrite_note(sr_db *db, const char *shop, int64_t subject, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_REWRITE_ADD, SR_ARGS(SR_TEXT(shop), SR_INT(subject)), pool));
    return sr_db_run(NULL, db, SQL_REWRITES_TRIM, SR_ARGS(SR_TEXT(shop)), pool);
}

sr_error *sr_watch_start(sr_watch *watch, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_WATCH_START, SR_ARGS(SR_TEXT(shop)), pool));
    *watch = (sr_watch){.serial = row[0].number,
                        .position = row[1].number > row[2].number ? row[1].number : row[2].number};
    return NULL;
}

/* Both kinds are numbered without gaps. `last` is the member of *watch that counts these. */
static void add_rows(apr_array_header_t *written, const sr_rows *rows, sr_watch *watch,
                     int64_t *last)
{
    for (int i = 0; i < rows->count; i++) {
        const sr_value *row = sr_row(rows, i);
        int64_t subject = row[0].number == *last + 1 ? row[1].number : SR_WHOLE_SHOP;
        *last = row[0].number;
        APR_ARRAY_PUSH(written, sr_written) = (sr_written){subject, *watch};
    }
}

sr_error *sr_watch_next(apr_array_header_t **written, bool *has_more, sr_db *db, const char *shop,
                        sr_watch watch, apr_pool_t *pool)
{
    sr_rows changes;
    sr_rows rewrites;
    sr_watch now;
    SR_TRY(sr_watch_start(&now, db, shop, pool));
    SR_TRY(sr_db_select(&changes, db, SQL_WATCH_CHANGES,
                        SR_ARGS(SR_TEXT(shop), SR_INT(watch.position), SR_INT(AT_ONCE)), pool));
    SR_TRY(sr_db_select(&rewrites, db, SQL_WATCH_REWRITES,
                        SR_ARGS(SR_TEXT(shop), SR_INT(watch.serial), SR_INT(AT_ONCE)), pool));
    *written = apr_array_make(pool, changes.count + rewrites.count, sizeof(sr_written));
    *has_more = changes.count == AT_ONCE || rewrites.count == AT_ONCE;
    add_rows(*written, &changes, &watch, &watch.position);
    add_rows(*written, &rewrites, &watch, &watch.serial);
    /* Even the latest changes may have been pruned. */
    if (!*has_more && watch.position < now.position)
        APR_ARRAY_PUSH(*written, sr_written) = (sr_written){SR_WHOLE_SHOP, now};
    return NULL;
}
