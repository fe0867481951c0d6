#include "store/schema.h"

#include <apr_strings.h>

#include "base/asset.h"
#include "base/buffer.h"
#include "statements.h"

#define ID_COLUMN_MARK "@ID@"

static sr_error *read_version(int64_t *version, sr_db *db, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_SCHEMA_VERSION, SR_NO_ARGS, pool));
    *version = row ? row[0].number : 0;
    if (*version < 1)
        return sr_fail_store(pool, "%s has no schema version", db->database->label);
    if (*version > SR_SCHEMA_VERSION)
        return sr_fail_store(pool,
                             "%s has schema version %" APR_INT64_T_FMT
                             ", newer than this release's %d; upgrade mod_subremove",
                             db->database->label, *version, SR_SCHEMA_VERSION);
    return NULL;
}

sr_error *sr_schema_identify(int64_t *version, sr_db *db, apr_pool_t *pool)
{
    const sr_value *counts = NULL;
    SR_TRY(sr_db_select_one(&counts, db, db->database->driver->tables_sql, SR_NO_ARGS, pool));
    *version = 0;
    if (counts[0].number == 0)
        return NULL;
    if (counts[1].number == 0)
        return sr_fail_store(
            pool, "%s is not a mod_subremove database: it holds another program's tables",
            db->database->label);
    return read_version(version, db, pool);
}

sr_error *sr_schema_require_current(int64_t version, const sr_db *db, apr_pool_t *pool)
{
    if (version == SR_SCHEMA_VERSION)
        return NULL;
    return sr_fail_store(pool,
                         "%s has schema version %" APR_INT64_T_FMT
                         ", and this release needs %d; run subremovectl migrate",
                         db->database->label, version, SR_SCHEMA_VERSION);
}

sr_error *sr_schema_recheck(sr_db *db, apr_pool_t *pool)
{
    int64_t version = 0;
    SR_TRY(read_version(&version, db, pool));
    return sr_schema_require_current(version, db, pool);
}

/* A statement ends with a semicolon at the end of a line. */
static sr_error *run_script(sr_db *db, const char *script, apr_pool_t *pool)
{
    sr_buffer *statement = sr_buffer_make(pool, 1024);
    while (*script) {
        if (strncmp(script, "--", 2) == 0) {
            script += strcspn(script, "\n");
        } else if (strncmp(script, ID_COLUMN_MARK, strlen(ID_COLUMN_MARK)) == 0) {
            sr_put(statement, db->database->driver->id_column);
            script += strlen(ID_COLUMN_MARK);
        } else if (strncmp(script, ";\n", 2) == 0) {
            SR_TRY(sr_db_run(NULL, db, statement->data, SR_NO_ARGS, pool));
            sr_buffer_clear(statement);
            script++;
        } else {
            sr_put_char(statement, *script++);
        }
    }
    return NULL;
}

static sr_error *upgrade(int64_t *version_before, sr_db *db, bool may_upgrade, apr_pool_t *pool)
{
    SR_TRY(db->database->driver->begin_write(db, NULL, pool));
    SR_TRY(sr_schema_identify(version_before, db, pool));
    if (*version_before > 0 && !may_upgrade)
        SR_TRY(sr_schema_require_current(*version_before, db, pool));
    for (int version = (int)*version_before + 1; version <= SR_SCHEMA_VERSION; version++) {
        const char *name = apr_psprintf(pool, "%d.sql", version);
        SR_TRY(run_script(db, sr_asset_find("modules/store/migrations", name)->data, pool));
        SR_TRY(sr_db_run(NULL, db, SQL_SCHEMA_VERSION_SET, SR_ARGS(SR_INT(version)), pool));
    }
    return sr_db_run(NULL, db, SQL_COMMIT, SR_NO_ARGS, pool);
}

sr_error *sr_schema_migrate(int64_t *version_before, const sr_database *database, bool may_upgrade,
                            apr_pool_t *pool)
{
    sr_db *db = NULL;
    SR_TRY(sr_db_open(&db, database, SR_DB_MIGRATOR, pool));
    sr_error *error = sr_schema_identify(version_before, db, pool);
    if (!error && *version_before != SR_SCHEMA_VERSION) {
        database->driver->lock(db);
        error = upgrade(version_before, db, may_upgrade, pool);
    }
    /* Closing rolls back whatever was not committed, and lets go of the lock. */
    sr_db_close(db);
    return error;
}
