/* Takes a claimed request through its steps. */
#ifndef SR_HTTPD_REQUEST_DISPATCH_H
#define SR_HTTPD_REQUEST_DISPATCH_H

#include "httpd/request/exchange.h"

/* Runs the request and sends its reply. Returns what a handler hook should. */
int sr_exchange_run(sr_exchange *exchange);

#endif
