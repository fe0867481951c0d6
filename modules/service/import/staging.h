/* Inside the import: sets a large one's records aside in the database, a few at a time, where they
 * count for nothing until it is committed. A dry run's go to the scratch database instead. */
#ifndef SR_SERVICE_IMPORT_STAGING_H
#define SR_SERVICE_IMPORT_STAGING_H

#include "service/import/origin.h"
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

/* Besides those of sr_record_kind, these kinds of record are staged. */
enum {
    SR_STAGED_REMARK = 100, /* a sentence, with its kind as `given` */
    SR_STAGED_PUSH_TIMES    /* a contract's id and a time, each before a space, and so on */
};

/* Sets *is_omitted if the record, whose own id is given, need not be staged. */
typedef sr_error *sr_sifting(bool *is_omitted, void *sieve, const sr_staged_record *record,
                             int64_t id, const sr_origin *origin, apr_pool_t *pool);

typedef struct sr_staging {
    sr_store *store;
    sr_db *scratch; /* stands in for the database where reading needs one */
    bool is_dry_run;
    sr_sifting *sift; /* may be NULL */
    void *sieve;
    sr_staged_import row;
    apr_time_t added_at;  /* the row, on the monotonic clock; 0 until then */
    int64_t record_count; /* that have been read */
    int64_t staged_count; /* these two are of those that have been put in a batch */
    size_t staged_bytes;
    int64_t last_contract_id;
    apr_array_header_t *rules; /* of sr_staged_rules, in the order read */
    apr_array_header_t *batch; /* of sr_staged_record: those not yet written */
    size_t batch_bytes;
    apr_pool_t *batch_pool;
    apr_pool_t *pool;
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

/* For a record that has been read, whose own id is given. */
sr_error *sr_staging_add(sr_staging *staging, sr_staged_record record, int64_t id,
                         const sr_origin *origin, apr_pool_t *pool);

/* These copy the record: to the scratch database, and to the batch. */
sr_error *sr_staging_keep_private(const sr_staging *staging, sr_staged_record record,
                                  apr_pool_t *pool);
sr_error *sr_staging_put(sr_staging *staging, sr_staged_record record, apr_pool_t *pool);

bool sr_staging_is_full(const sr_staging *staging);

/* These write the batch. The first waits until it is full or, once anything is staged, a sign of
 * life is due. The last is for the commit. */
sr_error *sr_staging_flush_if_due(sr_staging *staging, apr_pool_t *pool);
sr_error *sr_staging_flush(sr_staging *staging, apr_pool_t *pool);
sr_error *sr_staging_write_rest(const sr_staging *staging, sr_db *db, apr_pool_t *pool);

#endif
