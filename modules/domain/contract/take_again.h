/* Repeats removals and lowerings on another copy of a contract, without their checks. Here
 * `removed` is of sr_tombstone, and `lowered` of sr_excess. */
#ifndef SR_DOMAIN_CONTRACT_TAKE_AGAIN_H
#define SR_DOMAIN_CONTRACT_TAKE_AGAIN_H

#include <apr_hash.h>

#include "domain/contract/push_terms.h"

sr_contract sr_take_again(const sr_contract *contract, const apr_array_header_t *removed,
                          apr_array_header_t *lowered, const sr_rules *rules, apr_pool_t *pool);

/* The same for a push's contract, which also counts what stays out, and notes a spared line. */
void sr_push_take_again(sr_push *push, const apr_array_header_t *removed,
                        apr_array_header_t *lowered, const sr_contract *stored,
                        const sr_rules *rules, apr_pool_t *pool);

/* From each one's id to the sr_tombstone. */
apr_hash_t *sr_tombstones_by_id(const apr_array_header_t *tombstones, apr_pool_t *pool);

#endif
