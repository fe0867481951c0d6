/* Inside the import: sets a large one's records aside in the database, a few at a time, where they
 * count for nothing until it is committed. As long as they may all be stored already, it is
 * private: they go to the scratch database instead. */
#ifndef SR_SERVICE_IMPORT_STAGING_H
#define SR_SERVICE_IMPORT_STAGING_H

#include "service/import/request.h"
#include "store/tables/billing.h"
#include "store/tables/staged_imports.h"

/* How often an import that is staging shows that it is alive. */
#define SR_TOUCH_INTERVAL APR_USEC_PER_SEC

/* The sections of one shop file that hold rules. */
typedef struct sr_staged_rules {
    const char *shop;
    const char *json;
} sr_staged_rules;

typedef struct sr_staging {
    sr_store *store;
    sr_db *scratch; /* stands in for the database where reading needs one */
    bool is_private;
    bool stays_private; /* for a dry run */
    sr_staged_import row;
    apr_time_t added_at; /* the row, on the monotonic clock; 0 until then */
    int64_t record_count;
    int64_t last_contract_id;
    apr_array_header_t *rules; /* of sr_staged_rules, in the order read */
    apr_array_header_t *batch; /* of sr_staged_record: those not yet written */
    size_t batch_bytes;
    apr_pool_t *batch_pool;
} sr_staging;

sr_error *sr_staging_start(sr_staging *staging, const sr_import *import, sr_store *store,
                           apr_pool_t *pool);

/* Gives the scratch database the shop, with its stored rules. */
sr_error *sr_staging_add_shop(sr_staging *staging, const char *shop, apr_pool_t *pool);

/* Of a contract, an attempt or a one-off. A contract belongs to itself. */
sr_error *sr_record_head_load(sr_billing_head *head, sr_db *db, const char *shop,
                              sr_record_kind kind, int64_t id, apr_pool_t *pool);
/* The same, counting what has been staged. Only the contract's id is to be relied on. */
sr_error *sr_staging_head_load(sr_billing_head *head, sr_staging *staging, const char *shop,
                               sr_record_kind kind, int64_t id, apr_pool_t *pool);

/* Copies the record, whose own id and time are given. */
sr_error *sr_staging_add(sr_staging *staging, sr_staged_record record, int64_t id,
                         apr_time_t updated_at, apr_pool_t *pool);

/* Moves the records of a private staging to the database, where all later ones go too. */
sr_error *sr_staging_publish(sr_staging *staging, apr_pool_t *pool);

/* Writes what has been added. The first waits until enough has gathered, or a sign of life is due.
 */
sr_error *sr_staging_flush_if_due(sr_staging *staging, apr_pool_t *pool);
sr_error *sr_staging_flush(sr_staging *staging, apr_pool_t *pool);

#endif
