/* Inside the import: sets a large one's records aside in the database, a few at a time, where they
 * count for nothing until it is committed. As long as they may all be stored already, it is
 * private: they go to the scratch database instead. */
#ifndef SR_SERVICE_IMPORT_STAGING_H
#define SR_SERVICE_IMPORT_STAGING_H

#include "base/errand.h"
#include "service/import/request.h"
#include "store/tables/billing.h"
#include "store/tables/staged_imports.h"

/* The sections of one shop file that hold rules. */
typedef struct sr_staged_rules {
    const char *shop;
    const char *json;
} sr_staged_rules;

/* Records that are written together. */
typedef struct sr_staging_batch {
    sr_store *store;
    sr_staged_import row;
    bool is_first;
    apr_array_header_t *records; /* of sr_staged_record */
    size_t bytes;
    apr_pool_t *pool;
} sr_staging_batch;

typedef struct sr_staging {
    sr_store *store;
    sr_db *scratch; /* stands in for the database where reading needs one */
    bool is_private;
    sr_staged_import row;
    apr_time_t added_at; /* the row, on the monotonic clock; 0 until then */
    int64_t record_count;
    int64_t last_contract_id;
    apr_array_header_t *rules; /* of sr_staged_rules, in the order read */
    sr_staging_batch filling;
    sr_staging_batch sent; /* compressed and written while the next is read */
    sr_errand writing;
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

/* Begins to write what has been added, if enough has gathered, or a sign of life is due. */
sr_error *sr_staging_flush_if_due(sr_staging *staging, apr_pool_t *pool);

/* Waits for that. It must follow, also after an error. */
sr_error *sr_staging_settle(sr_staging *staging, apr_pool_t *pool);

/* Writes the rest, and settles. */
sr_error *sr_staging_flush(sr_staging *staging, apr_pool_t *pool);

#endif
