#include "httpd/process/stop_signals.h"

#include <httpd.h>

#include <ap_mpm.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

static pid_t parent;
static bool child_has_started;

/* Subrequests and pipelined requests overlap, also on prefork's one thread. */
static int holders;
static sigset_t mask_before;

/* A handler runs with its own signal blocked. Elsewhere httpd blocks both or neither. */
static bool is_in_stop_handler(void)
{
    sigset_t blocked;
    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    return sigismember(&blocked, SIGTERM) != sigismember(&blocked, SIGHUP);
}

/* Runs ahead of the destructors, and also in the parent when it unloads the module. */
static void end_new_child_at_once(void)
{
    if (getpid() != parent && !child_has_started && is_in_stop_handler())
        _exit(EXIT_SUCCESS);
}

void sr_stop_signals_guard_new_children(void)
{
    if (!parent)
        (void)atexit(end_new_child_at_once);
    parent = getpid();
}

void sr_stop_signals_child_started(void)
{
    child_has_started = true;
}

static apr_status_t release(void *unused)
{
    (void)unused;
    if (--holders == 0)
        pthread_sigmask(SIG_SETMASK, &mask_before, NULL);
    return APR_SUCCESS;
}

void sr_stop_signals_hold(apr_pool_t *request_pool)
{
    int threading = AP_MPMQ_STATIC;
    ap_mpm_query(AP_MPMQ_IS_THREADED, &threading);
    if (threading != AP_MPMQ_NOT_SUPPORTED)
        return;
    if (holders++ == 0) {
        sigset_t stop_signals;
        sigemptyset(&stop_signals);
        sigaddset(&stop_signals, SIGTERM);
        sigaddset(&stop_signals, SIGHUP);
        pthread_sigmask(SIG_BLOCK, &stop_signals, &mask_before);
    }
    apr_pool_cleanup_register(request_pool, NULL, release, apr_pool_cleanup_null);
}
