/* Putting back what an edit took, on the contract as it is now. */
#ifndef SR_DOMAIN_EDIT_RESTORE_H
#define SR_DOMAIN_EDIT_RESTORE_H

#include "domain/edit/history.h"

typedef struct sr_restoring {
    const json_t *taken; /* from sr_taken_json() */
    const sr_history *history;
    bool is_undo;   /* the caller knows that nothing else has changed the contract since */
    bool is_by_job; /* the merchant took it, so its discounts return beside any new ones */
    bool can_ask_for_quote;
    apr_time_t now;
} sr_restoring;

typedef struct sr_restore_plan {
    sr_contract contract; /* with a new document, and a state that has removed nothing */
    const bool *line_is_back;
    const int64_t *raised_by; /* the units that return to each line that had been lowered */
    const bool *discount_is_back;
    bool keeps_shipping; /* the removal held the delivery price, so no new quote is due */
} sr_restore_plan;

/* What the contract has again is left out. If nothing is left, or the rest cannot return, the error
 * is a 409 that says why. */
sr_error *sr_plan_restore(sr_restore_plan *plan, const sr_contract *contract, const sr_rules *rules,
                          const sr_restoring *restoring, apr_pool_t *pool);

/* For each line, whether any of its units return. */
const bool *sr_returning_lines(const sr_restore_plan *plan, apr_pool_t *pool);

#endif
