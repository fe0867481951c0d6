/* The configuration as background work sees it: by database and shop, across the virtual hosts. */
#ifndef SR_HTTPD_WORKER_HOSTING_H
#define SR_HTTPD_WORKER_HOSTING_H

#include "httpd/config/site.h"

typedef struct sr_hosted_database {
    sr_store *store;
    bool runs_worker;                /* on any of its hosts */
    apr_interval_time_t undo_window; /* the longest of its hosts', for undo or restore */
    apr_array_header_t *shops;       /* for each, an array of its sr_hosted_shop, in their order */
} sr_hosted_database;

/* Of sr_hosted_database *. */
apr_array_header_t *sr_hosted_databases(apr_pool_t *pool);

static inline const apr_array_header_t *sr_hosts_of_shop(const sr_hosted_database *database,
                                                         int index)
{
    return APR_ARRAY_IDX(database->shops, index, apr_array_header_t *);
}

/* The first of a shop's hosts that runs the worker, and that `accepts` unless that is NULL. NULL if
 * there is none. */
const sr_hosted_shop *sr_working_host(const apr_array_header_t *hosts,
                                      bool (*accepts)(const sr_shop *));

#endif
