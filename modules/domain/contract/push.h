/* A billing system's copy of a contract, merged with the edits that were made here. */
#ifndef SR_DOMAIN_CONTRACT_PUSH_H
#define SR_DOMAIN_CONTRACT_PUSH_H

#include "domain/contract/push_terms.h"

/* Beyond this, the earliest are forgotten. */
#define SR_MAX_TOMBSTONES (SR_MAX_LINES + SR_MAX_DISCOUNTS)

sr_push sr_plan_push(const sr_document *document, const sr_push_terms *terms, apr_pool_t *pool);

/* Of sr_tombstone: the lines and discounts that are remembered as removed. */
apr_array_header_t *sr_all_removed(const sr_contract *stored, const apr_array_header_t *tombstones,
                                   const sr_rules *rules, apr_pool_t *pool);

/* For a contract into which some of what was removed is put back. */
apr_array_header_t *sr_tombstones_after_restoring(const sr_document *restored,
                                                  const sr_contract *stored,
                                                  const apr_array_header_t *tombstones,
                                                  const sr_rules *rules, apr_pool_t *pool);

#endif
