/* Whether an order is to be charged. */
#ifndef SR_DOMAIN_ORDER_DUE_H
#define SR_DOMAIN_ORDER_DUE_H

#include "domain/order/order.h"

/* An attempt may be dated by the run that made it, or by the day alone. So it is for an order if
 * their dates are less than this apart, or than half of a shorter billing period. */
#define SR_SAME_ORDER_SPAN apr_time_from_sec(86400)

/* What billing has already done, maybe before it has moved the contract's date. */
typedef struct sr_settled {
    apr_time_t last_paid_at;          /* 0 if none */
    apr_interval_time_t nearest_skip; /* from the contract's date; at most that span */
} sr_settled;

bool sr_order_is_due(const sr_order *order, const sr_document *document, const sr_settled *settled,
                     apr_time_t before, apr_pool_t *pool);

#endif
