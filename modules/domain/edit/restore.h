/* Putting back what a removal took, on the contract as it is now. */
#ifndef SR_DOMAIN_EDIT_RESTORE_H
#define SR_DOMAIN_EDIT_RESTORE_H

#include "domain/shop/rules.h"

typedef struct sr_restoring {
    const json_t *taken; /* from sr_taken_json() */
    bool is_undo;        /* the caller knows that nothing else has changed the contract since */
    bool can_ask_for_quote;
    apr_time_t now;
} sr_restoring;

typedef struct sr_restore_plan {
    const char *obstacle; /* the code of why nothing can be put back; then the rest is unset */
    sr_contract contract; /* with a new document, and a state that has removed nothing */
    const bool *line_is_back;
    const bool *discount_is_back;
} sr_restore_plan;

sr_error *sr_plan_restore(sr_restore_plan *plan, const sr_contract *contract, const sr_rules *rules,
                          const sr_restoring *restoring, apr_pool_t *pool);

#endif
