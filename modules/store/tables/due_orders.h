/* Finding and loading the orders that are due. */
#ifndef SR_STORE_TABLES_DUE_ORDERS_H
#define SR_STORE_TABLES_DUE_ORDERS_H

#include "base/sorter.h"
#include "domain/order/due.h"
#include "store/store.h"
#include "store/tables/contracts.h"

/* Adds, as keys, the running contracts whose own date is before that time, and those with a queued
 * attempt that is. One may come several times. */
sr_error *sr_due_candidates_find(sr_sorter *ids, sr_db *db, const char *shop, apr_time_t before,
                                 apr_pool_t *pool);

#define SR_ORDERS_AT_ONCE 32

typedef sr_error *sr_order_visitor(sr_stored_contract *stored, const sr_order *order,
                                   const sr_settled *settled, void *baton, apr_pool_t *iterpool);

/* Visits the contracts in the order of `ids`, in which 0 is none. Of an order that is closed,
 * nothing else is to be relied on. */
sr_error *sr_orders_each(sr_db *db, const char *shop, const int64_t ids[SR_ORDERS_AT_ONCE],
                         sr_order_visitor *visit, void *baton, apr_pool_t *pool);

/* For a command, which does not know the shop's back end. */
sr_error *sr_shop_contracts_probe(bool *has_any, bool *are_mirrored, sr_store *store,
                                  const char *shop, apr_pool_t *pool);

#endif
