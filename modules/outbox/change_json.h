/* A change as the feed and the webhooks show it. */
#ifndef SR_OUTBOX_CHANGE_JSON_H
#define SR_OUTBOX_CHANGE_JSON_H

#include "base/text/buffer.h"
#include "store/tables/feed.h"

/* For one that was read from the feed. */
void sr_put_change(sr_buffer *json, const char *shop, const sr_change_row *change,
                   apr_pool_t *scratch_pool);

#endif
