/* prefork ends a child from inside its handler for SIGTERM and SIGHUP. If that interrupts malloc or
 * a library's lock, the child hangs or aborts while it cleans up. */
#ifndef SR_HTTPD_STOP_SIGNALS_H
#define SR_HTTPD_STOP_SIGNALS_H

#include <apr_pools.h>

/* Puts both signals off until the pool is gone, and so past the clean-ups registered after this
 * call. Does nothing under the threaded MPMs, which wait for their requests. */
void sr_stop_signals_hold(apr_pool_t *request_pool);

#endif
