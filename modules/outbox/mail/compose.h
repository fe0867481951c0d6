/* A customer's mail, made from templates. */
#ifndef SR_OUTBOX_MAIL_COMPOSE_H
#define SR_OUTBOX_MAIL_COMPOSE_H

#include "domain/edit/kinds.h"
#include "outbox/mail/mime.h"
#include "outbox/mail/values.h"

/* Those about an edit are in the table of its kinds. */
#define SR_MAIL_RESTORED "mail.restored"
#define SR_MAIL_PAUSED "mail.paused"
#define SR_MAIL_RESUMED "mail.resumed"
#define SR_MAIL_LINK "mail.link"

typedef struct sr_templates sr_templates;

/* The built-in templates, overridden by the files in `folder` if that is not NULL. Each is
 * rendered once, so that a mistake shows in configtest. */
sr_error *sr_templates_load(const sr_templates **templates, const char *folder, apr_pool_t *pool);

/* For {{portalLink}}. The secret is NULL in a shop without a portal. */
typedef struct sr_link_maker {
    const char *shop;
    const char *url;
    const char *secret;
} sr_link_maker;

/* Fills in the recipient, subject and parts, and the sender's name if it has none. */
sr_error *sr_mail_compose(sr_mail *mail, const sr_templates *templates, const sr_link_maker *links,
                          const char *event_type, const char *payload, const sr_contract *contract,
                          apr_pool_t *pool);

#endif
