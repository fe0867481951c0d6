/* The billing attempts that came inside a contract, and not as records of their own. */
#ifndef SR_DOMAIN_ORDER_INNER_ATTEMPTS_H
#define SR_DOMAIN_ORDER_INNER_ATTEMPTS_H

#include "domain/order/order.h"

/* Of sr_attempt, with an id and a date where those can be read, and otherwise 0. */
apr_array_header_t *sr_successes_inside(const sr_document *document, apr_pool_t *pool);

#endif
