#include "store/tables/staged_imports.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "statements.h"
#include "store/codec/packing.h"

static const char *const STATUS_NAMES[] = {"", "staging", "committed", "applied", "abandoned"};

static sr_staged_status status_named(const char *name)
{
    int status = SR_STAGED_ABANDONED;
    while (status > SR_STAGED_GONE && strcmp(STATUS_NAMES[status], name) != 0)
        status--;
    return status;
}

sr_error *sr_staged_import_add(sr_db *db, const sr_staged_import *import, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_STAGED_IMPORT_ADD,
                     SR_ARGS(SR_INT(import->id), SR_INT(import->touched_at),
                             SR_INT(import->is_forced), SR_TEXT(import->shop),
                             SR_TEXT(import->actor), SR_TEXT(import->client_ip),
                             SR_TEXT(import->idempotency_key), SR_TEXT(import->fingerprint),
                             SR_INT(import->changes_through)),
                     pool);
}

sr_error *sr_staged_import_load(sr_staged_import *import, sr_db *db, int64_t id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    *import = (sr_staged_import){.id = id};
    SR_TRY(sr_db_select_one(&row, db, SQL_STAGED_IMPORT_LOAD, SR_ARGS(SR_INT(id)), pool));
    if (row)
        *import = (sr_staged_import){id,
                                     status_named(row[0].text),
                                     row[1].number,
                                     row[2].text,
                                     row[3].number != 0,
                                     row[4].text,
                                     row[5].text,
                                     row[6].text,
                                     row[7].text,
                                     row[8].text,
                                     row[9].number};
    return NULL;
}

sr_error *sr_staged_import_update(sr_db *db, const sr_staged_import *import,
                                  sr_staged_status expected, apr_pool_t *pool)
{
    int changed = 0;
    SR_TRY(sr_db_run(&changed, db, SQL_STAGED_IMPORT_UPDATE,
                     SR_ARGS(SR_INT(import->id), SR_TEXT(STATUS_NAMES[expected]),
                             SR_TEXT(STATUS_NAMES[import->status]), SR_INT(import->touched_at),
                             SR_TEXT(import->report)),
                     pool));
    return changed ? NULL
                   : sr_fail_store(pool, "the import stalled for too long, and was abandoned");
}

static apr_array_header_t *imports_from(const sr_rows *rows, apr_pool_t *pool)
{
    apr_array_header_t *imports = apr_array_make(pool, rows->count, sizeof(sr_staged_import));
    for (int i = 0; i < rows->count; i++) {
        const sr_value *row = sr_row(rows, i);
        APR_ARRAY_PUSH(imports, sr_staged_import) = (sr_staged_import){
            .id = row[0].number, .status = status_named(row[1].text), .touched_at = row[2].number};
    }
    return imports;
}

sr_error *sr_staged_imports_list(apr_array_header_t **imports, sr_db *db, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_STAGED_IMPORTS_LIST, SR_NO_ARGS, pool));
    *imports = imports_from(&rows, pool);
    return NULL;
}

sr_error *sr_staged_imports_of_shop(apr_array_header_t **imports, sr_db *db, const char *shop,
                                    apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_STAGED_IMPORTS_OF_SHOP, SR_ARGS(SR_TEXT(shop)), pool));
    *imports = imports_from(&rows, pool);
    return NULL;
}

typedef struct survey {
    int64_t committed;
    bool is_quiet;
} survey;

static sr_error *take_survey(sr_db *db, void *baton, apr_pool_t *pool)
{
    survey *found = baton;
    apr_array_header_t *imports = NULL;
    SR_TRY(sr_staged_imports_list(&imports, db, pool));
    *found = (survey){.is_quiet = imports->nelts == 0};
    for (int i = 0; i < imports->nelts; i++) {
        if (APR_ARRAY_IDX(imports, i, sr_staged_import).status == SR_STAGED_COMMITTED)
            found->committed = APR_ARRAY_IDX(imports, i, sr_staged_import).id;
    }
    return NULL;
}

sr_error *sr_committed_import(int64_t *id, sr_db *db, apr_pool_t *pool)
{
    survey found = {0};
    SR_TRY(take_survey(db, &found, pool));
    *id = found.committed;
    return NULL;
}

sr_error *sr_store_committed_import(int64_t *id, sr_store *store, apr_pool_t *pool)
{
    _Atomic apr_time_t *quiet_until = sr_store_no_import_until(store);
    apr_time_t now = sr_monotonic_now();
    survey found = {0};
    if (now >= *quiet_until)
        SR_TRY(sr_store_read(store, take_survey, &found, pool));
    if (found.is_quiet)
        *quiet_until = now + SR_LEAST_STAGING_TIME / 2;
    *id = found.committed;
    return NULL;
}

sr_error *sr_staged_import_discard(bool *has_more, sr_db *db, int64_t id, apr_pool_t *pool)
{
    int deleted = 0;
    SR_TRY(sr_db_run(&deleted, db, SQL_STAGED_RECORDS_DISCARD, SR_ARGS(SR_INT(id)), pool));
    *has_more = deleted > 0;
    return deleted ? NULL
                   : sr_db_run(NULL, db, SQL_STAGED_IMPORT_DELETE, SR_ARGS(SR_INT(id)), pool);
}

sr_error *sr_staged_record_add(sr_db *db, int64_t import_id, const sr_staged_record *record,
                               apr_pool_t *pool)
{
    const char *if_match = record->if_match ? apr_pstrcat(pool, "=", record->if_match, NULL) : "";
    return sr_db_run(NULL, db, SQL_STAGED_RECORD_ADD,
                     SR_ARGS(SR_INT(import_id), SR_TEXT(record->shop), SR_INT(record->contract_id),
                             SR_INT(record->customer_id), SR_INT(record->kind), SR_TEXT(if_match),
                             SR_INT((int64_t)(record->given << 1 | record->has_more_attempts)),
                             record->packed, SR_INT(record->place)),
                     pool);
}

static sr_error *analyze(sr_db *db, void *sql, apr_pool_t *pool)
{
    return sr_db_is_sqlite(db) ? NULL : sr_db_run(NULL, db, sql, SR_NO_ARGS, pool);
}

sr_error *sr_staged_records_analyze(sr_store *store, apr_pool_t *pool)
{
    return sr_store_read(store, analyze, (void *)SQL_PGSQL_STAGED_RECORDS_ANALYZE, pool);
}

sr_error *sr_contracts_analyze(sr_store *store, apr_pool_t *pool)
{
    return sr_store_read(store, analyze, (void *)SQL_PGSQL_CONTRACTS_ANALYZE, pool);
}

static sr_staged_record record_from(const sr_value *row)
{
    return (sr_staged_record){.shop = row[0].text,
                              .contract_id = row[1].number,
                              .kind = (int)row[2].number,
                              .if_match = *row[3].text ? row[3].text + 1 : NULL,
                              .has_more_attempts = (row[4].number & 1) != 0,
                              .given = (uint64_t)row[4].number >> 1,
                              .packed = row[5],
                              .customer_id = row[6].number,
                              .place = row[7].number};
}

sr_error *sr_scratch_records_each(sr_db *scratch, int64_t import_id, sr_staged_record first,
                                  sr_staged_visitor *visit, void *baton, apr_pool_t *pool)
{
    apr_pool_t *page_pool = NULL;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&page_pool, pool);
    apr_pool_create(&iterpool, pool);
    sr_staged_record last = first;
    for (bool goes_on = true; goes_on;) {
        sr_rows rows;
        apr_pool_clear(page_pool);
        SR_TRY(sr_db_select(&rows, scratch, SQL_SCRATCH_RECORDS_AFTER,
                            SR_ARGS(SR_INT(import_id), SR_TEXT(last.shop), SR_INT(last.contract_id),
                                    SR_INT(last.place)),
                            page_pool));
        goes_on = rows.count > 0;
        for (int i = 0; i < rows.count && goes_on; i++) {
            const sr_value *row = sr_row(&rows, i);
            sr_staged_record record = record_from(row);
            if (strcmp(last.shop, record.shop) != 0)
                last.shop = apr_pstrdup(pool, record.shop);
            last.contract_id = record.contract_id;
            last.place = record.place;
            apr_pool_clear(iterpool);
            SR_TRY(visit(&goes_on, &record, baton, iterpool));
        }
    }
    return NULL;
}

sr_error *sr_staged_record_take(sr_staged_record *record, sr_db *db, int64_t import_id,
                                sr_taking taking, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(
        &row, db,
        taking == SR_TAKE_OF_CONTRACT ? SQL_STAGED_RECORD_OF_CONTRACT : SQL_STAGED_RECORD_NEXT,
        SR_ARGS(SR_INT(import_id), SR_TEXT(record->shop), SR_INT(record->contract_id), SR_INT(0)),
        pool));
    if (!row && taking == SR_TAKE_ANY)
        SR_TRY(sr_db_select_one(
            &row, db, SQL_STAGED_RECORD_NEXT,
            SR_ARGS(SR_INT(import_id), SR_TEXT(""), SR_INT(0), SR_INT(SR_OF_PUSH_TIMES)), pool));
    record->body = NULL;
    if (!row)
        return NULL;
    SR_TRY(sr_db_run(NULL, db, SQL_STAGED_RECORD_DELETE, SR_ARGS(SR_INT(row[8].number)), pool));
    char *body = NULL;
    SR_TRY(sr_unpack(&body, db, &row[5], pool));
    *record = record_from(row);
    record->body = body;
    return NULL;
}

sr_error *sr_staged_contracts_find(sr_rows *ids, sr_db *db, int64_t import_id, const char *shop,
                                   sr_staged_scope scope, int64_t id, apr_pool_t *pool)
{
    static const char *const STATEMENTS[] = {[SR_OF_SHOP] = SQL_STAGED_SHOP_FIND,
                                             [SR_OF_CONTRACT] = SQL_STAGED_CONTRACT_FIND,
                                             [SR_OF_CUSTOMER] = SQL_STAGED_CUSTOMER_FIND};
    return sr_db_select(ids, db, STATEMENTS[scope],
                        SR_ARGS(SR_INT(import_id), SR_TEXT(shop), SR_INT(id)), pool);
}

sr_error *sr_shop_awaits_import(bool *awaits, sr_db *db, const char *shop, apr_pool_t *pool)
{
    int64_t id = 0;
    sr_rows first = {0};
    SR_TRY(sr_committed_import(&id, db, pool));
    if (id)
        SR_TRY(sr_staged_contracts_find(&first, db, id, shop, SR_OF_SHOP, SR_OF_PUSH_TIMES, pool));
    *awaits = first.count > 0;
    return NULL;
}

sr_error *sr_shop_has_staged_records(bool *has_any, sr_db *db, const char *shop, apr_pool_t *pool)
{
    return sr_db_finds_row(has_any, db, SQL_STAGED_IMPORTS_OF_SHOP, SR_ARGS(SR_TEXT(shop)), pool);
}
