/* The table of routes. */
#ifndef SR_HTTPD_ROUTES_TABLE_H
#define SR_HTTPD_ROUTES_TABLE_H

#include "httpd/request/exchange.h"

/* The last two have no path: they forward a read and a change to a gateway's upstream. */
extern const sr_route SR_ROUTES[];
extern const int SR_ROUTE_COUNT;

#endif
