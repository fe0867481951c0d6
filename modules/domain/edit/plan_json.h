/* How a plan is reported to the caller and to the activity log. */
#ifndef SR_DOMAIN_EDIT_PLAN_JSON_H
#define SR_DOMAIN_EDIT_PLAN_JSON_H

#include "domain/edit/plan.h"

/* Adds to the open `results` array one for each of the edit's ids that the plan carries out or
 * leaves as it is, and returns their number. The plan is for the ids from `first` on. */
int sr_put_results(sr_buffer *buffer, const sr_plan *plan, const sr_edit *edit, int first);

/* These add one element to it. */
void sr_put_unchanged_result(sr_buffer *buffer, const char *line_id, int64_t quantity);
void sr_put_failed_result(sr_buffer *buffer, const char *line_id, const sr_error *error);
void sr_put_unattempted_result(sr_buffer *buffer, const char *line_id);

/* Adds to the open object: what went, the discounts dropped or changed, and both delivery prices.
 */
void sr_put_step_members(sr_buffer *buffer, const sr_plan *plan, int step);
/* The same without what went. */
void sr_put_step_effects(sr_buffer *buffer, const sr_plan *plan, int step);

void sr_put_delivery_change(sr_buffer *buffer, sr_decimal old_price, sr_decimal new_price,
                            const char *currency);

#endif
