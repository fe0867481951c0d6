/* One shop's messages to one receiver, on their way out of the outbox. */
#ifndef SR_OUTBOX_LANE_H
#define SR_OUTBOX_LANE_H

#include "outbox/letter.h"
#include "outbox/mailer.h"
#include "outbox/webhook.h"
#include "store/outbox_rows.h"
#include "store/store.h"

/* A message about a contract with this payload lists the contract's edges too. */
#define SR_PAYLOAD_WITH_EDGES "{\"emitEdges\":true}"

/* Has either a mailer or a webhook. */
typedef struct sr_lane {
    sr_store *store;
    const char *shop;
    const char *destination;
    const sr_mailer *mailer;
    const sr_templates *templates;
    const sr_webhook *webhook;
    const char *ca_file;
} sr_lane;

/* Delivers to a Maildir at once. For any other receiver, makes *handle a transfer that is ready
 * to run, and that the caller must clean up before the pool goes. */
sr_error *sr_lane_dispatch(CURL **handle, const sr_lane *lane, const sr_message *message,
                           apr_interval_time_t timeout, apr_pool_t *pool);

/* Why a finished transfer failed, or NULL if it did not. */
const char *sr_lane_failure(const sr_lane *lane, CURL *handle, CURLcode result, apr_pool_t *pool);

/* True if the message was sent, and the receiver has not refused it. */
bool sr_transfer_may_have_arrived(CURL *handle);

/* Takes up to `limit` sr_leased_message, without writing anything if none is ready. */
sr_error *sr_lane_lease(apr_array_header_t **leased, const sr_lane *lane, int limit,
                        apr_interval_time_t duration, apr_pool_t *pool);

typedef struct sr_outcome {
    const sr_leased_message *leased;
    const char *failure; /* NULL after a delivery */
    bool is_interrupted; /* no fault of the receiver's: due again at once */
} sr_outcome;

/* Records an array of sr_outcome, and schedules the retries. */
sr_error *sr_lane_settle(const sr_lane *lane, const apr_array_header_t *outcomes, apr_pool_t *pool);

/* About 5 s after the first attempt, tripling up to about six hours. */
apr_interval_time_t sr_retry_delay(int64_t attempts);

#endif
