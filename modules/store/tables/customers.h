/* Finding a customer's contracts, and the free-form fields of their orders. */
#ifndef SR_STORE_TABLES_CUSTOMERS_H
#define SR_STORE_TABLES_CUSTOMERS_H

#include <apr_tables.h>

#include "store/engine/db.h"

/* Rows of a contract's id and its customer's, which may be 0. */
sr_error *sr_contracts_of_customer(sr_rows *rows, sr_db *db, const char *shop, int64_t customer_id,
                                   apr_pool_t *pool);
/* `email` is trimmed, and in lower case. Walks all of the shop's contracts. */
sr_error *sr_contracts_of_email(sr_rows *rows, sr_db *db, const char *shop, const char *email,
                                apr_pool_t *pool);
/* Appends the int64_t id of every contract that is stored or has been sighted, some perhaps twice.
 */
sr_error *sr_contracts_of_everyone(apr_array_header_t *ids, sr_db *db, const char *shop,
                                   apr_pool_t *pool);

typedef enum sr_order_record {
    SR_ATTEMPT_RECORD,
    SR_ONE_OFF_RECORD,
    SR_ORDER_RECORDS
} sr_order_record;

/* Rows of an id and its members. Removed one-offs are among them. */
sr_error *sr_order_members_load(sr_rows *rows, sr_db *db, const char *shop, sr_order_record kind,
                                int64_t contract_id, apr_pool_t *pool);
sr_error *sr_order_members_save(sr_db *db, const char *shop, sr_order_record kind, int64_t id,
                                const char *members, apr_pool_t *pool);

#endif
