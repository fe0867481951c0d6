/* A contract of which only some parts were given, laid over the stored one. */
#ifndef SR_DOMAIN_CONTRACT_OVERLAY_H
#define SR_DOMAIN_CONTRACT_OVERLAY_H

#include "domain/shop/rules.h"

/* `given` has a bit for each part that `partial` states. */
sr_error *sr_overlay_document(sr_document **whole, sr_document *partial, uint64_t given,
                              const sr_contract *stored, const sr_rules *rules, apr_pool_t *pool);

#endif
