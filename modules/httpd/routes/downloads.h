/* Answers that a client saves as a file. */
#ifndef SR_HTTPD_ROUTES_DOWNLOADS_H
#define SR_HTTPD_ROUTES_DOWNLOADS_H

#include "httpd/request/exchange.h"

/* The parameter `format`, which is json by default. */
sr_error *sr_format_read(bool *is_csv, const sr_query *query);

/* For an exchange that has its answer. `name` is ours, and lacks the ending. */
void sr_offer_as_csv(sr_exchange *exchange, const char *name);

#endif
