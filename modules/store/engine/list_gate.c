#include "store/engine/list_gate.h"

#include <apr_strings.h>
#include <fcntl.h>
#include <unistd.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "store/engine/log_limit.h"
#include "store/engine/sqlite_files.h"

static const apr_interval_time_t PAUSE = apr_time_from_msec(5);
/* Short, because lists must go on while nothing can be written. */
static const apr_interval_time_t WRITER_PATIENCE = apr_time_from_msec(500);

static sr_error *write_nothing(sr_db *db, void *baton, apr_pool_t *pool)
{
    (void)db;
    (void)baton;
    (void)pool;
    return NULL;
}

/* A writer empties the log after a transaction, and there may be no other. */
static bool prompt_writer(sr_writer *writer, apr_pool_t *pool)
{
    sr_write nothing = {.work = write_nothing, .is_exclusive = true};
    return !sr_writer_submit(writer, &nothing, WRITER_PATIENCE, pool);
}

/* The reason to give up, or NULL. */
static const char *await_short_log(int lock_fd, const char *log_path, sr_writer *writer,
                                   apr_time_t deadline, apr_pool_t *pool)
{
    const char *refusal = NULL;
    while (!refusal && sr_log_is_overgrown(lock_fd, log_path)) {
        if (!sr_lists_are_running(lock_fd)) {
            if (!prompt_writer(writer, pool))
                sr_log_excuse(lock_fd, log_path);
            if (!sr_lists_are_running(lock_fd))
                return NULL;
        }
        refusal = sr_monotonic_now() < deadline ? sr_wait_sleep(PAUSE) : "they did not end";
    }
    return refusal;
}

sr_error *sr_list_gate_enter(int *ticket, const sr_database *database, sr_writer *writer,
                             apr_interval_time_t patience, apr_pool_t *pool)
{
    const char *path = sr_sqlite_real_path(database->target, pool);
    *ticket = open(apr_pstrcat(pool, path, "-lock", NULL), O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    /* Then nobody is writing. */
    if (*ticket < 0)
        return NULL;
    const char *log_path = apr_pstrcat(pool, path, "-wal", NULL);
    const char *refusal = NULL;
    if (sr_log_is_overgrown(*ticket, log_path)) {
        /* A dependency of its own, so that other reads are not turned away with the lists. */
        refusal = sr_wait_begin(database->id + 2);
        if (!refusal) {
            refusal =
                await_short_log(*ticket, log_path, writer, sr_monotonic_now() + patience, pool);
            sr_wait_end();
        }
    }
    if (!refusal) {
        sr_list_announce(*ticket);
        return NULL;
    }
    close(*ticket);
    return sr_fail_store(pool,
                         "%s cannot be emptied until running list requests have ended, and %s",
                         log_path, refusal);
}

void sr_list_gate_leave(int ticket)
{
    if (ticket >= 0)
        close(ticket);
}
