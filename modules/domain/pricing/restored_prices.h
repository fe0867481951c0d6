/* Inside restoring: prices once lines are back, where the rules do not give them all. */
#ifndef SR_DOMAIN_PRICING_RESTORED_PRICES_H
#define SR_DOMAIN_PRICING_RESTORED_PRICES_H

#include "domain/contract/contract.h"

/* Moves each price of `after` by as much as the rules' price for it has moved. `before` is the same
 * document without what came back. `by_rules_then` has, for each line that came back or has more
 * units, the rules' total that goes with its stated one. */
void sr_move_restored_prices(sr_contract *after, const sr_contract *before,
                             const sr_decimal *by_rules_then, apr_pool_t *pool);

/* By how much the remaining lines together cost more than those prices. It may be negative. */
sr_decimal sr_excess_over(const sr_contract *contract, const sr_line_price *prices);

/* After sr_move_restored_prices(). How an amount that is taken once was split over its lines does
 * not outlast their going, so moving each line alone can change its sum. This makes the subtotal
 * exceed the rules' by just what `before` does, plus `excess_taken`: what the edit took away of
 * that. Without such an amount it mends only rounding. */
void sr_balance_split_amounts(sr_contract *after, const sr_contract *before,
                              sr_decimal excess_taken, apr_pool_t *pool);

/* By how much the line would cost less than the rules say, at a higher quantity. What names no
 * discount grows with the units, cut, and so does a surcharge. `by_rules` is for its present one.
 */
sr_decimal sr_reduction_at(int64_t quantity, const sr_contract *contract, int index,
                           sr_decimal by_rules);

#endif
