/* A contract's totals as the text that changes and the rows of jobs store. */
#ifndef SR_DOMAIN_PRICING_TOTALS_TEXT_H
#define SR_DOMAIN_PRICING_TOTALS_TEXT_H

#include "domain/shop/rules.h"

/* Totals are these amounts, separated by spaces. The last is the total without one-time lines. */
typedef enum sr_total_part {
    SR_PART_SUBTOTAL,
    SR_PART_DELIVERY_PRICE,
    SR_PART_SHIPPING_DISCOUNT,
    SR_PART_TOTAL,
    SR_PART_RECURRING,
    SR_TOTAL_PARTS
} sr_total_part;

const char *sr_totals_text(const sr_contract *contract, const sr_rules *rules, apr_pool_t *pool);
/* Empty if there are no totals. */
const char *sr_total_part_of(const char *totals, sr_total_part part, apr_pool_t *pool);

#endif
