/* Inside repricing: a stated price, when its line gets a lower quantity. */
#ifndef SR_DOMAIN_PRICING_LOWERED_PRICE_H
#define SR_DOMAIN_PRICING_LOWERED_PRICE_H

#include "domain/pricing/shares.h"

/* Returns the price of `line` in `after`, which has the discounts of `before`. `is_dealt` marks
 * the discounts whose shares already hold their new part of a split amount. Changes the shares. */
sr_line_price sr_lowered_price(const sr_contract *before, const sr_contract *after, int line,
                               sr_line_shares *shares, const bool *is_dealt, apr_pool_t *pool);

#endif
