/* Inside repricing: which discount took how much off a line, as far as its stated price shows. */
#ifndef SR_DOMAIN_PRICING_SHARES_H
#define SR_DOMAIN_PRICING_SHARES_H

#include "domain/contract/contract.h"

typedef enum sr_evidence {
    SR_SHARE_ABSENT,   /* the rules would apply it, and the stated price shows that nobody has */
    SR_SHARE_INFERRED, /* taken to be in a reduction that names no discount */
    SR_SHARE_NAMED     /* an allocation names it */
} sr_evidence;

/* One discount on one line. */
typedef struct sr_share {
    int discount;
    sr_evidence evidence;
    sr_decimal by_rules_before;
    sr_decimal by_rules_after;
    sr_decimal base; /* if named: the full price less the allocations listed ahead of it */
    bool ran_out;    /* nothing was left of the line after it, so it may have been cut short */
    sr_decimal before;
    sr_decimal after; /* starts as `before` */
} sr_share;

typedef struct sr_line_shares {
    int count;        /* 0 for a line that had gone earlier */
    sr_share *shares; /* in the order of the discounts */
    sr_decimal unnamed_reduction;
    sr_decimal unaccounted; /* of the reduction, by shares and allocations; may be negative */
    sr_decimal total_by_rules_after;
    sr_decimal rounding; /* how far another system's rounding can move one share */
} sr_line_shares;

/* One for each of the document's lines. `after` has its lines and discounts, and needs no prices.
 */
sr_line_shares *sr_find_shares(const sr_contract *before, const sr_contract *after,
                               apr_pool_t *pool);

#endif
