/* Removing lines or a discount from a contract in Shopify. The plan is the same as anywhere. */
#ifndef SR_SERVICE_LIVE_EDIT_H
#define SR_SERVICE_LIVE_EDIT_H

#include "service/receipt.h"

/* A request may take this many deadlines in all, however many drafts or pages it needs. */
#define SR_DEADLINES_PER_REQUEST 6

sr_error *sr_live_remove_lines(sr_answer *answer, const sr_call *call,
                               const sr_line_request *request, apr_pool_t *pool);

#endif
