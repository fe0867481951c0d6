/* The tasks of the background worker. */
#ifndef SR_HTTPD_WORKER_JOBS_H
#define SR_HTTPD_WORKER_JOBS_H

#include "httpd/worker/hosting.h"
#include "httpd/worker/watch.h"

/* What to greet a mail server with; NULL if this machine has no full name. */
const char *sr_full_host_name(const sr_site *site, apr_pool_t *pool);

/* These add a database's tasks to the scheduler, and subscribe them to its watch. */

/* One for its mail and webhooks. `senders` starts empty, and is shared by all databases. */
void sr_add_delivery_task(const sr_hosted_database *database, sr_watch *watch, apr_hash_t *senders,
                          apr_pool_t *pool);

/* One that prunes it, and one for its interrupted imports. `place` is its own among the databases.
 */
void sr_add_maintenance_tasks(const sr_hosted_database *database, sr_watch *watch, int place,
                              apr_pool_t *pool);

/* One for each shop that has an upstream, and one for the bulk removals of all the others. */
void sr_add_shop_tasks(const sr_hosted_database *database, sr_watch *watch, apr_pool_t *pool);

#endif
