/* Counts and queues, as an administrator asks about them. */
#ifndef SR_STORE_TABLES_OVERVIEW_H
#define SR_STORE_TABLES_OVERVIEW_H

#include <apr_tables.h>

#include "store/engine/db.h"
#include "store/tables/listings.h"

/* A destination's pending rows. */
typedef struct sr_backlog {
    const char *destination;
    int64_t pending;
    int64_t retried; /* those with a failed attempt */
    apr_time_t first_due_at;
} sr_backlog;

sr_error *sr_shop_has_contracts(bool *has_any, sr_db *db, const char *shop, apr_pool_t *pool);
sr_error *sr_shop_count_contracts(int64_t *count, sr_db *db, const char *shop, apr_pool_t *pool);

/* Of sr_backlog. */
sr_error *sr_outbox_backlogs(apr_array_header_t **backlogs, sr_db *db, const char *shop,
                             apr_pool_t *pool);

/* The id of the row that heads the entry's queue and so holds it up, or 0. */
sr_error *sr_outbox_blocker(int64_t *id, sr_db *db, const char *shop, const sr_outbox_entry *entry,
                            apr_pool_t *pool);

#endif
