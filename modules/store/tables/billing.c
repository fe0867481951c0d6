#include "store/tables/billing.h"

#include <stdlib.h>

#include "base/time/timestamp.h"
#include "statements.h"
#include "store/tables/owners.h"

/* Far above the ids that a billing system sends, and still exact in JavaScript. */
static const int64_t FIRST_OWN_ID = 8000000000000001;
static const int64_t LAST_OWN_ID = 8999999999999999;

/* One list serves both the write and the comparison, which must not miss a column that is written.
 */
#define ATTEMPT_VALUES(shop, attempt)                                                              \
    SR_TEXT(shop), SR_INT((attempt)->id), SR_INT((attempt)->contract_id),                          \
        SR_TEXT((attempt)->status), SR_INT((attempt)->billing_at), SR_INT((attempt)->updated_at),  \
        SR_TEXT((attempt)->members)
#define ONE_OFF_ARGS(shop, one_off)                                                                \
    SR_ARGS(SR_TEXT(shop), SR_INT((one_off)->id), SR_INT((one_off)->contract_id),                  \
            SR_INT((one_off)->attempt_id), SR_INT((one_off)->variant_id),                          \
            SR_TEXT((one_off)->handle), SR_INT((one_off)->quantity), SR_TEXT((one_off)->price),    \
            SR_INT((one_off)->updated_at), SR_TEXT((one_off)->members))

typedef struct json_walk {
    const char *shop;
    sr_json_visitor *visit;
    void *baton;
} json_walk;

static sr_error *load_head(sr_billing_head *head, sr_db *db, const char *sql, const char *shop,
                           int64_t id, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, sql, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    *head = (sr_billing_head){0};
    if (row)
        *head = (sr_billing_head){.updated_at = row[0].number,
                                  .contract_id = row[1].number,
                                  .is_removed = row[2].number != 0,
                                  .is_erased = row[3].number == SR_ERASED_CUSTOMER,
                                  .is_of_erased_contract = row[4].number != 0,
                                  .attempt = {row[5].text, row[0].number, row[6].number}};
    return NULL;
}

sr_error *sr_attempt_head_load(sr_billing_head *head, sr_db *db, const char *shop, int64_t id,
                               apr_pool_t *pool)
{
    return load_head(head, db, SQL_ATTEMPT_HEAD, shop, id, pool);
}

sr_error *sr_attempt_members_load(const char **members, sr_db *db, const char *shop, int64_t id,
                                  apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ATTEMPT_MEMBERS_BY_ID, SR_ARGS(SR_TEXT(shop), SR_INT(id)),
                            pool));
    *members = row ? row[0].text : "";
    return NULL;
}

sr_error *sr_attempt_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_attempt *attempt, apr_pool_t *pool)
{
    return sr_db_finds_row(is_unchanged, db, SQL_ATTEMPT_UNCHANGED,
                           SR_ARGS(ATTEMPT_VALUES(shop, attempt)), pool);
}

sr_error *sr_attempt_put(sr_db *db, const char *shop, const sr_attempt *attempt,
                         const sr_attempt_news *news, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_ATTEMPT_PUT,
                     SR_ARGS(ATTEMPT_VALUES(shop, attempt), SR_INT(news->closed_until)), pool));
    if (news->loses_success)
        return sr_db_run(NULL, db, SQL_CONTRACT_NOTE_LOST_SUCCESS,
                         SR_ARGS(SR_TEXT(shop), SR_INT(attempt->contract_id), SR_INT(attempt->id)),
                         pool);
    if (!news->succeeds)
        return NULL;
    return sr_db_run(NULL, db, SQL_CONTRACT_NOTE_SUCCESS,
                     SR_ARGS(SR_TEXT(shop), SR_INT(attempt->contract_id), SR_INT(attempt->id),
                             SR_INT(news->was_known), SR_INT(attempt->billing_at)),
                     pool);
}

static sr_attempt attempt_from(const sr_value *row)
{
    return (sr_attempt){row[0].number, row[1].number, row[2].text,
                        row[3].number, row[4].number, row[5].text};
}

static sr_error *load_attempts(apr_array_header_t **attempts, sr_db *db, const char *sql,
                               const char *shop, int64_t id, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, sql, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    *attempts = apr_array_make(pool, rows.count, sizeof(sr_attempt));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*attempts, sr_attempt) = attempt_from(sr_row(&rows, i));
    return NULL;
}

sr_error *sr_attempts_load(apr_array_header_t **attempts, sr_db *db, const char *shop,
                           int64_t contract_id, apr_pool_t *pool)
{
    return load_attempts(attempts, db, SQL_ATTEMPTS_OF_CONTRACT, shop, contract_id, pool);
}

sr_error *sr_customer_attempts_load(apr_array_header_t **attempts, sr_db *db, const char *shop,
                                    int64_t customer_id, apr_pool_t *pool)
{
    return load_attempts(attempts, db, SQL_ATTEMPTS_QUEUED_FOR_CUSTOMER, shop, customer_id, pool);
}

static sr_error *visit_attempt(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool)
{
    (void)db;
    const json_walk *walk = baton;
    sr_attempt attempt = attempt_from(row);
    sr_buffer *json = sr_buffer_make(iterpool, 255);
    sr_put_attempt(json, &attempt, walk->shop);
    return walk->visit(json->data, walk->baton, iterpool);
}

sr_error *sr_attempts_each(sr_db *db, const char *shop, sr_json_visitor *visit, void *baton,
                           apr_pool_t *pool)
{
    return sr_db_walk(db, SQL_ATTEMPTS_AFTER, shop, "", visit_attempt,
                      &(json_walk){shop, visit, baton}, pool);
}

sr_error *sr_one_off_head_load(sr_billing_head *head, sr_db *db, const char *shop, int64_t id,
                               apr_pool_t *pool)
{
    return load_head(head, db, SQL_ONE_OFF_HEAD, shop, id, pool);
}

sr_error *sr_one_off_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_one_off *one_off, apr_pool_t *pool)
{
    return sr_db_finds_row(is_unchanged, db, SQL_ONE_OFF_UNCHANGED, ONE_OFF_ARGS(shop, one_off),
                           pool);
}

sr_error *sr_one_off_put(sr_db *db, const char *shop, const sr_one_off *one_off, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ONE_OFF_PUT, ONE_OFF_ARGS(shop, one_off), pool);
}

sr_error *sr_one_off_remove(sr_db *db, const char *shop, const sr_one_off *one_off, apr_time_t now,
                            apr_pool_t *pool)
{
    apr_time_t removed_at = sr_time_advance(one_off->updated_at, now);
    return sr_db_run(NULL, db, SQL_ONE_OFF_REMOVE,
                     SR_ARGS(SR_TEXT(shop), SR_INT(one_off->id), SR_INT(removed_at)), pool);
}

sr_error *sr_one_off_next_id(int64_t *id, sr_db *db, const char *shop, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ONE_OFF_LAST_ID,
                            SR_ARGS(SR_TEXT(shop), SR_INT(FIRST_OWN_ID), SR_INT(LAST_OWN_ID)),
                            pool));
    *id = row ? row[0].number + 1 : FIRST_OWN_ID;
    if (*id > LAST_OWN_ID)
        return sr_fail(pool, SR_INTERNAL_ERROR, "The shop has used up its one-off ids.");
    return NULL;
}

static sr_one_off one_off_from(const sr_value *row)
{
    return (sr_one_off){row[0].number, row[1].number, row[2].number, row[3].number, row[4].text,
                        row[5].number, row[6].text,   row[7].number, row[8].text};
}

sr_error *sr_one_offs_load(apr_array_header_t **one_offs, sr_db *db, const char *shop,
                           int64_t contract_id, sr_one_off_choice choice, apr_pool_t *pool)
{
    static const char *const STATEMENTS[] = {[SR_EVEN_REMOVED_ONE_OFFS] = SQL_ONE_OFFS_EVEN_REMOVED,
                                             [SR_ALL_ONE_OFFS] = SQL_ONE_OFFS_OF_CONTRACT,
                                             [SR_UPCOMING_ONE_OFFS] = SQL_ONE_OFFS_UPCOMING,
                                             [SR_NEXT_ONE_OFFS] = SQL_ONE_OFFS_OF_NEXT_ORDER};
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, STATEMENTS[choice], SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)),
                        pool));
    *one_offs = apr_array_make(pool, rows.count + 1, sizeof(sr_one_off));
    for (int i = 0; i < rows.count; i++)
        APR_ARRAY_PUSH(*one_offs, sr_one_off) = one_off_from(sr_row(&rows, i));
    return NULL;
}

static int by_id(const void *left, const void *right)
{
    return ((const sr_one_off *)left)->id < ((const sr_one_off *)right)->id ? -1 : 1;
}

const sr_value *sr_order_from_rows(sr_order *order, const sr_rows *rows, int64_t contract_id,
                                   apr_pool_t *pool)
{
    enum {
        BILLING_AT = SR_CONTRACT_COLUMNS,
        CLOSED_UNTIL,
        ONE_OFF,
        CONTRACT_ID
    };
    const sr_value *own = NULL;
    apr_array_header_t *one_offs = apr_array_make(pool, 1, sizeof(sr_one_off));
    for (int i = 0; i < rows->count; i++) {
        const sr_value *row = sr_row(rows, i);
        if (row[CONTRACT_ID].number != contract_id)
            continue;
        own = row;
        if (row[ONE_OFF].number)
            APR_ARRAY_PUSH(one_offs, sr_one_off) = one_off_from(row + ONE_OFF);
    }
    qsort(one_offs->elts, (size_t)one_offs->nelts, sizeof(sr_one_off), by_id);
    if (own)
        *order = (sr_order){one_off_from(own + ONE_OFF).attempt_id, own[BILLING_AT].number,
                            own[CLOSED_UNTIL].number != 0, one_offs};
    return own;
}

sr_error *sr_order_load(sr_order *order, sr_stored_contract *stored, sr_db *db, const char *shop,
                        int64_t contract_id, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_ORDER_LOAD,
                        SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_INT(apr_time_now())), pool));
    const sr_value *row = sr_order_from_rows(order, &rows, contract_id, pool);
    if (!row)
        return sr_contract_not_found(contract_id, pool);
    return stored ? sr_contract_from_row(stored, db, shop, row, pool) : NULL;
}

sr_error *sr_order_is_closed(bool *is_closed, sr_db *db, const char *shop, int64_t contract_id,
                             apr_time_t now, apr_pool_t *pool)
{
    return sr_db_finds_row(is_closed, db, SQL_ORDER_CLOSED,
                           SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_INT(now)), pool);
}

static sr_error *visit_one_off(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool)
{
    (void)db;
    const json_walk *walk = baton;
    sr_one_off one_off = one_off_from(row);
    sr_buffer *json = sr_buffer_make(iterpool, 255);
    sr_put_one_off(json, &one_off, walk->shop);
    return walk->visit(json->data, walk->baton, iterpool);
}

sr_error *sr_one_offs_each(sr_db *db, const char *shop, sr_json_visitor *visit, void *baton,
                           apr_pool_t *pool)
{
    return sr_db_walk(db, SQL_ONE_OFFS_AFTER, shop, "", visit_one_off,
                      &(json_walk){shop, visit, baton}, pool);
}

sr_error *sr_order_members_load(sr_rows *rows, sr_db *db, const char *shop, sr_order_record kind,
                                int64_t contract_id, apr_pool_t *pool)
{
    return sr_db_select(rows, db,
                        kind == SR_ATTEMPT_RECORD ? SQL_ATTEMPT_MEMBERS : SQL_ONE_OFF_MEMBERS,
                        SR_ARGS(SR_TEXT(shop), SR_INT(contract_id)), pool);
}

sr_error *sr_order_members_save(sr_db *db, const char *shop, sr_order_record kind, int64_t id,
                                const char *members, int64_t customer_id, apr_pool_t *pool)
{
    return sr_db_run(
        NULL, db, kind == SR_ATTEMPT_RECORD ? SQL_ATTEMPT_REWRITE : SQL_ONE_OFF_REWRITE,
        SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_TEXT(members), SR_INT(customer_id)), pool);
}
