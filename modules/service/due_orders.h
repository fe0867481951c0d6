/* The orders that are due, a part at a time. Nothing is held in the database between the parts. */
#ifndef SR_SERVICE_DUE_ORDERS_H
#define SR_SERVICE_DUE_ORDERS_H

#include "service/call.h"

typedef struct sr_due_orders sr_due_orders;

typedef struct sr_due_query {
    const char *before; /* a time as it was typed, which may be local to the shop */
    bool is_csv;
    bool marks_end; /* with a last line that is no order */
} sr_due_query;

/* Finds the contracts that may be due. The call must last as long as the result. */
sr_error *sr_due_orders_start(sr_due_orders **orders, const sr_call *call, sr_due_query query,
                              apr_pool_t *pool);

/* Adds some orders, each as it is now. Nothing is added only at the end. */
sr_error *sr_due_orders_next(sr_buffer *part, sr_due_orders *orders, apr_pool_t *scratch_pool);

SR_NEVER_NULL sr_error *sr_shopify_has_no_due_orders(apr_pool_t *pool);

#endif
