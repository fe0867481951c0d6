/* Removing lines or a discount from a contract, and undoing that. */
#ifndef SR_SERVICE_LINES_H
#define SR_SERVICE_LINES_H

#include "service/receipt.h"

sr_error *sr_remove_lines(sr_answer *answer, const sr_call *call, const sr_line_request *request,
                          apr_pool_t *pool);

sr_error *sr_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                          apr_pool_t *pool);

#endif
