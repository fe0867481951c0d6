#include "store/tables/unchanged.h"

#include "statements.h"

static sr_error *finds_row(bool *is_found, sr_db *db, const char *sql, sr_arguments arguments,
                           apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, sql, arguments, pool));
    *is_found = row != NULL;
    return NULL;
}

sr_error *sr_attempt_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_attempt *attempt, apr_pool_t *pool)
{
    return finds_row(is_unchanged, db, SQL_ATTEMPT_UNCHANGED,
                     SR_ARGS(SR_TEXT(shop), SR_INT(attempt->id), SR_INT(attempt->contract_id),
                             SR_TEXT(attempt->status), SR_INT(attempt->billing_at),
                             SR_INT(attempt->updated_at), SR_TEXT(attempt->members)),
                     pool);
}

sr_error *sr_one_off_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_one_off *one_off, apr_pool_t *pool)
{
    return finds_row(is_unchanged, db, SQL_ONE_OFF_UNCHANGED,
                     SR_ARGS(SR_TEXT(shop), SR_INT(one_off->id), SR_INT(one_off->contract_id),
                             SR_INT(one_off->attempt_id), SR_INT(one_off->variant_id),
                             SR_TEXT(one_off->handle), SR_INT(one_off->quantity),
                             SR_TEXT(one_off->price), SR_INT(one_off->updated_at),
                             SR_TEXT(one_off->members)),
                     pool);
}
