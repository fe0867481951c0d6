/* An administrator's dealings with the outbox. */
#ifndef SR_SERVICE_DELIVERIES_H
#define SR_SERVICE_DELIVERIES_H

#include "service/call.h"
#include "store/tables/outbox.h"

/* Answers with the item, now due. */
sr_error *sr_retry_delivery(sr_answer *answer, const sr_call *call, int64_t id, apr_pool_t *pool);

sr_error *sr_retry_failed_deliveries(int *count, const sr_shop *shop, apr_pool_t *pool);

/* Answers with the item, which will never be sent. */
sr_error *sr_discard_delivery(sr_answer *answer, const sr_call *call, int64_t id, apr_pool_t *pool);

/* What is undelivered for that destination or, given NULL, all that has failed. */
sr_error *sr_discard_deliveries(int *count, const sr_shop *shop, const char *destination,
                                apr_pool_t *pool);

/* Hands undelivered webhooks over from one destination to the receiver at `url`. */
sr_error *sr_redirect_deliveries(int *count, const sr_shop *shop, const char *destination,
                                 const char *url, apr_pool_t *pool);

sr_error *sr_measure_outbox(sr_outbox_depth *depth, const sr_shop *shop, apr_pool_t *pool);

#endif
