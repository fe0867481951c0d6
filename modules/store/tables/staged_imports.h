/* The rows of a large import, between being read and being applied. */
#ifndef SR_STORE_TABLES_STAGED_IMPORTS_H
#define SR_STORE_TABLES_STAGED_IMPORTS_H

#include <apr_tables.h>

#include "store/store.h"

typedef enum sr_staged_status {
    SR_STAGED_GONE,
    SR_STAGED_STAGING,   /* its records count for nothing yet */
    SR_STAGED_COMMITTED, /* all of them count; at most one import is in this state */
    SR_STAGED_APPLIED,
    SR_STAGED_ABANDONED
} sr_staged_status;

typedef struct sr_staged_import {
    int64_t id;
    sr_staged_status status;
    apr_time_t touched_at;
    const char *report;
    bool is_forced;
    const char *shop; /* this and the rest are empty for a command */
    const char *actor;
    const char *client_ip;
    const char *idempotency_key;
    const char *fingerprint;
    int64_t changes_through; /* a position in the feed, as in sr_horizon; also for a command */
} sr_staged_import;

/* In place of a contract's id, for a record that only moves the times of many contracts' last
 * pushes. Those are applied last, and only another import has to wait for them. */
#define SR_OF_PUSH_TIMES (-1)

typedef struct sr_staged_record {
    const char *shop;
    int64_t contract_id;
    int64_t place; /* which orders a contract's records */
    int64_t customer_id;
    int kind;
    const char *if_match; /* may be NULL */
    bool has_more_attempts;
    uint64_t given; /* of a partial contract, or 0. Stored in that column, above its one bit */
    const char *body;
    sr_value packed; /* the body as it is stored, which is all that adding reads */
} sr_staged_record;

/* A process that has seen no import assumes for half of this time that none is committed, which
 * saves each request a statement. So an import must be staging for at least this long. */
#define SR_LEAST_STAGING_TIME apr_time_from_msec(100)

sr_error *sr_staged_import_add(sr_db *db, const sr_staged_import *import, apr_pool_t *pool);
sr_error *sr_staged_import_load(sr_staged_import *import, sr_db *db, int64_t id, apr_pool_t *pool);
/* Saves the status, the time and the report, and fails unless the stored status is `expected`. */
sr_error *sr_staged_import_update(sr_db *db, const sr_staged_import *import,
                                  sr_staged_status expected, apr_pool_t *pool);

/* Of sr_staged_import, with only the id, the status and the time. */
sr_error *sr_staged_imports_list(apr_array_header_t **imports, sr_db *db, apr_pool_t *pool);
/* The same for those that have records of the shop. */
sr_error *sr_staged_imports_of_shop(apr_array_header_t **imports, sr_db *db, const char *shop,
                                    apr_pool_t *pool);

/* The committed import's id, or 0. */
sr_error *sr_committed_import(int64_t *id, sr_db *db, apr_pool_t *pool);
sr_error *sr_store_committed_import(int64_t *id, sr_store *store, apr_pool_t *pool);

/* Deletes some of the records and, once none is left, the import. */
sr_error *sr_staged_import_discard(bool *has_more, sr_db *db, int64_t id, apr_pool_t *pool);

sr_error *sr_staged_record_add(sr_db *db, int64_t import_id, const sr_staged_record *record,
                               apr_pool_t *pool);

/* Once all records are there, outside any transaction. */
sr_error *sr_staged_records_analyze(sr_store *store, apr_pool_t *pool);
/* Once some have been applied. */
sr_error *sr_contracts_analyze(sr_store *store, apr_pool_t *pool);

typedef enum sr_taking {
    SR_TAKE_OF_CONTRACT,
    SR_TAKE_NEXT, /* of that contract or a later one */
    SR_TAKE_ANY   /* the same, and after the last of those, push times */
} sr_taking;

/* Removes the next record of the shop and contract that `record` names, and puts it there. Its body
 * is NULL if there is none. */
sr_error *sr_staged_record_take(sr_staged_record *record, sr_db *db, int64_t import_id,
                                sr_taking taking, apr_pool_t *pool);

/* Visits a scratch database's records in the order in which they would be taken, and leaves them.
 * Their bodies are only packed. `first` names the shop and contract to begin at. */
typedef sr_error *sr_staged_visitor(bool *goes_on, sr_staged_record *record, void *baton,
                                    apr_pool_t *iterpool);
sr_error *sr_scratch_records_each(sr_db *scratch, int64_t import_id, sr_staged_record first,
                                  sr_staged_visitor *visit, void *baton, apr_pool_t *pool);

typedef enum sr_staged_scope {
    SR_OF_SHOP, /* finds only the first, from that id on */
    SR_OF_CONTRACT,
    SR_OF_CUSTOMER
} sr_staged_scope;

/* The ids of the contracts that still have records. */
sr_error *sr_staged_contracts_find(sr_rows *ids, sr_db *db, int64_t import_id, const char *shop,
                                   sr_staged_scope scope, int64_t id, apr_pool_t *pool);

/* Whether the committed import, if there is one, has anything left to apply to the shop. */
sr_error *sr_shop_awaits_import(bool *awaits, sr_db *db, const char *shop, apr_pool_t *pool);

/* Whether any import, committed or not, has records of the shop waiting. */
sr_error *sr_shop_has_staged_records(bool *has_any, sr_db *db, const char *shop, apr_pool_t *pool);

#endif
