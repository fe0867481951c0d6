#include "store/tables/customers.h"

#include <apr_strings.h>

#include "statements.h"
#include "store/tables/last_seen.h"

sr_error *sr_contracts_of_customer(sr_rows *rows, sr_db *db, const char *shop, int64_t customer_id,
                                   apr_pool_t *pool)
{
    return sr_db_select(rows, db, SQL_CUSTOMER_CONTRACTS,
                        SR_ARGS(SR_TEXT(shop), SR_INT(customer_id)), pool);
}

sr_error *sr_contracts_of_email(sr_rows *rows, sr_db *db, const char *shop, const char *email,
                                apr_pool_t *pool)
{
    const char *last_line = apr_pstrcat(pool, "\n", email, NULL);
    const char *digest = sr_email_digest(email, pool);
    return sr_db_select(rows, db, SQL_CUSTOMER_CONTRACTS_BY_EMAIL,
                        SR_ARGS(SR_TEXT(shop), SR_TEXT(last_line), SR_TEXT(digest)), pool);
}

static sr_error *collect_id(sr_db *db, const sr_value *row, void *ids, apr_pool_t *iterpool)
{
    (void)db;
    (void)iterpool;
    APR_ARRAY_PUSH((apr_array_header_t *)ids, int64_t) = row[0].number;
    return NULL;
}

sr_error *sr_contracts_of_everyone(apr_array_header_t *ids, sr_db *db, const char *shop,
                                   apr_pool_t *pool)
{
    SR_TRY(sr_db_walk(db, SQL_CONTRACT_IDS_AFTER, shop, "", collect_id, ids, pool));
    return sr_db_walk(db, SQL_LAST_SEEN_IDS_AFTER, shop, "", collect_id, ids, pool);
}

sr_error *sr_order_members_load(sr_rows *rows, sr_db *db, const char *shop, sr_order_record kind,
                                int64_t contract_id, apr_pool_t *pool)
{
    return sr_db_select(rows, db,
                        kind == SR_ATTEMPT_RECORD ? SQL_CUSTOMER_ATTEMPTS : SQL_CUSTOMER_ONE_OFFS,
                        SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)), pool);
}

sr_error *sr_order_members_save(sr_db *db, const char *shop, sr_order_record kind, int64_t id,
                                const char *members, apr_pool_t *pool)
{
    return sr_db_run(NULL, db,
                     kind == SR_ATTEMPT_RECORD ? SQL_CUSTOMER_ATTEMPT_REWRITE
                                               : SQL_CUSTOMER_ONE_OFF_REWRITE,
                     SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_TEXT(members)), pool);
}
