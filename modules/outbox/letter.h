/* What a customer is told: the payload that is queued, and the mail made from it. */
#ifndef SR_OUTBOX_LETTER_H
#define SR_OUTBOX_LETTER_H

#include "domain/contract.h"
#include "outbox/mime.h"

#define SR_MAIL_REMOVED "mail.removed"
#define SR_MAIL_RESTORED "mail.restored"

typedef struct sr_templates sr_templates;

/* The built-in templates, overridden by the files in `folder` if that is not NULL. Each is
 * rendered once, so that a mistake shows in configtest. */
sr_error *sr_templates_load(const sr_templates **templates, const char *folder, apr_pool_t *pool);

/* One element of a payload's `lines`. */
const char *sr_letter_line(const sr_line *line, apr_pool_t *pool);
/* `lines` holds such elements, separated by commas. */
const char *sr_letter_payload(const char *shop_name, const char *lines, apr_pool_t *pool);

/* Fills in the recipient, subject and parts, and the sender's name if it has none. */
sr_error *sr_letter_write(sr_mail *mail, const sr_templates *templates, const char *event_type,
                          const char *payload, const sr_contract *contract, apr_pool_t *pool);

#endif
