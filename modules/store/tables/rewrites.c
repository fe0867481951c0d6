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

sr_error *sr_bookmark_now(sr_bookmark *bookmark, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_BOOKMARK_NOW, SR_ARGS(SR_TEXT(shop)), pool));
    *bookmark =
        (sr_bookmark){.serial = row[0].number,
                      .position = row[1].number > row[2].number ? row[1].number : row[2].number};
    return NULL;
}

/* Both kinds are numbered without gaps. `last` is the member of *bookmark that counts these. */
static void add_rows(apr_array_header_t *written, const sr_rows *rows, sr_bookmark *bookmark,
                     int64_t *last)
{
    for (int i = 0; i < rows->count; i++) {
        const sr_value *row = sr_row(rows, i);
        int64_t subject = row[0].number == *last + 1 ? row[1].number : SR_WHOLE_SHOP;
        *last = row[0].number;
        APR_ARRAY_PUSH(written, sr_written) = (sr_written){subject, *bookmark};
    }
}

sr_error *sr_written_since(apr_array_header_t **written, bool *has_more, sr_db *db,
                           const char *shop, sr_bookmark bookmark, apr_pool_t *pool)
{
    sr_rows changes;
    sr_rows rewrites;
    sr_bookmark now;
    SR_TRY(sr_bookmark_now(&now, db, shop, pool));
    SR_TRY(sr_db_select(&changes, db, SQL_CHANGES_SINCE,
                        SR_ARGS(SR_TEXT(shop), SR_INT(bookmark.position), SR_INT(AT_ONCE)), pool));
    SR_TRY(sr_db_select(&rewrites, db, SQL_REWRITES_SINCE,
                        SR_ARGS(SR_TEXT(shop), SR_INT(bookmark.serial), SR_INT(AT_ONCE)), pool));
    *written = apr_array_make(pool, changes.count + rewrites.count, sizeof(sr_written));
    *has_more = changes.count == AT_ONCE || rewrites.count == AT_ONCE;
    add_rows(*written, &changes, &bookmark, &bookmark.position);
    add_rows(*written, &rewrites, &bookmark, &bookmark.serial);
    /* Even the latest changes may have been pruned. */
    if (!*has_more && bookmark.position < now.position)
        APR_ARRAY_PUSH(*written, sr_written) = (sr_written){SR_WHOLE_SHOP, now};
    return NULL;
}
