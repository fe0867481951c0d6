/* What to charge and pack next. */
#ifndef SR_SERVICE_NEXT_ORDER_H
#define SR_SERVICE_NEXT_ORDER_H

#include "service/call.h"

sr_error *sr_look_up_next_order(sr_answer *answer, const sr_call *call, int64_t contract_id,
                                apr_pool_t *pool);

#endif
