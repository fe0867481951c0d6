/* Shops and their rules. */
#ifndef SR_STORE_TABLES_SHOPS_H
#define SR_STORE_TABLES_SHOPS_H

#include <apr_tables.h>

#include "domain/shop/rules.h"
#include "store/engine/db.h"

/* The rules belong to the connection: they last until it is given back or asked for them again.
 * `stamp` is the shop's rules_stamp if the caller has just read it, and may be NULL. A shop that
 * was never imported has the default rules. */
sr_error *sr_shop_rules(const sr_rules **rules, sr_db *db, const char *shop, const char *stamp,
                        apr_pool_t *pool);

/* The same in the caller's pool. */
sr_error *sr_shop_rules_copy(sr_rules **rules, sr_db *db, const char *shop, apr_pool_t *pool);

/* The stored JSON form; NULL for a shop that was never imported. */
sr_error *sr_shop_rules_json(json_t **json, sr_db *db, const char *shop, apr_pool_t *pool);
/* `reprices` moves the ETag of each of the shop's contracts on. */
sr_error *sr_shop_save(sr_db *db, const char *shop, const json_t *rules, bool reprices,
                       apr_pool_t *pool);
sr_error *sr_shop_ensure(sr_db *db, const char *shop, apr_pool_t *pool);

/* Of const char *. */
sr_error *sr_shop_list(apr_array_header_t **shops, sr_db *db, apr_pool_t *pool);

/* Turns the INVALID_BODY of reading JSON that we stored ourselves into INTERNAL_ERROR. */
sr_error *sr_stored_json_error(sr_error *error, const char *what, apr_pool_t *pool);

#endif
