/* Everything that is held on a customer, as one answer. */
#ifndef SR_SERVICE_PRIVACY_DISCLOSURE_H
#define SR_SERVICE_PRIVACY_DISCLOSURE_H

#include "service/call.h"

sr_error *sr_disclose_customer(sr_answer *answer, const sr_call *call, int64_t customer_id,
                               apr_pool_t *pool);

#endif
