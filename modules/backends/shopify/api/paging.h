/* Following a connection to its last page. */
#ifndef SR_BACKENDS_SHOPIFY_API_PAGING_H
#define SR_BACKENDS_SHOPIFY_API_PAGING_H

#include "backends/shopify/api/client.h"

typedef struct sr_pager {
    sr_session *session;
    const char *operation; /* takes $after, and `variables` */
    const json_t *variables;
    const json_t *(*find_page)(const json_t *result); /* NULL to use `field` */
    const char *field;
    size_t limit;            /* stops, leaving hasNextPage set, once there are more than this */
    const char *revision_id; /* if not NULL, what each page's owner must still be at */
    bool is_torn;            /* set if it was not, or was gone */
} sr_pager;

/* Appends the later pages' nodes or edges to `connection`, and takes the cursors out of it. */
sr_error *sr_page_through(sr_pager *pager, json_t *connection, apr_pool_t *pool);

/* Fetches the first page too. *connection is NULL if its owner does not exist. */
sr_error *sr_page_from_start(json_t **connection, sr_pager *pager, apr_pool_t *pool);

#endif
