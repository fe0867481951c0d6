#include "store/engine/db.h"

#include <apr_strings.h>
#include <string.h>

#include "store/engine/driver.h"

static sr_error *execute(sr_rows *rows, sr_wanted wanted, sr_db *db, const char *sql,
                         sr_arguments arguments, apr_pool_t *pool)
{
    *rows = (sr_rows){0};
    sr_error *error = db->database->driver->execute(rows, wanted, db, sql, arguments, pool);
    db->has_failed = db->has_failed || error;
    return error;
}

sr_error *sr_db_select(sr_rows *rows, sr_db *db, const char *sql, sr_arguments arguments,
                       apr_pool_t *pool)
{
    return execute(rows, SR_WANTS_ROWS, db, sql, arguments, pool);
}

sr_error *sr_db_select_one(const sr_value **row, sr_db *db, const char *sql, sr_arguments arguments,
                           apr_pool_t *pool)
{
    sr_rows rows;
    sr_error *error = execute(&rows, SR_WANTS_ROWS, db, sql, arguments, pool);
    *row = !error && rows.count > 0 ? rows.cells : NULL;
    return error;
}

sr_error *sr_db_finds_row(bool *is_found, sr_db *db, const char *sql, sr_arguments arguments,
                          apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, sql, arguments, pool));
    *is_found = row != NULL;
    return NULL;
}

sr_error *sr_db_run(int *changed, sr_db *db, const char *sql, sr_arguments arguments,
                    apr_pool_t *pool)
{
    sr_rows rows;
    sr_error *error =
        execute(&rows, changed ? SR_WANTS_COUNT : SR_WANTS_NOTHING, db, sql, arguments, pool);
    if (changed)
        *changed = rows.changed;
    return error;
}

sr_error *sr_db_run_likely(bool *has_changed, sr_db *db, const char *sql, sr_arguments arguments,
                           apr_pool_t *pool)
{
    sr_rows rows;
    sr_error *error = execute(&rows, SR_WANTS_LIKELY_CHANGE, db, sql, arguments, pool);
    *has_changed = rows.changed > 0;
    return error;
}

void sr_db_run_at_commit(sr_db *db, const char *sql, const char *shop)
{
    if (!db->closings)
        db->closings = apr_array_make(db->pool, 1, sizeof(sr_closing));
    for (int i = 0; i < db->closings->nelts; i++) {
        const sr_closing *closing = &APR_ARRAY_IDX(db->closings, i, sr_closing);
        if (closing->sql == sql && strcmp(closing->shop, shop) == 0)
            return;
    }
    sr_closing *closing = apr_array_push(db->closings);
    closing->sql = sql;
    closing->lock =
        (int32_t)(apr_hashfunc_default(shop, &(apr_ssize_t){APR_HASH_KEY_STRING}) & INT32_MAX);
    apr_cpystrn(closing->shop, shop, sizeof closing->shop);
}

sr_error *sr_db_walk(sr_db *db, const char *sql, const char *shop, const char *kind,
                     sr_row_visitor *visit, void *baton, apr_pool_t *pool)
{
    apr_pool_t *page_pool = NULL;
    apr_pool_create(&page_pool, pool);
    sr_rows rows;
    int64_t last_id = 0;
    do {
        apr_pool_t *iterpool = NULL;
        apr_pool_clear(page_pool);
        apr_pool_create(&iterpool, page_pool);
        SR_TRY(sr_db_select(&rows, db, sql, SR_ARGS(SR_TEXT(shop), SR_INT(last_id), SR_TEXT(kind)),
                            page_pool));
        for (int i = 0; i < rows.count; i++) {
            apr_pool_clear(iterpool);
            last_id = sr_row(&rows, i)[0].number;
            SR_TRY(visit(db, sr_row(&rows, i), baton, iterpool));
        }
    } while (rows.count > 0);
    apr_pool_destroy(page_pool);
    return NULL;
}

bool sr_db_is_sqlite(const sr_db *db)
{
    return strcmp(db->database->driver->dbd_name, SR_SQLITE_DBD) == 0;
}
