/* What an edit would do. A plan changes nothing: someone else commits it. */
#ifndef SR_DOMAIN_EDIT_PLAN_H
#define SR_DOMAIN_EDIT_PLAN_H

#include "domain/edit/edit.h"

/* The removal of one line or discount, or the lowering of one line, with all its effects. */
typedef struct sr_step {
    int index;        /* of its id in the edit */
    int line;         /* SR_UNKNOWN for a discount's removal */
    int64_t quantity; /* what the line is left with: 0 if it goes */
    bool is_one_time;
    sr_line_price price_before;
    sr_decimal delivery_price_before;
    const char *delivery_price_kept;      /* the code of the reason, or NULL */
    apr_array_header_t *discount_changes; /* of sr_discount_change */
    /* Whole in the last step of a unit, but for SR_PRICES_BY_RULES that a later step replaces. */
    sr_state after;
} sr_step;

/* The steps are in the edit's order. Without a step or a refusal, the edit changes nothing. */
typedef struct sr_plan {
    sr_edit_kind kind;     /* a lowering that only removes lines is SR_EDIT_REMOVE_LINES */
    bool names_quantities; /* its edit does, and so do its results */
    sr_contract before;
    /* In SR_EDIT_LOWER it has a document of its own, with the same lines and discounts in the same
     * places: see quantities.h. The steps' states belong to that one. */
    sr_contract after;
    const sr_line_kind *kinds;
    int step_count;
    sr_step *steps;
    const char *delivery_price_kept; /* the last step's */
    sr_error *refusal;               /* NULL if all of the edit can be done */
    int refused_index;               /* which of the request's lines the refusal is about */
} sr_plan;

/* The discount that was asked for, in a step that removes one. */
static inline const sr_discount *sr_step_discount(const sr_plan *plan, int step)
{
    int index = APR_ARRAY_IDX(plan->steps[step].discount_changes, 0, sr_discount_change).discount;
    return &plan->before.document->discounts[index];
}

#endif
