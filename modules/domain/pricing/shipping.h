/* The delivery price after a removal. One that the shop's rates never gave was agreed, and stays.
 */
#ifndef SR_DOMAIN_PRICING_SHIPPING_H
#define SR_DOMAIN_PRICING_SHIPPING_H

#include "domain/shop/rules.h"

typedef struct sr_shipping {
    const sr_rules *rules;
    const sr_line_kind *kinds;
    bool can_ask_for_quote; /* the contract lives where a price can be asked for */
    bool forbids_rise;
} sr_shipping;

bool sr_has_something_to_ship(const sr_contract *contract);

/* Before a removal: settles the contract's shipping basis, unless the remembered one holds. */
void sr_shipping_decide(sr_contract *contract, const sr_shipping *shipping);

/* After it: sets the delivery price, or returns the code of the reason for keeping it. */
const char *sr_shipping_follow(sr_contract *contract, const sr_shipping *shipping);

/* Whether a contract for which a quote can be had is to take it. */
bool sr_shipping_takes_quote(const sr_document *document, const sr_rules *rules);

/* The basis that `document` inherits when it replaces the contract. */
int64_t sr_shipping_basis_for(const sr_document *document, const sr_contract *replaced);

#endif
