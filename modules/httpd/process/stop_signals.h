/* prefork ends a child from inside its handler for SIGTERM and SIGHUP. If that interrupts malloc or
 * a library's lock, the child hangs or aborts while it cleans up. */
#ifndef SR_HTTPD_PROCESS_STOP_SIGNALS_H
#define SR_HTTPD_PROCESS_STOP_SIGNALS_H

#include <apr_pools.h>

/* Called in the parent. A child that such a signal ends before sr_stop_signals_child_started skips
 * the destructors of the libraries that we load, since they call free. No hook runs early enough to
 * hold the signal instead, and prefork often forks one last child as it stops. */
void sr_stop_signals_guard_new_children(void);
void sr_stop_signals_child_started(void);

/* Puts both signals off until the pool is gone, and so past the clean-ups registered after this
 * call. Does nothing under the threaded MPMs, which wait for their requests. */
void sr_stop_signals_hold(apr_pool_t *request_pool);

#endif
