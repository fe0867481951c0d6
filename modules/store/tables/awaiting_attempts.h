/* Contracts that an import will warn of, unless their billing attempts come later in it. The
 * database holds them so that memory need not. */
#ifndef SR_STORE_TABLES_AWAITING_ATTEMPTS_H
#define SR_STORE_TABLES_AWAITING_ATTEMPTS_H

#include "store/engine/db.h"

sr_error *sr_awaiting_attempts_add(sr_db *db, const char *shop, int64_t contract_id,
                                   apr_pool_t *pool);

/* Forgets them all. Gives the first `limit` that still have no successful attempt, each row with
 * the contract's id and the number of all such. */
sr_error *sr_awaiting_attempts_take(sr_rows *rows, sr_db *db, int limit, apr_pool_t *pool);

#endif
