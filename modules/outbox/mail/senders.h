/* The threads that send one SubRemoveMail's mail, each on a connection of its own, because libcurl
 * blocks while an SMTP server considers a message. Any thread may call these. */
#ifndef SR_OUTBOX_MAIL_SENDERS_H
#define SR_OUTBOX_MAIL_SENDERS_H

#include <stdatomic.h>

#include "outbox/attempt.h"
#include "outbox/mail/mailer.h"

typedef struct sr_senders sr_senders;

/* The caller fills in the first three, and keeps it until sr_sending_result() has been true. */
typedef struct sr_sending {
    sr_mail mail;
    const char *ca_file;
    CURLM *sleeper; /* woken when it is done */
    atomic_bool must_stop;
    bool is_done;
    sr_attempt_result result;
    char failure[256];
    struct sr_sending *next;
} sr_sending;

/* Threads start as they are needed, and end when idle or with the pool; nothing may be under way
 * then. `host_name` is as for sr_smtp. */
sr_senders *sr_senders_make(const sr_mailer *mailer, const char *host_name, apr_pool_t *pool);

/* How many more could be sent at once; negative if some are queued. */
int sr_senders_room(sr_senders *senders);

void sr_senders_add(sr_senders *senders, sr_sending *sending);

/* Has it end as soon as it safely can. */
void sr_sending_stop(sr_senders *senders, sr_sending *sending);

/* False while it is under way. */
bool sr_sending_result(sr_attempt_result *result, sr_senders *senders, const sr_sending *sending);

#endif
