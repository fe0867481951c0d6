/* Tells a push that only repeats what is stored. */
#ifndef SR_DOMAIN_CONTRACT_PUSH_REPEAT_H
#define SR_DOMAIN_CONTRACT_PUSH_REPEAT_H

#include "domain/contract/push_terms.h"

/* True if storing it would change nothing that a client can read, now or after a removal,
 * other than updatedAt. */
bool sr_push_changes_nothing(const sr_push *push, const sr_contract *stored, apr_pool_t *pool);

#endif
