#include "store/migrations/migrate.h"

#include <apr_strings.h>

#include "base/asset.h"
#include "base/text/buffer.h"
#include "statements.h"
#include "store/engine/schema.h"
#include "store/engine/sqlite_files.h"
#include "store/engine/vacuum.h"
#include "store/migrations/from_format_1.h"
#include "store/migrations/from_format_2.h"

static bool take(const char **script, const char *word)
{
    bool is_there = sr_text_starts_with(*script, word);
    *script += is_there ? strlen(word) : 0;
    return is_there;
}

typedef sr_error *converter(sr_db *db, const sr_migration *migration, apr_pool_t *pool);

/* By the version that each leads to. */
static converter *const CONVERTERS[SR_SCHEMA_VERSION + 1] = {
    [2] = sr_convert_format_1, [3] = sr_convert_format_2};

/* A trigger has statements inside it. */
static bool is_unfinished(const char *statement)
{
    const char *last_line = strrchr(statement, '\n');
    return strstr(statement, "CREATE TRIGGER") && !sr_text_equal(last_line, "\nEND");
}

/* A statement ends with a semicolon at the end of a line. SQLite skips a line that has @PGSQL@, and
 * PostgreSQL all from @SQLITE@ to @END@. At @CONVERT@, the version's converter does what SQL
 * cannot. */
static sr_error *run_script(sr_db *db, int version, const sr_migration *migration, apr_pool_t *pool)
{
    const char *name = apr_psprintf(pool, "%d.sql", version);
    const char *script = sr_asset_find("modules/store/migrations", name)->data;
    sr_buffer *statement = sr_buffer_make(pool, 1024);
    while (*script) {
        if (take(&script, "-- @CONVERT@")) {
            SR_TRY(migration->version_before > 0 ? CONVERTERS[version](db, migration, pool) : NULL);
        } else if (take(&script, "-- @SQLITE@")) {
            script = sr_db_is_sqlite(db) ? script : strstr(script, "-- @END@");
        } else if (take(&script, "--")) {
            script += strcspn(script, "\n");
        } else if (take(&script, "@ID@")) {
            sr_put(statement, db->database->driver->id_column);
        } else if (take(&script, "@BYTES@")) {
            sr_put(statement, db->database->driver->bytes_column);
        } else if (take(&script, "@PGSQL@")) {
            script += sr_db_is_sqlite(db) ? strcspn(script, "\n") : 0;
        } else if (take(&script, "@KEY_ONLY@")) {
            sr_put(statement, db->database->driver->key_only_table);
        } else if (*script == ';' && !is_unfinished(statement->data) && take(&script, ";\n")) {
            SR_TRY(sr_db_run(NULL, db, statement->data, SR_NO_ARGS, pool));
            sr_buffer_clear(statement);
        } else {
            sr_put_char(statement, *script++);
        }
    }
    return NULL;
}

sr_error *sr_schema_run_scripts(sr_db *db, const sr_migration *migration, apr_pool_t *pool)
{
    for (int version = (int)migration->version_before + 1; version <= SR_SCHEMA_VERSION;
         version++) {
        SR_TRY(run_script(db, version, migration, pool));
        SR_TRY(sr_db_run(NULL, db, SQL_SCHEMA_VERSION_SET, SR_ARGS(SR_INT(version)), pool));
    }
    return NULL;
}

static sr_error *upgrade(sr_migration *migration, sr_db *db, apr_pool_t *pool)
{
    sr_rows settings;
    /* Under the writers' lock, so that the copy lacks nothing. */
    if (migration->version_before > 0 && migration->backup_path)
        SR_TRY(sr_sqlite_backup(db, migration->backup_path, pool));
    /* A statement that rewrites a table has a journal as large as the table. */
    if (migration->version_before > 0 && sr_db_is_sqlite(db))
        SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_TEMP_IN_FILES, SR_NO_ARGS, pool));
    SR_TRY(db->database->driver->begin_write(db, NULL, pool));
    SR_TRY(sr_schema_identify(&migration->version_before, db, pool));
    if (migration->version_before > 0 && !migration->may_upgrade)
        SR_TRY(sr_schema_require_current(migration->version_before, db, pool));
    if (!sr_db_is_sqlite(db))
        SR_TRY(sr_db_select(&settings, db, SQL_PGSQL_ALLOW_MIGRATION_TIME, SR_NO_ARGS, pool));
    SR_TRY(sr_schema_run_scripts(db, migration, pool));
    return sr_db_commit(db, pool);
}

sr_error *sr_schema_migrate(sr_migration *migration, const sr_database *database, apr_pool_t *pool)
{
    sr_db *db = NULL;
    SR_TRY(sr_db_open(&db, database, SR_DB_MIGRATOR, pool));
    sr_error *error = sr_schema_identify(&migration->version_before, db, pool);
    if (!error && migration->version_before != SR_SCHEMA_VERSION) {
        error = sr_db_check_lock(db, database->driver->lock(db), pool);
        error = error ? error : upgrade(migration, db, pool);
        /* Rebuilds the file now, while nobody is served. Should that fail, the first erasure will.
         */
        if (!error)
            sr_vacuum_attempt(&(sr_vacuum_outcome){0}, db, INT64_MAX, pool);
    }
    /* Closing rolls back whatever was not committed, and lets go of the lock. */
    sr_db_close(db);
    return error;
}
