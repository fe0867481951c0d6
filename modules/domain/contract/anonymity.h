/* What is left of a record once its customer has been erased. Records may hold any field, so
 * only those that are known to describe products, prices and the schedule stay. */
#ifndef SR_DOMAIN_CONTRACT_ANONYMITY_H
#define SR_DOMAIN_CONTRACT_ANONYMITY_H

#include "base/json/json.h"
#include "domain/contract/contract.h"
#include "domain/shop/rules.h"

/* For a contract, a billing attempt, a one-off or a log entry about any of them. */
void sr_anonymise_json(json_t *json, const sr_rules *rules, apr_pool_t *pool);

/* The same for the members of a billing attempt or a one-off. What cannot be read goes whole. */
const char *sr_anonymous_members(const char *members, const sr_rules *rules, apr_pool_t *pool);

/* Its lines and discounts keep their places, so that any state of the old one fits it, and every
 * removal has the same outcome. */
sr_error *sr_anonymise_document(sr_document **anonymous, const sr_document *document,
                                const sr_rules *rules, apr_pool_t *pool);

/* Whether a copy with that updatedAt is known to be from after the erasure. One without is not. */
static inline bool sr_outdates_erasure(apr_time_t updated_at, apr_time_t erased_at)
{
    return updated_at > erased_at;
}

#endif
