/* A line's stated price is a fact, also where our rules would give another. */
#ifndef SR_DOMAIN_PRICING_STATED_PRICES_H
#define SR_DOMAIN_PRICING_STATED_PRICES_H

#include "domain/contract/contract.h"

/* The contract's prices, with the rules' for each line that `is_unstated` marks. */
const sr_line_price *sr_price_unstated_lines(const sr_contract *contract, const bool *is_unstated,
                                             apr_pool_t *pool);

/* Ends SR_PRICES_INCOMPLETE, by pricing every line that may have stated no price. */
void sr_complete_prices(sr_contract *contract, apr_pool_t *pool);

/* A remaining line whose price the rules do not give, or SR_UNKNOWN. *by_rules is what they give.
 */
int sr_unexplained_line(sr_decimal *by_rules, const sr_contract *contract, apr_pool_t *pool);

/* The part of a line's reduction that no allocation with a discount's id accounts for. */
sr_decimal sr_unnamed_reduction(const sr_line *line, const sr_line_price *price);

#endif
