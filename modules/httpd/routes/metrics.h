/* The counters, as Prometheus text for one shop and as a section of mod_status for all. */
#ifndef SR_HTTPD_ROUTES_METRICS_H
#define SR_HTTPD_ROUTES_METRICS_H

#include <httpd.h>

/* For mod_status's hook. It names no shop, since that page needs no key. */
int sr_status_section(request_rec *request, int flags);

#endif
