/* The background work, on two mod_watchdog threads in one child: deliveries on one, and on the
 * other whatever blocks, namely pruning and calls to Shopify. */
#ifndef SR_HTTPD_WORKER_H
#define SR_HTTPD_WORKER_H

#include <httpd.h>

#include "base/error.h"

/* For check_config. */
sr_error *sr_worker_check(server_rec *main_server, apr_pool_t *pool);

/* In post_config, after the sites are built and before mod_watchdog's own. */
sr_error *sr_worker_register(apr_pool_t *pool);

#endif
