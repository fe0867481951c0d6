/* Filling the mirror from Shopify, and catching up on webhooks that were lost. It stores its place
 * after each page, and leaves half of the cost bucket to the app that owns the contracts. */
#ifndef SR_BACKENDS_SHOPIFY_SYNC_H
#define SR_BACKENDS_SHOPIFY_SYNC_H

#include "service/call.h"

typedef struct sr_sync {
    bool takes_only_changes; /* since the last sync that ended; everything if none has */
    void (*show_progress)(const struct sr_sync *sync);
    /* Results. The counts include those of an interrupted run that this one resumes. */
    bool was_resumed;
    int64_t contracts;
    int64_t bad_contracts;
    int64_t groups;
} sr_sync;

sr_error *sr_shopify_sync(sr_sync *sync, const sr_shop *shop, apr_pool_t *pool);

/* For the worker: one page of changes, if that is due and the bucket can spare it. *pause is how
 * long the next is not due. */
sr_error *sr_shopify_sync_if_due(apr_interval_time_t *pause, const sr_shop *shop, apr_pool_t *pool);

#endif
