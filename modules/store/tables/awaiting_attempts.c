#include "store/tables/awaiting_attempts.h"

#include "statements.h"

sr_error *sr_awaiting_attempts_add(sr_db *db, const char *shop, int64_t contract_id,
                                   apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_AWAITING_ATTEMPTS_ADD,
                     SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)), pool);
}

sr_error *sr_awaiting_attempts_take(sr_rows *rows, sr_db *db, int limit, apr_pool_t *pool)
{
    SR_TRY(sr_db_select(rows, db, SQL_AWAITING_ATTEMPTS_UNMET, SR_ARGS(SR_INT(limit)), pool));
    return sr_db_run(NULL, db, SQL_AWAITING_ATTEMPTS_CLEAR, SR_NO_ARGS, pool);
}
