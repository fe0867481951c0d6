/* Putting back what a removal took, on a contract that nothing else has changed since. */
#ifndef SR_DOMAIN_RESTORE_H
#define SR_DOMAIN_RESTORE_H

#include "domain/rules.h"

typedef struct sr_restoration {
    sr_contract contract; /* with a new document, and a state that has removed nothing */
    const bool *line_is_back;
    const bool *discount_is_back;
} sr_restoration;

/* `taken` is from sr_taken_json(). */
sr_error *sr_plan_restore(sr_restoration *restoration, const sr_contract *contract,
                          const json_t *taken, apr_time_t now, apr_pool_t *pool);

#endif
