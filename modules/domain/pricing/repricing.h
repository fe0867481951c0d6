/* Prices after an edit. Only what follows from the edit moves. */
#ifndef SR_DOMAIN_PRICING_REPRICING_H
#define SR_DOMAIN_PRICING_REPRICING_H

#include "domain/contract/contract.h"

/* `after` is `before` with lines gone, lower quantities or discounts changed, and gets its prices.
 * Those that are SR_PRICES_BY_RULES go in `scratch_pool`: they can be worked out again, and this
 * function does not read them. If no price moves, `after` shares the array of `before`. */
void sr_reprice_after(sr_contract *after, const sr_contract *before, apr_pool_t *result_pool,
                      apr_pool_t *scratch_pool);

#endif
