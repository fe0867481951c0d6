/* The routes that tell of many changes at once. */
#ifndef SR_HTTPD_ROUTES_REPORTS_H
#define SR_HTTPD_ROUTES_REPORTS_H

#include "httpd/request/exchange.h"

sr_handler sr_handle_feed;
sr_handler sr_handle_removal_report;

#endif
