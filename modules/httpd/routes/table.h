/* The table of routes. */
#ifndef SR_HTTPD_ROUTES_TABLE_H
#define SR_HTTPD_ROUTES_TABLE_H

#include "httpd/request/exchange.h"

#define SR_EXTERNAL_PREFIX "/api/external/v2/"
#define SR_OWN_PREFIX "/api/subremove/v1/"

/* Sets the exchange's route and path id or, if only the method is wrong, its allowed methods. */
void sr_route_match(sr_exchange *exchange);

/* The one spelling of a matched path: no slash at its end, and no zeros before its id. */
char *sr_route_path(const sr_exchange *exchange);

/* Places in the counters. The last is for requests without a route, given as NULL. */
int sr_route_index(const sr_route *route);
const char *sr_route_name(int index);

#endif
