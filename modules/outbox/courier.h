/* Works through the outbox. All transfers run side by side on the caller's thread, and each lane
 * has its own share of them, so a dead receiver holds up nobody else. One thread only. */
#ifndef SR_OUTBOX_COURIER_H
#define SR_OUTBOX_COURIER_H

#include "outbox/lane.h"

typedef struct sr_courier sr_courier;

/* `lanes` is an array of sr_lane. */
sr_courier *sr_courier_make(const apr_array_header_t *lanes, apr_pool_t *pool);

/* Returns when there is nothing to do, or after about a second; transfers carry on next time. */
void sr_courier_run(sr_courier *courier);

/* Gives transfers a moment to finish, hands the rest back to the outbox, and frees the courier. */
void sr_courier_stop(sr_courier *courier);

#endif
