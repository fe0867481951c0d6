/* Works through the outbox. All transfers run side by side on the caller's thread, and each lane
 * has its own share of them, so a dead receiver holds up nobody else. Mail can block, so each
 * mailer needs a courier of its own. One thread at a time. */
#ifndef SR_OUTBOX_COURIER_H
#define SR_OUTBOX_COURIER_H

#include <stdatomic.h>

#include "outbox/lane.h"

typedef struct sr_courier sr_courier;

/* `lanes` is an array of sr_lane. */
sr_courier *sr_courier_make(const apr_array_header_t *lanes, apr_pool_t *pool);

/* Returns when there is nothing to do, after about a second, or once another thread has set
 * *must_stop. Transfers carry on next time. */
void sr_courier_run(sr_courier *courier, const atomic_bool *must_stop);

/* Gives transfers a moment to finish, hands the rest back to the outbox, and frees the courier. */
void sr_courier_stop(sr_courier *courier);

#endif
