/* What the log says of the links that a customer has asked for. */
#ifndef SR_STORE_TABLES_PORTAL_LINKS_H
#define SR_STORE_TABLES_PORTAL_LINKS_H

#include <apr_time.h>

#include "store/engine/db.h"

#define SR_EVENT_LINK_REQUESTED "PORTAL_LINK_REQUESTED"

/* The times of the latest requests after that one, newest first. */
sr_error *sr_link_requests_load(sr_rows *times, sr_db *db, const char *shop, int64_t customer_id,
                                apr_time_t after, int limit, apr_pool_t *pool);

#endif
