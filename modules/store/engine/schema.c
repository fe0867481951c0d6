#include "store/engine/schema.h"

#include "statements.h"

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
