/* Carrying out a plan on a contract in the store, for a request or for a bulk removal. */
#ifndef SR_BACKENDS_DATABASE_LINES_H
#define SR_BACKENDS_DATABASE_LINES_H

#include "service/receipt.h"
#include "service/skip_effect.h"
#include "store/tables/contracts.h"

typedef struct sr_local_removal {
    const sr_edit_request *request;
    sr_stored_contract stored;
    const sr_plan *plan;
    /* Set by preparing it. */
    sr_change_row change;
    sr_skip_effect skips;
    const char *state_text;
    sr_value document;      /* packed; these two only in a lowering */
    const char *tombstones; /* encoded */
    const char *shop;
} sr_local_removal;

/* Only reads, and gathers the events. The plan has at least one step. */
sr_error *sr_local_removal_prepare(sr_local_removal *removal, sr_events *events, sr_db *db,
                                   apr_pool_t *pool);
/* Writes all but the events, or nothing if the contract has changed since it was loaded. */
sr_error *sr_local_removal_store(bool *is_stale, sr_db *db, const sr_local_removal *removal,
                                 apr_pool_t *pool);

#endif
