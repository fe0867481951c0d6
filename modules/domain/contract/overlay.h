/* A contract of which only some parts were given, laid over the stored one. */
#ifndef SR_DOMAIN_CONTRACT_OVERLAY_H
#define SR_DOMAIN_CONTRACT_OVERLAY_H

#include "domain/contract/given.h"
#include "domain/shop/rules.h"

/* `given` is of sr_given. All else is as the stored contract now reads, but a line that was removed
 * here keeps what it had. *whole may be `partial` itself. */
sr_error *sr_overlay_document(sr_document **whole, sr_document *partial, uint64_t given,
                              const sr_contract *stored, const sr_rules *rules, apr_pool_t *pool);

#endif
