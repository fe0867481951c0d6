#include "httpd/worker/scheduler.h"

#include "base/log.h"
#include "base/thread.h"
#include "base/time/timestamp.h"
#include "base/wait.h"

enum {
    THREADS_AT_REST = 4,
    RUNS_IN_ONE_POOL = 100
};

/* A task that has run for this long may be stuck. */
static const apr_interval_time_t SLOW = apr_time_from_msec(50);

typedef enum task_phase {
    RESTING,
    QUEUED,
    RUNNING
} task_phase;

/* Times are on the monotonic clock. */
struct sr_task {
    sr_task_function *run;
    void *state;
    task_phase phase;
    apr_time_t since; /* when it was queued, or began to run */
    apr_time_t wakeable_at;
    apr_time_t due_at;
    sr_task *next;
    sr_task *next_queued;
};

static atomic_bool must_stop;

/* Guards the rest, and the tasks. The clock's thread queues tasks and starts the others. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_queued = PTHREAD_COND_INITIALIZER;
static pthread_cond_t clock_is_needed = PTHREAD_COND_INITIALIZER;
static pthread_t clock_thread;
static bool has_clock;
static apr_time_t clock_wakes_at;
static sr_task *tasks;
static sr_task *queue;
static sr_task **queue_end = &queue;
static int queued_count;
static int thread_count;
static int running_count;

static apr_time_t after(apr_time_t now, apr_interval_time_t delay)
{
    return delay < INT64_MAX - now ? now + delay : INT64_MAX;
}

static void wake_clock_by(apr_time_t time)
{
    if (time >= clock_wakes_at)
        return;
    clock_wakes_at = time;
    pthread_cond_signal(&clock_is_needed);
}

static void enqueue(sr_task *task, apr_time_t now)
{
    task->phase = QUEUED;
    task->since = now;
    task->next_queued = NULL;
    *queue_end = task;
    queue_end = &task->next_queued;
    queued_count++;
    pthread_cond_signal(&has_queued);
}

static sr_task *dequeue(void)
{
    sr_task *task = queue;
    queue = task->next_queued;
    queue_end = queue ? queue_end : &queue;
    queued_count--;
    task->phase = RUNNING;
    task->since = sr_monotonic_now();
    return task;
}

/* A thread keeps its memory between runs that follow each other: mapping it anew was a quarter of a
 * bulk removal's time. */
typedef struct scratch {
    apr_pool_t *pool; /* may be NULL */
    int runs;
} scratch;

static void release(scratch *memory)
{
    if (memory->pool)
        apr_pool_destroy(memory->pool);
    *memory = (scratch){0};
}

static sr_rest run_until_rest(const sr_task *task, scratch *memory)
{
    sr_rest rest = {0};
    while (rest.at_most == 0 && !must_stop) {
        if (!memory->pool && apr_pool_create_unmanaged(&memory->pool) != APR_SUCCESS)
            return sr_rest_for(APR_USEC_PER_SEC);
        sr_waits_govern((sr_wait_policy){.gives_up = &must_stop});
        rest = task->run(task->state, &must_stop, memory->pool);
        apr_pool_clear(memory->pool);
        if (++memory->runs == RUNS_IN_ONE_POOL)
            release(memory);
    }
    return rest;
}

static void *serve(void *unused)
{
    scratch memory = {0};
    pthread_mutex_lock(&mutex);
    while (!must_stop && (queue || thread_count - running_count <= THREADS_AT_REST)) {
        if (!queue) {
            release(&memory);
            pthread_cond_wait(&has_queued, &mutex);
            continue;
        }
        sr_task *task = dequeue();
        running_count++;
        pthread_mutex_unlock(&mutex);
        sr_rest rest = run_until_rest(task, &memory);
        apr_time_t now = sr_monotonic_now();
        pthread_mutex_lock(&mutex);
        running_count--;
        task->phase = RESTING;
        task->wakeable_at = after(now, rest.at_least);
        task->due_at = after(now, rest.at_most);
        wake_clock_by(task->due_at);
    }
    release(&memory);
    sr_thread_retire();
    thread_count--;
    if (must_stop)
        pthread_cond_signal(&clock_is_needed);
    pthread_mutex_unlock(&mutex);
    return unused;
}

static bool start_thread(pthread_t *thread, const char *name, void *(*run)(void *))
{
    static bool has_complained;
    if (sr_thread_start(thread, name, run, NULL))
        return true;
    if (!has_complained)
        sr_log(SR_LOG_ERROR, "cannot start a thread for background work");
    has_complained = true;
    return false;
}

/* Two for each slow task, so that the pool gets past any number of stuck ones in a few doublings.
 * One more for each while that the queue has waited, which many tasks that are nearly slow cause.
 */
static void add_threads(int slow_count, apr_time_t now)
{
    int64_t allowed = THREADS_AT_REST + 2 * slow_count + (now - queue->since) / SLOW;
    for (; thread_count < allowed && thread_count < running_count + queued_count; thread_count++) {
        pthread_t thread;
        if (!start_thread(&thread, "subremove-work", serve))
            return;
    }
}

/* Returns when it is next needed. */
static apr_time_t queue_due_tasks(void)
{
    apr_time_t now = sr_monotonic_now();
    apr_time_t next = now + apr_time_from_sec(3600);
    int slow_count = 0;
    for (sr_task *task = tasks; task; task = task->next) {
        slow_count += task->phase == RUNNING && now - task->since >= SLOW;
        if (task->phase == RESTING && task->due_at <= now)
            enqueue(task, now);
        else if (task->phase == RESTING && task->due_at < next)
            next = task->due_at;
    }
    if (!queue)
        return next;
    add_threads(slow_count, now);
    return next < now + SLOW / 2 ? next : now + SLOW / 2;
}

static void *run_clock(void *unused)
{
    pthread_mutex_lock(&mutex);
    while (!must_stop) {
        clock_wakes_at = queue_due_tasks();
        struct timespec until = sr_timespec(clock_wakes_at);
        pthread_cond_clockwait(&clock_is_needed, &mutex, CLOCK_MONOTONIC, &until);
    }
    while (thread_count > 0)
        pthread_cond_wait(&clock_is_needed, &mutex);
    pthread_mutex_unlock(&mutex);
    return unused;
}

sr_task *sr_task_add(sr_task_function *run, void *state, apr_interval_time_t delay,
                     apr_pool_t *pool)
{
    sr_task *task = apr_palloc(pool, sizeof *task);
    *task = (sr_task){
        .run = run, .state = state, .due_at = after(sr_monotonic_now(), delay), .next = tasks};
    return tasks = task;
}

void sr_task_wake(sr_task *task)
{
    apr_time_t now = sr_monotonic_now();
    pthread_mutex_lock(&mutex);
    if (task->phase == RESTING && now >= task->wakeable_at) {
        task->due_at = now;
        wake_clock_by(now);
    }
    pthread_mutex_unlock(&mutex);
}

bool sr_scheduler_start(void)
{
    pthread_mutex_lock(&mutex);
    if (!has_clock && !must_stop)
        has_clock = start_thread(&clock_thread, "subremove-clock", run_clock);
    bool is_running = has_clock && thread_count > 0;
    pthread_mutex_unlock(&mutex);
    return is_running;
}

void sr_scheduler_stop(void)
{
    pthread_mutex_lock(&mutex);
    must_stop = true;
    pthread_cond_broadcast(&has_queued);
    pthread_cond_signal(&clock_is_needed);
    pthread_mutex_unlock(&mutex);
}

void sr_scheduler_await_end(void)
{
    if (has_clock)
        pthread_join(clock_thread, NULL);
    sr_threads_await_retired();
}
