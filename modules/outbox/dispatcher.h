/* Works through the outbox of one database. Webhooks run side by side on the caller's thread, and
 * mail on its senders'. Each queue has its own share, so a dead receiver holds up nobody else. */
#ifndef SR_OUTBOX_DISPATCHER_H
#define SR_OUTBOX_DISPATCHER_H

#include <stdatomic.h>

#include "outbox/queue.h"

typedef struct sr_dispatcher sr_dispatcher;

/* `queues` is an array of sr_queue. */
sr_dispatcher *sr_dispatcher_make(const apr_array_header_t *queues, apr_pool_t *pool);

/* Any thread. The queue at that index may have a message that is due. The note can be missed, so
 * repeat it for as long as that is so. */
void sr_dispatcher_note_due(sr_dispatcher *self, int index);

/* Returns when nothing is due or under way. Once another thread has set *must_stop, gives transfers
 * a moment to finish, hands the rest back to the outbox, and returns. One thread at a time. */
void sr_dispatcher_run(sr_dispatcher *self, const atomic_bool *must_stop, apr_pool_t *pool);

#endif
