/* A receiver of webhooks, signed as Standard Webhooks describes. */
#ifndef SR_OUTBOX_WEBHOOK_H
#define SR_OUTBOX_WEBHOOK_H

#include "base/error.h"
#include "base/transfer.h"
#include "outbox/attempt.h"

#define SR_MAX_WEBHOOK_SECRETS 2

typedef struct sr_signing_key {
    const unsigned char *bytes;
    size_t length;
} sr_signing_key;

typedef struct sr_webhook {
    const char *shop;
    sr_url url;
    const char *destination;
    sr_signing_key keys[SR_MAX_WEBHOOK_SECRETS];
    int key_count;
} sr_webhook;

/* From the words of SubRemoveWebhook after the shop: URL SECRET [SECRET]. */
sr_error *sr_webhook_configure(sr_webhook *webhook, const char *shop, int word_count,
                               char *const words[], const char *base_folder, apr_pool_t *pool);

/* Parses a receiver's URL, and gives its name in the outbox and in logs: the host, the port and a
 * hash, since the rest of a URL may be secret. */
sr_error *sr_webhook_name(const char **destination, sr_url *url, const char *text,
                          apr_pool_t *pool);

/* Sets the handle up to post `body`; the pool must outlive the transfer. */
void sr_webhook_prepare(CURL *handle, const sr_webhook *webhook, const char *message_id,
                        const char *body, apr_pool_t *pool);

/* Of a transfer that has ended. */
sr_attempt_result sr_webhook_result(CURL *handle, CURLcode result, apr_pool_t *pool);

#endif
