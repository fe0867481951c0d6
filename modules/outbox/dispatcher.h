/* Works through the outbox of one database. Webhooks run side by side on the caller's thread, and
 * mail on its senders'. Each queue has its own share, so a dead receiver holds up nobody else. */
#ifndef SR_OUTBOX_DISPATCHER_H
#define SR_OUTBOX_DISPATCHER_H

#include <stdatomic.h>

#include "outbox/queue.h"

/* `queues` is an array of sr_queue. Once another thread has set *must_stop, gives transfers a
 * moment to finish, hands the rest back to the outbox, and returns. */
void sr_dispatcher_run(const apr_array_header_t *queues, const atomic_bool *must_stop,
                       apr_pool_t *pool);

#endif
