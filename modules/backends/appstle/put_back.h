/* At Appstle only a lowering can be put back, by setting the quantity again. */
#ifndef SR_BACKENDS_APPSTLE_PUT_BACK_H
#define SR_BACKENDS_APPSTLE_PUT_BACK_H

#include "service/put_back.h"

sr_error *sr_appstle_put_back(sr_answer *answer, const sr_call *call,
                              const sr_put_back_request *request, apr_pool_t *pool);

#endif
