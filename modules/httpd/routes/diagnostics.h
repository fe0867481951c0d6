/* The route that tries each part of a shop. */
#ifndef SR_HTTPD_ROUTES_DIAGNOSTICS_H
#define SR_HTTPD_ROUTES_DIAGNOSTICS_H

#include "httpd/request/exchange.h"

sr_handler sr_handle_diagnostics;

#endif
