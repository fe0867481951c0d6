/* Taking back a change to a contract's skips. */
#ifndef SR_SERVICE_SKIP_REVERSAL_H
#define SR_SERVICE_SKIP_REVERSAL_H

#include "service/receipt.h"

/* For a change that sr_skip_for_next_order() has made to the call's contract. An undo brings the
 * earlier skips back. A restore cancels those that the change made, and that still stand. */
sr_error *sr_reverse_skip(sr_answer *answer, const sr_call *call, const char *removal_id,
                          bool is_undo, apr_pool_t *pool);

#endif
