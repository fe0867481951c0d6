/* The background work. mod_watchdog chooses one child, which runs the scheduler. */
#ifndef SR_HTTPD_WORKER_WORKER_H
#define SR_HTTPD_WORKER_WORKER_H

#include <httpd.h>

#include "base/error.h"

/* For check_config. */
sr_error *sr_worker_check(server_rec *main_server, apr_pool_t *pool);

/* In post_config, after the sites are built and before mod_watchdog's own. */
sr_error *sr_worker_register(apr_pool_t *pool);

/* In child_init, after the stores are opened, so that the threads stop before those close. */
void sr_worker_stop_with(apr_pool_t *child_pool);

/* Whether some child runs the threads. Waits a while for one that is about to. */
bool sr_worker_is_alive(void);

#endif
