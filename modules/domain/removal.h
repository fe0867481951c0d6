/* The rules for taking lines off a contract. A plan changes nothing: someone else commits it. */
#ifndef SR_DOMAIN_REMOVAL_H
#define SR_DOMAIN_REMOVAL_H

#include "domain/discounts.h"

typedef struct sr_removal {
    const char *const *line_ids;
    int line_count;
    bool is_atomic;
    sr_discount_policy discounts;
} sr_removal;

/* The removal of one line, with all its effects. */
typedef struct sr_step {
    int line;
    bool is_one_time;
    sr_line_price price_before;
    sr_decimal delivery_price_before;
    apr_array_header_t *discount_changes; /* of sr_discount_change */
    sr_state after;                       /* only the last step's has prices */
} sr_step;

/* Step i removes the request's line i. */
typedef struct sr_plan {
    sr_contract before;
    sr_contract after;
    int step_count;
    sr_step *steps;
    sr_error *refusal; /* NULL if every line goes */
    int refused_index; /* which of the request's lines the refusal is about */
} sr_plan;

sr_plan *sr_plan_removal(const sr_contract *contract, const sr_rules *rules,
                         const sr_removal *removal, apr_time_t now, apr_pool_t *pool);

#endif
