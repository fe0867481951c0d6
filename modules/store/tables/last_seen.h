/* Contracts that have no mirror: whose each is, and for a few minutes what its last change
 * returned. */
#ifndef SR_STORE_TABLES_LAST_SEEN_H
#define SR_STORE_TABLES_LAST_SEEN_H

#include <apr_time.h>

#include "store/engine/db.h"

#define SR_LAST_SEEN_LIFETIME apr_time_from_sec(180)

typedef struct sr_last_seen {
    int64_t contract_id;
    int64_t customer_id; /* 0 and NULL leave what is known */
    const char *email;   /* only its hash is stored */
    apr_time_t seen_at;
    const char *body; /* JSON; empty if there is none */
    bool is_stored;
} sr_last_seen;

/* Fills in the customer, the time, the body and is_stored. */
sr_error *sr_last_seen_load(sr_last_seen *last_seen, sr_db *db, const char *shop, apr_pool_t *pool);
/* Each notes a customer who thereby loses the contract as its past owner. */
sr_error *sr_last_seen_delete(sr_db *db, const char *shop, int64_t contract_id, apr_pool_t *pool);
sr_error *sr_last_seen_put(sr_db *db, const char *shop, const sr_last_seen *last_seen,
                           apr_pool_t *pool);

#endif
