/* The files of the console and of the portal, which are built into the module. */
#ifndef SR_HTTPD_ROUTES_PAGES_H
#define SR_HTTPD_ROUTES_PAGES_H

#include "httpd/request/exchange.h"

int sr_console_serve(const sr_exchange *exchange);
int sr_portal_page_serve(const sr_exchange *exchange);

#endif
