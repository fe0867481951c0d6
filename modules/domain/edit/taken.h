/* What a removal took, as JSON that holds all that restore.h needs. Unlike an earlier state, it
 * stays good when the contract's document is replaced. It is stored: see docs/architecture.md. */
#ifndef SR_DOMAIN_EDIT_TAKEN_H
#define SR_DOMAIN_EDIT_TAKEN_H

#include "domain/edit/plan.h"

const char *sr_taken_json(const sr_plan *plan, apr_pool_t *pool);

/* Equal for contracts whose lines and discounts come to the same prices, whatever their ids. */
const char *sr_pricing_digest(const sr_contract *contract, apr_pool_t *pool);

#endif
