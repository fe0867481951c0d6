/* One connection to an SMTP server. It blocks, and belongs to one thread. */
#ifndef SR_OUTBOX_MAIL_SMTP_H
#define SR_OUTBOX_MAIL_SMTP_H

#include <stdatomic.h>

#include "outbox/attempt.h"
#include "outbox/mail/mailer.h"

/* Starts as zeros, with a mailer. */
typedef struct sr_smtp {
    const sr_mailer *mailer;
    const char *host_name; /* to greet with, unless the URL has one; NULL for the sender's domain */
    apr_interval_time_t timeout; /* for each transfer; 0 to be as patient as RFC 5321 asks */
    CURL *handle;
} sr_smtp;

/* Connects if need be, and hangs up after a failure. Once *must_stop is set it gives up, unless the
 * server already has the whole message: that answer is awaited for up to a minute more. It also
 * gives up when sr_wait_check() says so. Without a mail it logs in, names the sender, and stops. */
sr_attempt_result sr_smtp_send(sr_smtp *smtp, const sr_mail *mail, const char *ca_file,
                               const atomic_bool *must_stop, apr_pool_t *pool);

/* Without waiting for the server. */
void sr_smtp_close(sr_smtp *smtp);

#endif
