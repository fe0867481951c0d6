/* The rules for taking lines off a contract. */
#ifndef SR_DOMAIN_EDIT_REMOVE_LINES_H
#define SR_DOMAIN_EDIT_REMOVE_LINES_H

#include "domain/edit/planning.h"

void sr_plan_line_removal(sr_planning *work);

/* LAST_RECURRING_LINE unless a remaining line keeps the subscription going. */
sr_error *sr_check_recurring_remains(const sr_contract *after, const sr_line_kind *kinds,
                                     apr_pool_t *pool);

#endif
