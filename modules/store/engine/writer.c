#include "store/engine/writer.h"

#include <malloc.h>
#include <stdlib.h>

#include "base/thread.h"
#include "base/time/timestamp.h"
#include "base/wait.h"
#include "store/engine/commit.h"

enum {
    MAX_GROUP = 256
};

/* The lock keeps no queue, so a writer that took it again at once would starve other processes. */
static const apr_interval_time_t HANDOVER_TIME = 300;

static const apr_interval_time_t LONGEST_GATHERING = apr_time_from_msec(3);
static const apr_interval_time_t TIDYING_INTERVAL = apr_time_from_msec(500);

struct sr_writer {
    const sr_database *database;
    pthread_mutex_t mutex;
    pthread_cond_t has_work;
    pthread_cond_t has_ended;
    sr_job *first;
    sr_job **end;
    int queued;
    int crowd;                /* the largest group of late */
    apr_time_t disconnect_at; /* on the monotonic clock */
    bool is_dismissed;
    bool is_running;
    bool is_needed; /* the owner has opened a connection since tidy() was called */
    bool is_stopping;
    bool is_awaiting_lock;
    atomic_bool gives_up; /* a stalled transaction is to be rolled back */
};

sr_writer *sr_writer_make(const sr_database *database)
{
    /* Not from a pool: see sr_writer_stop(). */
    sr_writer *writer = calloc(1, sizeof *writer);
    if (!writer)
        abort();
    writer->database = database;
    writer->end = &writer->first;
    pthread_mutex_init(&writer->mutex, NULL);
    pthread_cond_init(&writer->has_work, NULL);
    pthread_cond_init(&writer->has_ended, NULL);
    return writer;
}

/* With dozens of clients, a commit for every few of them would spend the cores on syncs. A third of
 * them is worth a moment's wait, and leaves the rest enough to do meanwhile. */
static bool has_group(const sr_writer *writer)
{
    return writer->queued >= writer->crowd / 3;
}

static void disconnect(sr_db **db)
{
    sr_db_close(*db);
    *db = NULL;
}

/* With the mutex held, which it lets go of meanwhile. False if no connection is left. */
static bool tidy(sr_writer *writer, sr_db **db)
{
    const sr_database *database = writer->database;
    bool is_unused = writer->is_dismissed || sr_monotonic_now() >= writer->disconnect_at;
    writer->is_dismissed = false;
    writer->is_needed = false;
    pthread_mutex_unlock(&writer->mutex);
    if (*db && (is_unused || !database->driver->is_current(*db)))
        disconnect(db);
    bool has_readers = database->tidy && database->tidy(database->owner);
    pthread_mutex_lock(&writer->mutex);
    return *db || has_readers || writer->is_needed;
}

/* False if the thread is to end. */
static bool wait_for_work(sr_writer *writer, sr_db **db)
{
    bool is_connected = true;
    pthread_mutex_lock(&writer->mutex);
    while (!writer->first && !writer->is_stopping && is_connected) {
        struct timespec until = sr_timespec(sr_monotonic_now() + TIDYING_INTERVAL);
        if (writer->is_dismissed ||
            pthread_cond_clockwait(&writer->has_work, &writer->mutex, CLOCK_MONOTONIC, &until))
            is_connected = tidy(writer, db);
    }
    apr_time_t now = sr_monotonic_now();
    struct timespec until = sr_timespec(now + LONGEST_GATHERING);
    while (writer->first && !has_group(writer) && !writer->is_stopping) {
        if (pthread_cond_clockwait(&writer->has_work, &writer->mutex, CLOCK_MONOTONIC, &until)) {
            writer->crowd /= 2;
            break;
        }
    }
    bool goes_on = !writer->is_stopping && (writer->first || is_connected);
    writer->disconnect_at = now + SR_IDLE_CONNECTION_TIME;
    writer->gives_up = false;
    pthread_mutex_unlock(&writer->mutex);
    return goes_on;
}

/* False if the writer is stopping, which makes a wait for the lock the thread's last act. */
static bool set_awaiting_lock(sr_writer *writer, bool is_awaiting)
{
    pthread_mutex_lock(&writer->mutex);
    bool goes_on = !writer->is_stopping;
    writer->is_awaiting_lock = is_awaiting && goes_on;
    pthread_mutex_unlock(&writer->mutex);
    return goes_on;
}

/* Marks the jobs at the head of the queue that can share a transaction. They stay there, free to
 * give up, until it has begun. Returns what they lock, as the driver wants it. */
static const apr_array_header_t *choose_group(sr_writer *writer, apr_pool_t *pool)
{
    apr_array_header_t *subjects = apr_array_make(pool, 64, sizeof(int64_t));
    pthread_mutex_lock(&writer->mutex);
    bool is_exclusive = writer->first && writer->first->write->is_exclusive;
    sr_job *job = writer->first;
    for (int room = is_exclusive ? 1 : MAX_GROUP;
         room > 0 && job && job->write->is_exclusive == is_exclusive; room--, job = job->next) {
        job->is_chosen = true;
        for (int i = 0; i < SR_COUNT(job->write->subjects); i++) {
            if (job->write->subjects[i])
                APR_ARRAY_PUSH(subjects, int64_t) = job->write->subjects[i];
        }
        if (job->write->more_subjects)
            apr_array_cat(subjects, job->write->more_subjects);
    }
    pthread_mutex_unlock(&writer->mutex);
    return is_exclusive ? NULL : subjects;
}

/* NULL if all of them have given up. */
static sr_job *take_chosen(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    sr_job *group = writer->first;
    sr_job **end = &group;
    int size = 0;
    for (; *end && (*end)->is_chosen; end = &(*end)->next, size++)
        (*end)->is_taken = true;
    writer->queued -= size;
    writer->crowd = size > writer->crowd ? size : writer->crowd;
    writer->first = *end;
    *end = NULL;
    if (!writer->first)
        writer->end = &writer->first;
    pthread_mutex_unlock(&writer->mutex);
    return group;
}

/* Each owner wakes the next. Woken all at once, they would crowd the writer off its core. */
static void finish_group(sr_job *group, const sr_error *shared_error)
{
    for (sr_job *job = group; job && shared_error; job = job->next)
        job->error = sr_error_copy(shared_error, job->pool);
    if (group)
        sem_post(&group->done);
}

/* A group is answered ahead of a checkpoint, so that its threads can work meanwhile. An import is
 * not, or the pause that it makes for other writers would be over before the lock is free. */
static void conclude(sr_writer *writer, sr_db *db, sr_job *group, bool is_exclusive,
                     const sr_error *error)
{
    const sr_driver *driver = writer->database->driver;
    bool checkpoints = !error && driver->wants_checkpoint && driver->wants_checkpoint(db);
    bool answers_first = checkpoints && !is_exclusive;
    if (answers_first)
        finish_group(group, error);
    if (checkpoints)
        driver->checkpoint(db);
    driver->unlock(db);
    if (answers_first)
        apr_sleep(HANDOVER_TIME);
    else
        finish_group(group, error);
}

typedef enum round_end {
    SERVED,
    DISCONNECTED, /* the group is still queued */
    ABANDONED     /* the thread must touch nothing that is not its own */
} round_end;

static round_end serve_group(sr_writer *writer, sr_db **db, bool may_reconnect, apr_pool_t *pool)
{
    const sr_driver *driver = writer->database->driver;
    sr_error *error = *db ? NULL : sr_db_open(db, writer->database, SR_DB_WRITER, pool);
    if (error) {
        choose_group(writer, pool);
        finish_group(take_chosen(writer), error);
        return SERVED;
    }
    if (!set_awaiting_lock(writer, true))
        return SERVED;
    apr_status_t lock_status = driver->lock(*db);
    if (!set_awaiting_lock(writer, false)) {
        driver->unlock(*db);
        return ABANDONED;
    }
    /* Chosen only now, so that the group has grown during the wait. */
    const apr_array_header_t *subjects = choose_group(writer, pool);
    apr_time_t start = sr_monotonic_now();
    error = sr_db_check_lock(*db, lock_status, pool);
    error = error ? error : sr_commit_begin(*db, subjects, pool);
    /* A connection that died while idle fails at once, and deserves a successor. One that failed
     * slowly met a lock. */
    if (error && may_reconnect && sr_monotonic_now() - start < SR_STALL_TIME) {
        driver->unlock(*db);
        disconnect(db);
        return DISCONNECTED;
    }
    sr_job *group = take_chosen(writer);
    if (!error)
        error = sr_commit_group(*db, group, subjects, pool);
    conclude(writer, *db, group, !subjects, error);
    if (error || (*db)->has_failed)
        disconnect(db);
    return SERVED;
}

/* False if the thread was abandoned. */
static bool serve_until_idle(sr_writer *writer)
{
    sr_db *db = NULL;
    apr_pool_t *iterpool = NULL;
    if (apr_pool_create_unmanaged(&iterpool) != APR_SUCCESS)
        abort();
    while (wait_for_work(writer, &db)) {
        sr_wait_begin(0);
        round_end end = serve_group(writer, &db, true, iterpool);
        if (end == DISCONNECTED)
            end = serve_group(writer, &db, false, iterpool);
        if (end == ABANDONED)
            return false;
        sr_wait_end();
        apr_pool_clear(iterpool);
    }
    apr_pool_destroy(iterpool);
    sr_db_close(db);
    return true;
}

/* False if there is something to do after all. */
static bool retire(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    bool ends = writer->is_stopping || (!writer->first && !writer->is_needed);
    if (ends) {
        sr_thread_retire();
        writer->is_running = false;
        writer->crowd = 0;
        pthread_cond_signal(&writer->has_ended);
    }
    pthread_mutex_unlock(&writer->mutex);
    return ends;
}

static void *run_writer(void *data)
{
    sr_writer *writer = data;
    sr_waits_govern((sr_wait_policy){.gives_up = &writer->gives_up});
    while (serve_until_idle(writer)) {
        /* Or the allocator would keep what the connections had. */
        malloc_trim(0);
        if (retire(writer))
            break;
    }
    return NULL;
}

/* With the mutex held. */
static bool start_thread(sr_writer *writer)
{
    pthread_t thread;
    writer->is_running =
        writer->is_running || sr_thread_start(&thread, "subremove-write", run_writer, writer);
    return writer->is_running;
}

void sr_writer_start(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    writer->is_needed = true;
    start_thread(writer);
    pthread_mutex_unlock(&writer->mutex);
}

bool sr_writer_is_running(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    bool is_running = writer->is_running;
    pthread_mutex_unlock(&writer->mutex);
    return is_running;
}

void sr_writer_dismiss(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    writer->is_dismissed = !writer->first;
    pthread_mutex_unlock(&writer->mutex);
    pthread_cond_signal(&writer->has_work);
}

static bool enqueue(sr_writer *writer, sr_job *job)
{
    pthread_mutex_lock(&writer->mutex);
    bool is_running = start_thread(writer);
    if (is_running) {
        *writer->end = job;
        writer->end = &job->next;
        writer->queued++;
        writer->is_dismissed = false;
    }
    bool is_news = writer->queued == 1 || has_group(writer);
    pthread_mutex_unlock(&writer->mutex);
    if (is_news)
        pthread_cond_signal(&writer->has_work);
    return is_running;
}

/* False if the writer has already taken the job. */
static bool withdraw(sr_writer *writer, sr_job *job)
{
    pthread_mutex_lock(&writer->mutex);
    sr_job **link = &writer->first;
    while (*link && *link != job)
        link = &(*link)->next;
    bool was_queued = *link != NULL;
    if (was_queued) {
        *link = job->next;
        writer->queued--;
        if (!*link)
            writer->end = link;
    }
    pthread_mutex_unlock(&writer->mutex);
    return was_queued;
}

/* An error if the job was withdrawn. */
static sr_error *await_outcome(sr_writer *writer, sr_job *job, apr_interval_time_t patience)
{
    const char *label = writer->database->label;
    for (apr_time_t start = sr_monotonic_now();;) {
        struct timespec tick = sr_wait_next_tick();
        bool is_done = sem_clockwait(&job->done, CLOCK_MONOTONIC, &tick) == 0;
        bool is_late = sr_monotonic_now() - start >= patience;
        if (is_done) {
            if (job->next)
                sem_post(&job->next->done);
            if (job->error && sr_monotonic_now() - start >= SR_STALL_TIME)
                sr_wait_note_timeout();
            return NULL;
        }
        if (job->is_taken)
            sr_wait_take_precedence();
        const char *refusal = sr_wait_check();
        if (refusal && withdraw(writer, job))
            return sr_fail_store(job->pool, "%s is slow to take a write, and %s", label, refusal);
        if (is_late && withdraw(writer, job)) {
            sr_wait_note_timeout();
            return sr_fail_store(job->pool,
                                 "%s: another writer held the database for over %d s, or it "
                                 "does not answer",
                                 label, (int)apr_time_sec(patience));
        }
        if (refusal)
            writer->gives_up = true;
    }
}

sr_error *sr_writer_submit(sr_writer *writer, const sr_write *write, apr_interval_time_t patience,
                           apr_pool_t *pool)
{
    sr_job job = {.write = write, .pool = pool};
    sem_init(&job.done, 0, 0);
    sr_error *error = enqueue(writer, &job)
                          ? await_outcome(writer, &job, patience)
                          : sr_fail_store(pool, "cannot start the writer's thread");
    sem_destroy(&job.done);
    return error ? error : job.error;
}

void sr_writer_stop(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    writer->is_stopping = true;
    writer->gives_up = true;
    /* Another program may hold the lock. The process is ending and nobody waits for the thread, so
     * it is left behind, with the little memory that it may still touch. */
    bool is_abandoned = writer->is_awaiting_lock;
    pthread_cond_signal(&writer->has_work);
    while (writer->is_running && !is_abandoned)
        pthread_cond_wait(&writer->has_ended, &writer->mutex);
    pthread_mutex_unlock(&writer->mutex);
    if (is_abandoned)
        return;
    sr_threads_await_retired();
    free(writer);
}
