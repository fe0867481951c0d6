/* Filling the mirror from Shopify. */
#ifndef SR_BACKENDS_SHOPIFY_SYNC_H
#define SR_BACKENDS_SHOPIFY_SYNC_H

#include "service/call.h"

typedef struct sr_sync_counts {
    int64_t contracts;
    int64_t groups;
} sr_sync_counts;

/* Commits a page at a time, so it may run while serving, be interrupted, and be run again. */
sr_error *sr_shopify_sync(sr_sync_counts *counts, const sr_shop *shop,
                          void (*show_progress)(const sr_sync_counts *counts), apr_pool_t *pool);

#endif
