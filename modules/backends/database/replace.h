/* A change that a state cannot hold. */
#ifndef SR_BACKENDS_DATABASE_REPLACE_H
#define SR_BACKENDS_DATABASE_REPLACE_H

#include "service/events.h"
#include "store/tables/contracts.h"

/* Gives the stored contract a new document, and says how messages are to hold it. */
sr_error *sr_replace_document(sr_snapshot *snapshot, sr_db *db, const char *shop,
                              const sr_contract *stored, const sr_contract *contract,
                              const apr_array_header_t *tombstones, int64_t row, apr_pool_t *pool);

#endif
