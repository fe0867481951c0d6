/* Lower quantities for the next order only. */
#ifndef SR_SERVICE_SKIPS_H
#define SR_SERVICE_SKIPS_H

#include "service/receipt.h"

/* Makes, changes or cancels the skips that the request's quantities ask for. */
sr_error *sr_skip_for_next_order(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool);

#endif
