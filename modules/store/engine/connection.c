#include "store/engine/connection.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/schema.h"

static const apr_interval_time_t OPEN_PATIENCE = apr_time_from_sec(3);
static const apr_interval_time_t OPEN_PAUSE = apr_time_from_msec(10);

sr_error *sr_database_init(sr_database *database, const char *spec, apr_pool_t *pool)
{
    if (sr_text_starts_with(spec, SR_PGSQL_PREFIX))
        *database = (sr_database){.driver = &SR_PGSQL_DRIVER,
                                  .target = spec + strlen(SR_PGSQL_PREFIX),
                                  .label = "PostgreSQL"};
    else
        *database = (sr_database){.driver = &SR_SQLITE_DRIVER, .target = spec, .label = spec};
    const sr_driver *driver = database->driver;
    if (apr_dbd_init(pool) != APR_SUCCESS ||
        apr_dbd_get_driver(pool, driver->dbd_name, &database->dbd) != APR_SUCCESS)
        return sr_fail_store(pool, "apr-util's %s driver is not installed (on Debian: %s)",
                             driver->dbd_name, driver->debian_package);
    return NULL;
}

static sr_error *set_up(sr_db *db, apr_pool_t *pool)
{
    int64_t version = 0;
    SR_TRY(db->database->driver->connect(db, pool));
    if (db->role == SR_DB_SCRATCH)
        return NULL;
    SR_TRY(sr_schema_identify(&version, db, pool));
    if (db->role != SR_DB_MIGRATOR && (db->role != SR_DB_COPIER || version == 0))
        SR_TRY(sr_schema_require_current(version, db, pool));
    return db->database->driver->adopt(db, pool);
}

/* APR's own goes a byte at a time, which took as long as running some of the statements. */
static unsigned int hash_statement(const char *sql, apr_ssize_t *length)
{
    uint64_t hash = 0;
    uint64_t word = 0;
    *length = (apr_ssize_t)strlen(sql);
    for (size_t at = 0; at + sizeof word <= (size_t)*length; at += sizeof word) {
        memcpy(&word, sql + at, sizeof word);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
    }
    return (unsigned int)(hash >> 32);
}

static sr_error *try_to_open(sr_db **result, bool *may_open_soon, const sr_database *database,
                             sr_db_role role, apr_pool_t *pool)
{
    /* A pool with its own allocator, because connections move between threads. */
    apr_pool_t *own_pool = NULL;
    if (apr_pool_create_unmanaged(&own_pool) != APR_SUCCESS)
        return sr_fail_store(pool, "no memory for a connection");
    sr_db *db = apr_palloc(own_pool, sizeof *db);
    *db = (sr_db){.database = database,
                  .role = role,
                  .pool = own_pool,
                  .statements = apr_hash_make_custom(own_pool, hash_statement),
                  .shop_rules = apr_hash_make(own_pool)};
    apr_pool_t *scratch_pool = NULL;
    apr_pool_create(&scratch_pool, own_pool);
    sr_error *error = sr_error_copy(set_up(db, scratch_pool), pool);
    apr_pool_destroy(scratch_pool);
    *may_open_soon = db->may_open_soon;
    if (error)
        sr_db_close(db);
    *result = error ? NULL : db;
    return error;
}

sr_error *sr_db_open(sr_db **result, const sr_database *database, sr_db_role role, apr_pool_t *pool)
{
    apr_time_t deadline = sr_monotonic_now() + OPEN_PATIENCE;
    for (;;) {
        bool may_open_soon = false;
        sr_error *error = try_to_open(result, &may_open_soon, database, role, pool);
        if (!error || !may_open_soon || sr_monotonic_now() >= deadline || sr_wait_sleep(OPEN_PAUSE))
            return error;
        if (database->tidy)
            database->tidy(database->owner);
    }
}

void sr_db_close(sr_db *db)
{
    if (!db)
        return;
    db->database->driver->prepare_to_close(db);
    if (db->handle)
        apr_dbd_close(db->database->dbd, db->handle);
    apr_pool_destroy(db->pool);
}

static sr_error *check_current(sr_db *db, apr_pool_t *pool)
{
    if (db->database->driver->is_current(db))
        return NULL;
    return sr_fail_store(pool, "%s, or a file beside it, was moved, deleted or replaced",
                         db->database->label);
}

sr_error *sr_db_commit(sr_db *db, apr_pool_t *pool)
{
    SR_TRY(check_current(db, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_COMMIT, SR_NO_ARGS, pool));
    return check_current(db, pool);
}

sr_error *sr_db_check_lock(sr_db *db, apr_status_t status, apr_pool_t *pool)
{
    if (status == APR_SUCCESS)
        return check_current(db, pool);
    return sr_fail_store(pool, "cannot lock %s: %pm", db->database->label, (void *)&status);
}
