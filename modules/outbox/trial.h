/* Trying a mail server or webhooks at once, on the caller's thread and outside the outbox. Each is
 * a wait, as in base/wait.h. */
#ifndef SR_OUTBOX_TRIAL_H
#define SR_OUTBOX_TRIAL_H

#include <apr_tables.h>

#include "outbox/mail/mailer.h"
#include "outbox/webhook.h"

#define SR_TEST_EVENT "diagnostics.test"

typedef struct sr_trial {
    const char *shop;
    const char *ca_file;
    const char *host_name; /* as for sr_smtp */
    apr_interval_time_t patience;
} sr_trial;

typedef struct sr_webhook_trial {
    const sr_webhook *webhook;
    const char *failure; /* NULL if it passed */
    long status;         /* 0 without an answer */
} sr_webhook_trial;

/* Sends a test mail to the valid address, or given NULL stops before the recipient. Returns the
 * failure, or NULL. */
const char *sr_try_mail(const sr_mailer *mailer, const char *to, const sr_trial *trial,
                        apr_pool_t *pool);

/* Fills in the array of sr_webhook_trial, side by side. Unless `sends`, it only connects. */
void sr_try_webhooks(apr_array_header_t *webhooks, bool sends, const sr_trial *trial,
                     apr_pool_t *pool);

#endif
