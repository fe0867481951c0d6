/* What discounts take off each line by our rules, and what an order comes to. */
#ifndef SR_DOMAIN_PRICING_PRICING_H
#define SR_DOMAIN_PRICING_PRICING_H

#include "domain/contract/contract.h"

typedef struct sr_totals {
    sr_decimal subtotal; /* every remaining line, after its discounts */
    sr_decimal delivery_price;
    sr_decimal shipping_discount;
    sr_decimal total; /* before tax, and without one-offs */
} sr_totals;

/* A price for each of the document's lines. Whether a dead code still counts differs by system. */
const sr_line_price *sr_rule_prices(const sr_contract *contract, bool counts_rejected,
                                    apr_pool_t *pool);

/* Gives the contract's state those prices, without dead codes, whatever it stated. */
void sr_reprice(sr_contract *contract, apr_pool_t *pool);

/* True of an amount that is taken once, in parts from the lines that it covers. */
bool sr_discount_is_split(const sr_contract *contract, int discount);
/* What the discount takes of `base`; -1 if it is no percentage. */
sr_decimal sr_percentage_share(const sr_contract *contract, int discount, sr_decimal base);
bool sr_has_rejected_discount(const sr_contract *contract);

sr_totals sr_contract_totals(const sr_contract *contract);

bool sr_line_price_equal(const sr_line_price *left, const sr_line_price *right);
/* True if each remaining line has that price, with the same allocations. */
bool sr_prices_are(const sr_contract *contract, const sr_line_price *prices);

#endif
