#include "store/tables/due_orders.h"

#include "statements.h"
#include "store/tables/billing.h"

enum {
    OTHER_ARGUMENTS = 3
};

static sr_error *find_with(const char *sql, sr_sorter *ids, sr_db *db, const char *shop,
                           apr_time_t before, apr_pool_t *iterpool)
{
    apr_time_t date = 0;
    int64_t id = 0;
    sr_rows rows;
    do {
        apr_pool_clear(iterpool);
        SR_TRY(sr_db_select(&rows, db, sql,
                            SR_ARGS(SR_TEXT(shop), SR_INT(date), SR_INT(id), SR_INT(before)),
                            iterpool));
        for (int i = 0; i < rows.count; i++) {
            const sr_value *row = sr_row(&rows, i);
            date = row[0].number;
            id = row[1].number;
            SR_TRY(sr_sorter_add(ids, (sr_place){.key = row[2].number}));
        }
    } while (rows.count > 0);
    return NULL;
}

sr_error *sr_due_candidates_find(sr_sorter *ids, sr_db *db, const char *shop, apr_time_t before,
                                 apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    SR_TRY(find_with(SQL_DUE_CONTRACTS_AFTER, ids, db, shop, before, iterpool));
    return find_with(SQL_DUE_ATTEMPTS_AFTER, ids, db, shop, before, iterpool);
}

sr_error *sr_orders_each(sr_db *db, const char *shop, const int64_t ids[SR_ORDERS_AT_ONCE],
                         sr_order_visitor *visit, void *baton, apr_pool_t *pool)
{
    sr_value arguments[OTHER_ARGUMENTS + SR_ORDERS_AT_ONCE] = {
        SR_TEXT(shop), SR_INT(apr_time_now()), SR_INT(SR_SAME_ORDER_SPAN)};
    sr_rows rows;
    for (int i = 0; i < SR_ORDERS_AT_ONCE; i++)
        arguments[OTHER_ARGUMENTS + i].number = ids[i];
    SR_TRY(sr_db_select(&rows, db, SQL_DUE_ORDERS_LOAD,
                        (sr_arguments){arguments, SR_COUNT(arguments)}, pool));
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < SR_ORDERS_AT_ONCE; i++) {
        sr_order order;
        sr_stored_contract stored;
        apr_pool_clear(iterpool);
        const sr_value *row = sr_order_from_rows(&order, &rows, ids[i], iterpool);
        if (!row)
            continue;
        sr_settled settled = {row[rows.columns - 2].number, row[rows.columns - 1].number};
        SR_TRY(sr_contract_from_row(&stored, db, shop, row, iterpool));
        SR_TRY(visit(&stored, &order, &settled, baton, iterpool));
    }
    return NULL;
}

sr_error *sr_shop_contracts_probe(bool *has_any, bool *are_mirrored, sr_store *store,
                                  const char *shop, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_store_select(&rows, store, SQL_FIRST_CONTRACT_SOURCE, SR_ARGS(SR_TEXT(shop)), pool));
    *has_any = rows.count > 0;
    *are_mirrored = *has_any && *rows.cells[0].text;
    return NULL;
}
