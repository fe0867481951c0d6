#include "store/engine/scratch.h"

#include "statements.h"
#include "store/engine/connection.h"
#include "store/migrations/migrate.h"

static const sr_database SCRATCH = {
    .driver = &SR_SQLITE_DRIVER, .target = "", .label = "the import's temporary file"};

static apr_status_t close_scratch(void *db)
{
    sr_db_close(db);
    return APR_SUCCESS;
}

sr_error *sr_scratch_open(sr_db **db, apr_pool_t *pool)
{
    SR_TRY(sr_db_open(db, &SCRATCH, SR_DB_SCRATCH, pool));
    apr_pool_cleanup_register(pool, *db, close_scratch, apr_pool_cleanup_null);
    SR_TRY(sr_schema_run_scripts(*db, &(sr_migration){0}, pool));
    return sr_db_run(NULL, *db, SQL_SCRATCH_PREPARE, SR_NO_ARGS, pool);
}

sr_error *sr_scratch_owner(int64_t *contract_id, sr_db *db, const char *shop, int kind, int64_t id,
                           apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_SCRATCH_OWNER,
                            SR_ARGS(SR_TEXT(shop), SR_INT(kind), SR_INT(id)), pool));
    *contract_id = row ? row[0].number : 0;
    return NULL;
}

sr_error *sr_scratch_owner_put(sr_db *db, const char *shop, int kind, int64_t id,
                               int64_t contract_id, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_SCRATCH_OWNER_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_INT(kind), SR_INT(id), SR_INT(contract_id)), pool);
}
