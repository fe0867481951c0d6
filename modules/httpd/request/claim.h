/* Which requests are ours, and what the administrator's rules see of them. */
#ifndef SR_HTTPD_REQUEST_CLAIM_H
#define SR_HTTPD_REQUEST_CLAIM_H

#include "httpd/request/exchange.h"

/* The post_read_request hook, ahead of SetEnvIf. */
int sr_claim_early(request_rec *request);

/* The translate_name hook, ahead of all others. */
int sr_claim(request_rec *request);

/* The map_to_storage hook, ahead of all others. Claims a path that [PT] has led to. A claimed
 * request has no file, so no <Directory> section applies to it. */
int sr_claim_mapped(request_rec *request);

/* From the handler, where a claimed request's key is final. True if it was not ours after all, and
 * other modules have now answered it. */
bool sr_pass_on(request_rec *request);

/* NULL unless the request has been claimed. */
sr_exchange *sr_exchange_of(const request_rec *request);

#endif
