/* What a removal took, as JSON that holds all that restore.h needs. Unlike an earlier state, it
 * stays good when the contract's document is replaced. */
#ifndef SR_DOMAIN_TAKEN_H
#define SR_DOMAIN_TAKEN_H

#include "domain/removal.h"

const char *sr_taken_json(const sr_plan *plan, apr_pool_t *pool);

#endif
