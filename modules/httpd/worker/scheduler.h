/* A small pool of threads that runs whichever tasks are due. It grows while tasks are slow, so that
 * one that is stuck holds up no other, and shrinks again. A process has one. */
#ifndef SR_HTTPD_WORKER_SCHEDULER_H
#define SR_HTTPD_WORKER_SCHEDULER_H

#include <apr_pools.h>
#include <apr_time.h>
#include <stdatomic.h>
#include <stdbool.h>

#define SR_UNTIL_WOKEN INT64_MAX

/* How long a task rests after a run. Between the two times, it can be woken. */
typedef struct sr_rest {
    apr_interval_time_t at_least;
    apr_interval_time_t at_most;
} sr_rest;

static inline sr_rest sr_rest_for(apr_interval_time_t time)
{
    return (sr_rest){time == SR_UNTIL_WOKEN ? 0 : time, time};
}

/* Never called twice at once. It must return soon after *must_stop is set. */
typedef sr_rest sr_task_function(void *state, const atomic_bool *must_stop,
                                 apr_pool_t *scratch_pool);

typedef struct sr_task sr_task;

/* Before the scheduler starts. It first runs after `delay`. The pool must outlive the scheduler. */
sr_task *sr_task_add(sr_task_function *run, void *state, apr_interval_time_t delay,
                     apr_pool_t *pool);

/* Any thread. Does nothing to a task that is running or must rest, so repeat it for as long as the
 * task has work. */
void sr_task_wake(sr_task *task);

/* Whether it has threads yet. Call it again until it has. */
bool sr_scheduler_start(void);

/* Any thread. Tells the tasks to stop, for good. */
void sr_scheduler_stop(void);
/* After that: until they have. */
void sr_scheduler_await_end(void);

#endif
