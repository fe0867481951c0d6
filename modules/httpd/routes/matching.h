/* Finds a request's row in the table of routes. */
#ifndef SR_HTTPD_ROUTES_MATCHING_H
#define SR_HTTPD_ROUTES_MATCHING_H

#include "httpd/request/exchange.h"

/* Sets the exchange's route and path id or, if only the method is wrong, its allowed methods. */
void sr_route_match(sr_exchange *exchange);

/* For a gateway's shop: gives a request a route that forwards it, unless its own is kept. */
void sr_route_for_gateway(sr_exchange *exchange, const sr_gateway *gateway);

/* The one spelling of a matched path: no slash at its end, and no zeros before its id. */
char *sr_route_path(const sr_exchange *exchange);

/* Places in the counters. The last is for requests without a route, given as NULL. */
int sr_route_index(const sr_route *route);
const char *sr_route_name(int index);

#endif
