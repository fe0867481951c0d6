/* What a push does to a bulk removal's pause. */
#ifndef SR_DOMAIN_CONTRACT_PUSH_PAUSE_H
#define SR_DOMAIN_CONTRACT_PUSH_PAUSE_H

#include "domain/contract/push_terms.h"

/* For a push whose lines have been merged. */
void sr_push_plan_pause(sr_push *push, const sr_push_terms *terms, apr_pool_t *pool);

/* Does to a push with a spared line what its job does to a last line. True if that pauses it. */
bool sr_push_meet_last_line(sr_push *push, const sr_bulk_request *job, apr_pool_t *pool);

#endif
