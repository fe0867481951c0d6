/* What a customer may do with a line, found by planning it. */
#ifndef SR_DOMAIN_PORTAL_CHOICES_H
#define SR_DOMAIN_PORTAL_CHOICES_H

#include "domain/portal/subscription.h"

/* Each choice costs a plan. In a longer contract, only a preview says what the rules make of it. */
#define SR_MAX_JUDGED_LINES 50

/* Members with the numbers that explain the rules' refusals: minQuantity, cyclesLeft and box. */
void sr_put_line_limits(sr_buffer *json, const sr_subscription *subscription,
                        const sr_line_kind *kinds, int line);

/* The members lowestQuantity, may and whyNot. */
void sr_put_line_choices(sr_buffer *json, const sr_subscription *subscription,
                         const sr_line_kind *kinds, int line, apr_pool_t *scratch_pool);

#endif
