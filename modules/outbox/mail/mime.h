/* An e-mail with a text and an HTML part, in 7-bit MIME. */
#ifndef SR_OUTBOX_MAIL_MIME_H
#define SR_OUTBOX_MAIL_MIME_H

#include <apr_time.h>
#include <stdbool.h>

typedef struct sr_mailbox {
    const char *name; /* may be empty */
    const char *address;
} sr_mailbox;

typedef struct sr_mail {
    const char *id; /* letters, digits, '-' and '_' */
    apr_time_t date;
    sr_mailbox from;
    sr_mailbox to;
    const char *subject;
    const char *text;
    const char *html;
} sr_mail;

/* One plain local@domain that is safe in a header and in an SMTP command. */
bool sr_address_is_valid(const char *address);

/* The valid address with its domain in punycode. The same pointer if it has no other form. */
const char *sr_address_with_ascii_domain(const char *address, apr_pool_t *pool);

/* Both addresses must be valid; everything else may hold any text. */
const char *sr_mail_encode(const sr_mail *mail, const char *line_end, apr_pool_t *pool);

#endif
