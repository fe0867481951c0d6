/* Telling a refusal that is about the sender's allowance from one that is about this mail. */
#ifndef SR_OUTBOX_MAIL_ALLOWANCE_H
#define SR_OUTBOX_MAIL_ALLOWANCE_H

#include <apr_pools.h>
#include <stdbool.h>

/* `reply` is all the lines of an SMTP server's refusal. In doubt it is true: a needless retry
 * costs less than a lost mail. */
bool sr_reply_is_about_allowance(const char *reply, apr_pool_t *pool);

#endif
