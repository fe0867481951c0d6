/* Works through the outbox of one database. Webhooks run side by side on the caller's thread, and
 * mail on its senders'. Each lane has its own share, so a dead receiver holds up nobody else. */
#ifndef SR_OUTBOX_COURIER_H
#define SR_OUTBOX_COURIER_H

#include <stdatomic.h>

#include "outbox/lane.h"

/* `lanes` is an array of sr_lane. Once another thread has set *must_stop, gives transfers a moment
 * to finish, hands the rest back to the outbox, and returns. */
void sr_courier_run(const apr_array_header_t *lanes, const atomic_bool *must_stop,
                    apr_pool_t *pool);

#endif
