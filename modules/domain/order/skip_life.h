/* What a billing system's pushes do to a contract's skips. Each function takes an array of sr_skip,
 * and those that return one leave it as it is. */
#ifndef SR_DOMAIN_ORDER_SKIP_LIFE_H
#define SR_DOMAIN_ORDER_SKIP_LIFE_H

#include "domain/order/skips.h"

/* Those that are left once the attempt has news. A success that came inside the contract before is
 * no news. */
const apr_array_header_t *sr_skips_after_attempt(const apr_array_header_t *skips,
                                                 const sr_document *document,
                                                 const sr_attempt *attempt,
                                                 const sr_attempt_news *news, apr_pool_t *pool);

/* The same for a new copy of the contract, which may have new line ids, and new successes inside
 * it. `attempts` holds the sr_attempt that are stored beside it. */
const apr_array_header_t *sr_skips_after_push(const apr_array_header_t *skips,
                                              const sr_contract *older, const sr_contract *newer,
                                              const apr_array_header_t *attempts, apr_pool_t *pool);

/* True if a billing date has moved by a whole period while one of them stood. */
bool sr_skips_outlive_period(const apr_array_header_t *skips, const sr_document *document,
                             const sr_order *order);

#endif
