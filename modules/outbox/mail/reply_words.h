/* A mail server's refusal, made fit for the outbox and the log. */
#ifndef SR_OUTBOX_MAIL_REPLY_WORDS_H
#define SR_OUTBOX_MAIL_REPLY_WORDS_H

#include <apr_pools.h>

/* What a server may quote back. Each may be NULL or empty. */
typedef struct sr_unquotable {
    const char *recipient;
    const char *password;
    const char *encoded_login; /* the start of the last base64 that was sent */
} sr_unquotable;

/* One short line of UTF-8, without the reply's code. Addresses are left out too, since no erasure
 * reaches the log. */
const char *sr_reply_words(const char *reply, const sr_unquotable *hidden, apr_pool_t *pool);

#endif
