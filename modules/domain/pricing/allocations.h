/* Inside repricing: from a line's changed shares back to a price and its allocations. */
#ifndef SR_DOMAIN_PRICING_ALLOCATIONS_H
#define SR_DOMAIN_PRICING_ALLOCATIONS_H

#include "domain/pricing/shares.h"

/* Moves the price by what its shares have moved, within 0 and the full price. Cuts short the
 * shares that would take it below 0. The allocations become a new array. */
void sr_reallocate(sr_line_price *price, const sr_line_shares *line, sr_decimal full_price,
                   apr_pool_t *pool);

#endif
