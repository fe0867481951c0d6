/* Every route but the removals, passed through to Appstle. */
#ifndef SR_BACKENDS_APPSTLE_FORWARD_H
#define SR_BACKENDS_APPSTLE_FORWARD_H

#include "service/backend.h"

/* As in sr_gateway. */
sr_error *sr_appstle_forward(sr_answer *answer, const sr_call *call, const sr_raw_request *request,
                             apr_pool_t *pool);

#endif
