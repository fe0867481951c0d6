/* Requests of a shop whose back end is a gateway. Which shop it is shows only from the key. */
#ifndef SR_HTTPD_REQUEST_GATEWAY_H
#define SR_HTTPD_REQUEST_GATEWAY_H

#include "httpd/request/exchange.h"

/* NULL unless the path is under the external prefix, and the key is such a shop's. */
const sr_gateway *sr_gateway_of(sr_exchange *exchange);

/* Sets the call's client, once the key is known. */
sr_error *sr_client_read(sr_exchange *exchange);

/* Once the body has been read. */
sr_raw_request sr_raw_request_of(const sr_exchange *exchange);

/* As the upstream is to see it: a HEAD is a GET. */
const char *sr_forwarded_method(const sr_exchange *exchange);

sr_handler sr_forward_request;

#endif
