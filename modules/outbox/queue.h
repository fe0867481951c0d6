/* One shop's messages to one receiver, on their way out of the outbox. */
#ifndef SR_OUTBOX_QUEUE_H
#define SR_OUTBOX_QUEUE_H

#include "outbox/mail/compose.h"
#include "outbox/mail/senders.h"
#include "outbox/webhook.h"
#include "store/store.h"
#include "store/tables/outbox.h"

/* A message about a contract with this payload lists the contract's edges too. */
#define SR_PAYLOAD_WITH_EDGES "{\"emitEdges\":true}"

/* Has either a mailer or a webhook. */
typedef struct sr_queue {
    sr_store *store;
    const char *shop;
    const char *destination;
    const sr_mailer *mailer;
    sr_senders *senders; /* the mailer's */
    const sr_templates *templates;
    sr_link_maker links;
    const sr_webhook *webhook;
    const char *ca_file;
} sr_queue;

/* Makes *handle a transfer that is ready to run, and that the caller must clean up before the pool
 * goes. */
sr_error *sr_queue_prepare_webhook(CURL **handle, const sr_queue *queue, const sr_message *message,
                                   apr_interval_time_t timeout, apr_pool_t *pool);

sr_error *sr_queue_write_mail(sr_mail *mail, const sr_queue *queue, const sr_message *message,
                              apr_pool_t *pool);

/* Takes up to `limit` sr_leased_message, without writing anything if none is ready. */
sr_error *sr_queue_lease(apr_array_header_t **leased, const sr_queue *queue, int limit,
                         apr_interval_time_t duration, apr_pool_t *pool);

/* Extends the leases of an array of const sr_leased_message *. */
sr_error *sr_queue_renew(const sr_queue *queue, const apr_array_header_t *leased,
                         apr_interval_time_t duration, apr_pool_t *pool);

typedef struct sr_outcome {
    const sr_leased_message *leased;
    sr_attempt_result result;
} sr_outcome;

/* Records an array of sr_outcome, and schedules the retries. */
sr_error *sr_queue_settle(const sr_queue *queue, const apr_array_header_t *outcomes,
                          apr_pool_t *pool);

/* About 5 s after the first attempt, tripling up to about six hours. */
apr_interval_time_t sr_retry_delay(int64_t attempts);

#endif
