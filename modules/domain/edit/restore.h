/* Putting back what an edit took, on the contract as it is now. */
#ifndef SR_DOMAIN_EDIT_RESTORE_H
#define SR_DOMAIN_EDIT_RESTORE_H

#include "domain/edit/restoring.h"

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
