/* A billing system's copy of a contract, held against what has been removed here. */
#ifndef SR_DOMAIN_CONTRACT_PUSH_H
#define SR_DOMAIN_CONTRACT_PUSH_H

#include <apr_tables.h>

#include "domain/bulk/request.h"
#include "domain/contract/lowerings.h"
#include "domain/contract/new_ids.h"

/* Beyond this, the earliest are forgotten. */
#define SR_MAX_TOMBSTONES (SR_MAX_LINES + SR_MAX_DISCOUNTS)

typedef struct sr_push {
    sr_contract contract;           /* as it is to be stored */
    apr_array_header_t *tombstones; /* of sr_tombstone, to be stored with it */
    /* Of int. Discounts that were side effects are not listed. */
    apr_array_header_t *restored_lines;
    apr_array_header_t *restored_discounts;
    apr_array_header_t *raised_lines; /* of sr_excess */
    sr_lookalikes lookalikes;
    int kept_lower;        /* how many of its lines keep a lower quantity */
    bool carries_lowering; /* which is news even if nothing else is */
    int kept_out;          /* how many of its lines and discounts stay removed */
    int64_t paused_by;     /* the bulk removal whose pause the pushed status would end, or 0 */
    bool keeps_pause;
} sr_push;

/* `stored` and `tombstones` are NULL for a new contract. A forced push restores all that it has,
 * and leaves nothing remembered. `pausing` is the request of the job that has paused the contract,
 * or NULL if there is none or it has been pruned. */
sr_push sr_plan_push(const sr_document *document, const sr_contract *stored,
                     const apr_array_header_t *tombstones, const sr_rules *rules,
                     const sr_bulk_request *pausing, bool is_forced, apr_pool_t *pool);

/* For a contract into which some of what was removed is put back. */
apr_array_header_t *sr_tombstones_after_restoring(const sr_document *restored,
                                                  const sr_contract *stored,
                                                  const apr_array_header_t *tombstones,
                                                  const sr_rules *rules, apr_pool_t *pool);

/* True if storing it would change nothing that a client can read, now or after a removal. */
bool sr_push_changes_nothing(const sr_push *push, const sr_contract *stored, apr_pool_t *pool);

/* Whether a record is too old to replace a stored one. Clocks differ below a second, so within one
 * second a record is only known to be old if it has what was removed. */
bool sr_push_is_late(apr_time_t updated_at, apr_time_t stored_at, bool restores);

#endif
