/* What to charge and pack next. */
#ifndef SR_SERVICE_NEXT_ORDER_H
#define SR_SERVICE_NEXT_ORDER_H

#include "domain/order/quote.h"
#include "service/call.h"

/* With the skips that stand. The quote points into `stored` and `order`. */
sr_error *sr_quote_stored_order(sr_quote *quote, const char **key, const sr_stored_contract *stored,
                                const sr_order *order, apr_pool_t *pool);

sr_error *sr_look_up_next_order(sr_answer *answer, const sr_call *call, int64_t contract_id,
                                apr_pool_t *pool);

#endif
