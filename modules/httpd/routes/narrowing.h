/* Parameters with which a caller asks for less. To ignore one would change more than was asked, so
 * they also count in a body that the route has no other use for, as JSON or as a form. */
#ifndef SR_HTTPD_ROUTES_NARROWING_H
#define SR_HTTPD_ROUTES_NARROWING_H

#include "httpd/request/exchange.h"

#define SR_NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* INVALID_PARAMETER if any of them is given. `effect` says what the route does instead. */
sr_error *sr_refuse_narrowing(const sr_exchange *exchange, const char *const *names,
                              const char *effect);

/* Sets the call's extent from quantity and customerId. */
sr_error *sr_read_extent(sr_exchange *exchange);

bool sr_route_lists(const sr_route *route, const char *name);

/* INVALID_PARAMETER for any in the query that the route does not list. */
sr_error *sr_refuse_unlisted(const sr_exchange *exchange);

#endif
