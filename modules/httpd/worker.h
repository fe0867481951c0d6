/* The background work, on mod_watchdog threads that each run in one child: one for the webhooks,
 * one for each SubRemoveMail, and one for pruning and calls to Shopify. */
#ifndef SR_HTTPD_WORKER_H
#define SR_HTTPD_WORKER_H

#include <httpd.h>

#include "base/error.h"

/* For check_config. */
sr_error *sr_worker_check(server_rec *main_server, apr_pool_t *pool);

/* In post_config, after the sites are built and before mod_watchdog's own. */
sr_error *sr_worker_register(apr_pool_t *pool);

/* In child_init, after the stores are opened, so that the threads stop before those close. */
void sr_worker_stop_with(apr_pool_t *child_pool);

#endif
