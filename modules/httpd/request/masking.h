/* Keeps the api_key parameter, customers' tokens and the app proxy's signature out of httpd's logs
 * and out of server-status. */
#ifndef SR_HTTPD_REQUEST_MASKING_H
#define SR_HTTPD_REQUEST_MASKING_H

#include <httpd.h>
#include <stdbool.h>

/* Without what could be a token's MAC or a signature. Returns the text itself if it has none. */
char *sr_without_macs(char *text, apr_pool_t *pool);

/* On any host, since one that only redirects to the portal sees tokens too. */
bool sr_may_carry_token(const request_rec *request);

/* The request line only: another module may still need the real query. A host without a portal
 * keeps what looks like a token, for its rules on %{THE_REQUEST}. */
void sr_mask_request_line(request_rec *request);

/* httpd adds this header to each line that a request leaves in the error log. */
void sr_mask_referer(request_rec *request);

/* Every form of the query, in the request and in those it was redirected from and to. */
void sr_mask_everything(request_rec *request);

#endif
