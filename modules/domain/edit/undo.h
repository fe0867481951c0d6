/* Putting a contract back as it was before a removal. */
#ifndef SR_DOMAIN_EDIT_UNDO_H
#define SR_DOMAIN_EDIT_UNDO_H

#include "domain/contract/contract.h"

typedef struct sr_put_back_request {
    const char *removal_id;
    bool is_undo; /* exact, and only while nothing else has changed the contract */
} sr_put_back_request;

/* What is remembered of a removal. */
typedef struct sr_undo_point {
    const char *id;
    int64_t seq; /* its place among all changes */
    int64_t contract_id;
    int64_t customer_id;
    bool is_erased;
    bool is_pause;
    bool is_skip;
    const char *actor;
    int64_t job_id;
    apr_time_t removed_at;
    int64_t revision_after;
    int64_t cycle;
    int64_t mail_count;
    /* One of these two is empty. A contract in the store gets its earlier state back, exactly. One
     * in Shopify must still be at that revision, and gets what was taken. */
    const char *state_before;
    const char *source_revision;
    const char *taken; /* from sr_taken_json(); empty in the store's own of format 2 */
} sr_undo_point;

SR_NEVER_NULL sr_error *sr_removal_not_found(const char *id, apr_pool_t *pool);

/* UNDO_UNAVAILABLE unless the window is open and the contract is unchanged and unbilled since. */
sr_error *sr_undo_check(const sr_undo_point *point, const sr_contract *contract, int64_t revision,
                        apr_interval_time_t window, apr_time_t now, apr_pool_t *pool);

/* The contract in its earlier state, with updatedAt moving on all the same. */
sr_contract sr_undo_apply(const sr_contract *contract, sr_state before, apr_time_t now);

#endif
