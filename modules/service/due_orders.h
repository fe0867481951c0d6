/* The orders that are due, a part at a time. Nothing is held in the database between the parts. */
#ifndef SR_SERVICE_DUE_ORDERS_H
#define SR_SERVICE_DUE_ORDERS_H

#include "service/call.h"

typedef struct sr_due_orders sr_due_orders;

/* Finds the contracts that may be due. `before` is a time as it was typed, which may be local to
 * the shop. The call must last as long as the result. */
sr_error *sr_due_orders_start(sr_due_orders **orders, const sr_call *call, const char *before,
                              bool is_csv, apr_pool_t *pool);

/* Adds some orders, each as it is now. The last part marks the end, and after it nothing is added.
 */
sr_error *sr_due_orders_next(sr_buffer *part, sr_due_orders *orders, apr_pool_t *scratch_pool);

SR_NEVER_NULL sr_error *sr_shopify_has_no_due_orders(apr_pool_t *pool);

#endif
