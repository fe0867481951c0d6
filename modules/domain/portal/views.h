/* The JSON that a customer sees of a subscription, and of what a change would make of it. */
#ifndef SR_DOMAIN_PORTAL_VIEWS_H
#define SR_DOMAIN_PORTAL_VIEWS_H

#include "domain/portal/subscription.h"

/* As a string, since a browser would round a large number. */
void sr_put_id_member(sr_buffer *json, const char *name, int64_t id);

void sr_put_subscription(sr_buffer *json, const sr_subscription *subscription,
                         apr_pool_t *scratch_pool);

/* What a dry run found. At most one of these is set. */
typedef struct sr_outcome {
    const sr_contract *contract;   /* as it would be for good */
    const sr_contract *next_order; /* as the skips would leave it */
    const sr_one_off *one_off;     /* that would go */
} sr_outcome;

/* The member `preview`. */
void sr_put_preview(sr_buffer *json, const sr_subscription *subscription, sr_outcome outcome);

#endif
