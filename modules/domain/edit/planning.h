/* What the planners of all kinds of edit share. A unit is what is checked and priced together. */
#ifndef SR_DOMAIN_EDIT_PLANNING_H
#define SR_DOMAIN_EDIT_PLANNING_H

#include "domain/edit/plan.h"

typedef struct sr_planning {
    sr_plan *plan;
    const sr_rules *rules;
    const sr_edit *edit;
    const sr_line_kind *kinds;
    apr_time_t now;
    int held_prices;
    apr_pool_t *pool;
    apr_pool_t *prices_pool; /* lasts for one unit */
} sr_planning;

/* Returns the contract as the unit finds it. */
sr_contract sr_begin_unit(const sr_planning *work);

/* Moves the prices and the delivery price by what the unit's steps have done to the plan. */
void sr_finish_unit(sr_planning *work, sr_step *steps, int count, const sr_contract *before);

#endif
