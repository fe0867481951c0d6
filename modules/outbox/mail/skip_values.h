/* What a mail says of skips: a member of the payload, and the values that templates get from it. */
#ifndef SR_OUTBOX_MAIL_SKIP_VALUES_H
#define SR_OUTBOX_MAIL_SKIP_VALUES_H

#include "domain/order/quote.h"
#include "domain/order/skips.h"

#define SR_MAIL_SKIPPED "mail.skipped"

/* The member, after a comma, to follow the mail's other facts. `quote` is NULL if the next order is
 * not to be told, and `ended` holds sr_ended_skip. */
const char *sr_mail_skip_facts(const sr_quote *quote, const apr_array_header_t *ended,
                               apr_pool_t *pool);

/* Adds to what sr_mail_values() gave. */
void sr_add_skip_values(json_t *values, const json_t *payload, const char *currency,
                        apr_pool_t *pool);

#endif
