/* What to charge and pack for one order. */
#ifndef SR_DOMAIN_ORDER_QUOTE_H
#define SR_DOMAIN_ORDER_QUOTE_H

#include "domain/order/order.h"
#include "domain/pricing/pricing.h"

typedef struct sr_quoted_line {
    const sr_line *line; /* as the contract has it */
    int64_t quantity;
    sr_decimal price; /* of the whole line, after its discounts */
} sr_quoted_line;

typedef struct sr_quote {
    const sr_contract *contract;
    const sr_order *order;
    int line_count;
    sr_quoted_line *lines; /* one for each that the contract has */
    sr_totals totals;      /* without the one-offs */
    sr_decimal one_offs;
    bool has_unpriced_one_off;
} sr_quote;

/* `less_skips` is the contract as its skips leave it, which may be the contract itself. */
sr_quote sr_quote_order(const sr_contract *contract, const sr_contract *less_skips,
                        const sr_order *order, apr_pool_t *pool);

void sr_put_quote(sr_buffer *buffer, const sr_quote *quote, const char *shop,
                  const char *order_key);

#endif
