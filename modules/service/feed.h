/* Following a shop's changes. */
#ifndef SR_SERVICE_FEED_H
#define SR_SERVICE_FEED_H

#include "service/call.h"

#define SR_MAX_FEED_PAGE 1000

/* Up to `size` changes after the cursor, or a few megabytes of them. Without a cursor, the oldest.
 */
sr_error *sr_list_changes(sr_answer *answer, const sr_call *call, const char *cursor, int size,
                          apr_pool_t *pool);

#endif
