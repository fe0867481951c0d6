/* Customers at the portal's API: their tokens and their limits. */
#ifndef SR_HTTPD_REQUEST_SHOPPERS_H
#define SR_HTTPD_REQUEST_SHOPPERS_H

#include "httpd/request/exchange.h"

/* Sets the exchange's credential from a token, for a request that has a route. */
sr_error *sr_identify_shopper(sr_exchange *exchange, const char *token);

sr_error *sr_spend_shoppers_call(sr_exchange *exchange);

/* Calls the route's handler, within the customer's changes for the day. */
sr_error *sr_handle_for_shopper(sr_exchange *exchange);

#endif
