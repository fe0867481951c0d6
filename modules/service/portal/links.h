/* Links to the portal. No token is ever stored: it is made for the answer, or as a mail is sent. */
#ifndef SR_SERVICE_PORTAL_LINKS_H
#define SR_SERVICE_PORTAL_LINKS_H

#include "service/call.h"

/* For a key or a member of staff. */
sr_error *sr_make_portal_link(sr_answer *answer, const sr_call *call, int64_t customer_id,
                              apr_interval_time_t life, apr_pool_t *pool);

/* For a shopper. The answer does not say whether they have an address. With RATE_LIMITED comes the
 * wait in seconds. */
sr_error *sr_mail_portal_link(sr_answer *answer, int *retry_after, const sr_call *call,
                              apr_pool_t *pool);

#endif
