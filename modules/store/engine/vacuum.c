#include "store/engine/vacuum.h"

#include <apr_strings.h>

#include "statements.h"
#include "store/engine/driver.h"

/* The file's user_version. It is 0 until the first vacuum. */
enum {
    CLEAN = 1,
    REBUILT = 2, /* but the old pages stay until the log has been emptied */
    FIRST_REQUEST = 3,
    LAST_REQUEST = 18 /* they go round, since each value takes a prepared statement */
};

static sr_error *read_mark(int64_t *mark, sr_db *db, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    if (sr_db_is_sqlite(db))
        SR_TRY(sr_db_select_one(&row, db, SQL_SQLITE_VACUUM_MARK, SR_NO_ARGS, pool));
    *mark = row ? row[0].number : CLEAN;
    return NULL;
}

/* A pragma takes no parameters. */
static sr_error *write_mark(sr_db *db, int64_t mark, apr_pool_t *pool)
{
    const char *sql = apr_psprintf(pool, "%s = %d", SQL_SQLITE_VACUUM_MARK, (int)mark);
    return sr_db_run(NULL, db, sql, SR_NO_ARGS, pool);
}

sr_error *sr_vacuum_request(sr_db *db, apr_pool_t *pool)
{
    int64_t mark = 0;
    if (!sr_db_is_sqlite(db))
        return NULL;
    SR_TRY(read_mark(&mark, db, pool));
    return write_mark(db, mark >= FIRST_REQUEST && mark < LAST_REQUEST ? mark + 1 : FIRST_REQUEST,
                      pool);
}

sr_error *sr_vacuum_awaited(int64_t *request, sr_db *db, apr_pool_t *pool)
{
    SR_TRY(read_mark(request, db, pool));
    *request = *request > CLEAN ? *request : 0;
    return NULL;
}

sr_error *sr_vacuum_rewrite_mark(sr_db *db, apr_pool_t *pool)
{
    int64_t mark = 0;
    SR_TRY(read_mark(&mark, db, pool));
    return write_mark(db, mark, pool);
}

/* The copy goes to a temporary file, not to the memory of one of httpd's children. After a failure
 * the connection is closed. */
static sr_error *rebuild(sr_db *db, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_TEMP_IN_FILES, SR_NO_ARGS, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_VACUUM, SR_NO_ARGS, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_TEMP_IN_MEMORY, SR_NO_ARGS, pool));
    return write_mark(db, REBUILT, pool);
}

sr_error *sr_vacuum_attempt(sr_vacuum_outcome *outcome, sr_db *db, int64_t max_bytes,
                            apr_pool_t *pool)
{
    const sr_driver *driver = db->database->driver;
    const sr_value *size = NULL;
    int64_t mark = 0;
    bool is_empty = false;
    *outcome = SR_VACUUM_DONE;
    SR_TRY(read_mark(&mark, db, pool));
    if (mark == CLEAN)
        return NULL;
    /* First too: beside a standing reader, each rebuild would add the whole file to the log. */
    SR_TRY(driver->empty_log(&is_empty, db, pool));
    SR_TRY(sr_db_select_one(&size, db, SQL_SQLITE_SIZE, SR_NO_ARGS, pool));
    if (mark != REBUILT && size[0].number > max_bytes) {
        *outcome = SR_VACUUM_TOO_LARGE;
        return NULL;
    }
    if (mark != REBUILT && is_empty) {
        SR_TRY(rebuild(db, pool));
        SR_TRY(driver->empty_log(&is_empty, db, pool));
    }
    *outcome = is_empty ? SR_VACUUM_DONE : SR_VACUUM_HINDERED;
    return is_empty ? write_mark(db, CLEAN, pool) : NULL;
}
