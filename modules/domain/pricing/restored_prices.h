/* Inside restoring: prices once lines are back, where the rules do not give them all. */
#ifndef SR_DOMAIN_PRICING_RESTORED_PRICES_H
#define SR_DOMAIN_PRICING_RESTORED_PRICES_H

#include "domain/contract/contract.h"

/* Moves each price of `after` by as much as the rules' price for it has moved. `before` is the same
 * document without what came back. `by_rules_then` has, for each line that came back, the rules'
 * total for it when it went. */
void sr_move_restored_prices(sr_contract *after, const sr_contract *before,
                             const sr_decimal *by_rules_then, apr_pool_t *pool);

#endif
