/* What a push meets, and what it comes to. */
#ifndef SR_DOMAIN_CONTRACT_PUSH_TERMS_H
#define SR_DOMAIN_CONTRACT_PUSH_TERMS_H

#include <apr_tables.h>

#include "domain/bulk/request.h"
#include "domain/contract/lowerings.h"
#include "domain/contract/new_ids.h"
#include "domain/edit/restore_again.h"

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
    bool takes_over_pause; /* so that its job no longer resumes it; news, as carries_lowering is */
    sr_restored_again again;
    /* A line that was to stay removed and is back, since none other would remain, or SR_UNKNOWN. */
    int spared_line;
    int64_t spared_from; /* the bulk removal that took it, or 0 */
} sr_push;

/* What a push meets. For a new contract, only the rules are set. */
typedef struct sr_push_terms {
    const sr_contract *stored;
    const apr_array_header_t *tombstones;
    const sr_rules *rules;
    apr_time_t last_push; /* its updatedAt */
    sr_horizon horizon;
    /* As in past_changes.h. May be empty if none is later, until a line has to be spared. */
    const apr_array_header_t *changes;
    /* The request of the job that has paused the contract; NULL if it has been pruned. */
    const sr_bulk_request *pausing;
    bool is_forced;    /* it restores all that it has, and leaves nothing remembered */
    bool lacks_status; /* rows without one, which have the stored one */
    apr_time_t now;
} sr_push_terms;

/* Whether earlier edits are held against the copy too. */
bool sr_push_holds_all(const sr_push_terms *terms);

/* Whether a record is too old to replace a stored one. Clocks differ below a second, so within one
 * second a record is only known to be old if it has what was removed. */
bool sr_push_is_late(apr_time_t updated_at, apr_time_t stored_at, bool restores);

#endif
