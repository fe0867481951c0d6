/* What discounts take off each line, and what an order comes to. */
#ifndef SR_DOMAIN_PRICING_H
#define SR_DOMAIN_PRICING_H

#include "domain/contract.h"

typedef struct sr_totals {
    sr_decimal subtotal; /* every remaining line, after its discounts */
    sr_decimal delivery_price;
    sr_decimal shipping_discount;
    sr_decimal total; /* before tax, and without one-offs */
} sr_totals;

/* Gives the contract's state new prices, allocated in the pool. */
void sr_reprice(sr_contract *contract, apr_pool_t *pool);

sr_totals sr_contract_totals(const sr_contract *contract);

bool sr_line_price_equal(const sr_line_price *left, const sr_line_price *right);

#endif
