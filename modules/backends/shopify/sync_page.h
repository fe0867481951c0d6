/* One page of a sync: fetching it, and storing what is news. */
#ifndef SR_BACKENDS_SHOPIFY_SYNC_PAGE_H
#define SR_BACKENDS_SHOPIFY_SYNC_PAGE_H

#include "backends/shopify/api/client.h"

typedef struct sr_sync_page {
    /* In: which contracts. */
    const char *query;
    const char *cursor; /* out: NULL after the last page */
    /* Out. */
    int count;
    int bad_count;
    const char *last_created_at; /* NULL if the page is empty */
} sr_sync_page;

/* What a page may cost, by the size of the session's bucket. */
int64_t sr_sync_page_cost(const sr_session *session);

/* A contract that cannot be read is logged as a warning, and queued for the worker to try again. */
sr_error *sr_sync_page_run(sr_sync_page *page, sr_session *session, apr_pool_t *pool);

#endif
