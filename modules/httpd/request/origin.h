/* Which page a browser's request comes from, and which pages may read our answers. */
#ifndef SR_HTTPD_REQUEST_ORIGIN_H
#define SR_HTTPD_REQUEST_ORIGIN_H

#include "httpd/request/exchange.h"

/* Whether Origin names another host than the request does. */
bool sr_has_foreign_origin(const request_rec *request);

/* Whether the request comes from no page, or from one that may use this portal. */
bool sr_origin_may_use(const request_rec *request, const sr_portal_choice *portal);

/* Lets the page read the answer if any portal of the host lists its origin, since a preflight, a
 * file and a bad token name no shop. Returns whether one does. */
bool sr_share_with_origin(const sr_exchange *exchange);

/* If this is a preflight that may pass, sets the headers that say so. */
bool sr_allow_preflight(const sr_exchange *exchange);

#endif
