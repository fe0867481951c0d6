/* A contract at Appstle as our rules see it, with whatever shop file has been imported. */
#ifndef SR_BACKENDS_APPSTLE_ESTIMATE_H
#define SR_BACKENDS_APPSTLE_ESTIMATE_H

#include "service/receipt.h"

/* A dry run of the request. NOT_SUPPORTED_BY_APPSTLE if the contract is cut short, or our reader
 * refuses it. */
sr_error *sr_appstle_estimate(sr_answer *answer, const sr_call *call,
                              const sr_line_request *request, apr_pool_t *pool);

/* As in sr_gateway. */
sr_error *sr_appstle_summarise(sr_answer *answer, const sr_shop *shop, int64_t contract_id,
                               apr_pool_t *pool);

#endif
