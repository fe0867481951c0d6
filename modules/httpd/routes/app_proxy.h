/* Gives a token to the customer whom Shopify's app proxy vouches for. */
#ifndef SR_HTTPD_ROUTES_APP_PROXY_H
#define SR_HTTPD_ROUTES_APP_PROXY_H

#include "httpd/request/exchange.h"

sr_handler sr_handle_app_proxy;

#endif
