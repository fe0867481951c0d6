/* Where mail goes: an SMTP server or a Maildir. */
#ifndef SR_OUTBOX_MAIL_MAILER_H
#define SR_OUTBOX_MAIL_MAILER_H

#include "base/error.h"
#include "base/transfer.h"
#include "outbox/mail/mime.h"

typedef struct sr_mailer {
    const char *maildir; /* NULL for SMTP */
    sr_url url;
    const char *user; /* NULL unless given apart from the URL */
    const char *password;
    bool uses_starttls;
    int connections;
    sr_mailbox from;
} sr_mailer;

/* From the words of SubRemoveMail: URL FROM [user=] [password=] [starttls=] [connections=]. */
sr_error *sr_mailer_configure(sr_mailer *mailer, int word_count, char *const words[],
                              const char *base_folder, apr_pool_t *pool);

/* The message is on disk when this returns NULL. A repeat replaces an unread copy. */
sr_error *sr_maildir_deliver(const char *maildir, const sr_mail *mail, apr_pool_t *pool);

/* Whether a delivery would be allowed to write. Makes nothing. */
sr_error *sr_maildir_check(const char *maildir, apr_pool_t *pool);

#endif
