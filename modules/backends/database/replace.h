/* A change that a state cannot hold. */
#ifndef SR_BACKENDS_DATABASE_REPLACE_H
#define SR_BACKENDS_DATABASE_REPLACE_H

#include "service/restoration.h"
#include "store/tables/contracts.h"

/* Gives the stored contract a new document, and says how messages are to hold it. */
sr_error *sr_replace_document(sr_snapshot *snapshot, sr_db *db, const char *shop,
                              const sr_contract *stored, const sr_contract *contract,
                              const apr_array_header_t *tombstones, int64_t row, apr_pool_t *pool);

/* Stores the restoration's contract in place of that one, and adds its events. */
sr_error *sr_store_restoration(sr_events *events, sr_db *db, const sr_stored_contract *stored,
                               sr_restoration restoration, apr_pool_t *pool);

#endif
