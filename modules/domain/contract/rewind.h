/* Rows leave out what an edit changes along with the lines: discounts, their values, and prices.
 * Laid over the contract as it is now, rows from before an edit would mix two moments. */
#ifndef SR_DOMAIN_CONTRACT_REWIND_H
#define SR_DOMAIN_CONTRACT_REWIND_H

#include "domain/contract/push.h"

/* The stored contract without the changes that the rows do not show and that the merge will apply
 * again. `given` is of sr_given. */
sr_contract sr_rewind_for_rows(const sr_document *rows, uint64_t given, const sr_push_terms *terms,
                               apr_pool_t *pool);

#endif
