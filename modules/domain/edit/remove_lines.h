/* The rules for taking lines, or some of their units, off a contract. */
#ifndef SR_DOMAIN_EDIT_REMOVE_LINES_H
#define SR_DOMAIN_EDIT_REMOVE_LINES_H

#include "domain/edit/planning.h"

void sr_plan_line_removal(sr_planning *work);
void sr_plan_lowering(sr_planning *work);

SR_NEVER_NULL sr_error *sr_line_not_found(const char *id, int64_t contract_id, apr_pool_t *pool);

/* QUANTITY_NOT_LOWER if that is more than the line has. */
sr_error *sr_check_is_lower(const sr_line *line, int64_t wanted, apr_pool_t *pool);

/* LAST_RECURRING_LINE unless a remaining line keeps the subscription going. */
sr_error *sr_check_recurring_remains(const sr_contract *after, const sr_line_kind *kinds,
                                     apr_pool_t *pool);

#endif
