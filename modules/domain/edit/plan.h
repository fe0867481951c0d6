/* What an edit would do. A plan changes nothing: someone else commits it. */
#ifndef SR_DOMAIN_EDIT_PLAN_H
#define SR_DOMAIN_EDIT_PLAN_H

#include "domain/edit/edit.h"

/* The removal of one line or discount, with all its effects. */
typedef struct sr_step {
    int line; /* SR_UNKNOWN for a discount's removal */
    bool is_one_time;
    sr_line_price price_before;
    sr_decimal delivery_price_before;
    const char *delivery_price_kept;      /* the code of the reason, or NULL */
    apr_array_header_t *discount_changes; /* of sr_discount_change */
    /* Whole in the last step of a unit, but for SR_PRICES_BY_RULES that a later step replaces. */
    sr_state after;
} sr_step;

/* Step i is for the edit's id i. */
typedef struct sr_plan {
    sr_edit_kind kind;
    sr_contract before;
    sr_contract after;
    int step_count;
    sr_step *steps;
    const char *delivery_price_kept; /* the last step's */
    sr_error *refusal;               /* NULL if every line goes */
    int refused_index;               /* which of the request's lines the refusal is about */
} sr_plan;

/* The discount that was asked for, in a step that removes one. */
static inline const sr_discount *sr_step_discount(const sr_plan *plan, int step)
{
    int index = APR_ARRAY_IDX(plan->steps[step].discount_changes, 0, sr_discount_change).discount;
    return &plan->before.document->discounts[index];
}

#endif
