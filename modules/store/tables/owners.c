#include "store/tables/owners.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "statements.h"

const char *sr_email_digest(const char *email, apr_pool_t *pool)
{
    const char *folded = sr_text_fold(sr_text_trim(sr_text_or(email, ""), pool), pool);
    sr_digest digest = sr_sha256(folded, strlen(folded));
    return *folded ? sr_digest_hex(&digest, pool) : "";
}

sr_error *sr_contract_customer(int64_t *customer_id, sr_db *db, const char *shop,
                               int64_t contract_id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_CONTRACT_CUSTOMER,
                            SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)), pool));
    *customer_id = row ? row[0].number : 0;
    return NULL;
}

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
                        SR_ARGS(SR_TEXT(shop), SR_TEXT(last_line), SR_TEXT(digest), SR_TEXT(email)),
                        pool);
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

sr_error *sr_past_owner_add(sr_db *db, const char *shop, int64_t contract_id, int64_t customer_id,
                            const char *email, apr_pool_t *pool)
{
    const char *digest = sr_email_digest(email, pool);
    return sr_db_run(
        NULL, db, SQL_PAST_OWNER_ADD,
        SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_INT(customer_id), SR_TEXT(digest)), pool);
}

sr_error *sr_owner_note(sr_db *db, const char *shop, int64_t contract_id, int64_t customer_id,
                        apr_pool_t *pool)
{
    if (contract_id <= 0 || customer_id <= 0)
        return NULL;
    return sr_db_run(NULL, db, SQL_OWNER_NOTE,
                     SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_INT(customer_id)), pool);
}

sr_error *sr_owner_note_for_job(sr_db *db, int64_t job_id, int64_t contract_id, int64_t customer_id,
                                apr_pool_t *pool)
{
    if (contract_id <= 0 || customer_id <= 0)
        return NULL;
    return sr_db_run(NULL, db, SQL_OWNER_NOTE_FOR_JOB,
                     SR_ARGS(SR_INT(job_id), SR_INT(contract_id), SR_INT(customer_id)), pool);
}

sr_error *sr_past_owners_delete(sr_db *db, const char *shop, int64_t contract_id,
                                int64_t customer_id, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, contract_id ? SQL_PAST_OWNERS_DELETE : SQL_PAST_OWNERS_DELETE_ALL,
                     SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_INT(customer_id)), pool);
}

sr_error *sr_erased_customer_put(sr_db *db, const char *shop, int64_t customer_id,
                                 apr_time_t erased_at, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ERASED_CUSTOMER_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_INT(customer_id), SR_INT(erased_at)), pool);
}

sr_error *sr_erased_customer_load(sr_erased_customer *erased, sr_db *db, const char *shop,
                                  int64_t customer_id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ERASED_CUSTOMER_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_INT(customer_id)), pool));
    *erased =
        row ? (sr_erased_customer){row[0].number, row[1].number != 0} : (sr_erased_customer){0};
    return NULL;
}

sr_error *sr_erased_customer_note_back(sr_db *db, const char *shop, int64_t customer_id,
                                       apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ERASED_CUSTOMER_NOTE_BACK,
                     SR_ARGS(SR_TEXT(shop), SR_INT(customer_id)), pool);
}
