#include "store/writer.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#include "base/timestamp.h"
#include "store/commit.h"

enum {
    MAX_GROUP = 256
};

struct sr_writer {
    const sr_database *database;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t has_work;
    sr_job *first;
    sr_job **end;
    bool is_started;
    bool is_stopping;
    bool is_awaiting_lock;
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
    return writer;
}

static bool wait_for_work(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    while (!writer->first && !writer->is_stopping)
        pthread_cond_wait(&writer->has_work, &writer->mutex);
    bool goes_on = !writer->is_stopping;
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

/* The jobs at the head of the queue that can share a transaction; NULL if all have given up. */
static sr_job *take_group(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    sr_job *group = writer->first;
    sr_job *last = group;
    for (int size = 1; last && last->next && size < MAX_GROUP; size++) {
        if (last->write->is_exclusive || last->next->write->is_exclusive)
            break;
        last = last->next;
    }
    if (last) {
        writer->first = last->next;
        last->next = NULL;
    }
    if (!writer->first)
        writer->end = &writer->first;
    pthread_mutex_unlock(&writer->mutex);
    return group;
}

static void finish_group(sr_job *group, const sr_error *shared_error)
{
    while (group) {
        sr_job *job = group;
        group = job->next; /* the job is gone once its owner wakes */
        if (shared_error)
            job->error = sr_error_copy(shared_error, job->pool);
        sem_post(&job->done);
    }
}

/* False if the thread has been abandoned, and must touch nothing that is not its own. */
static bool serve_group(sr_writer *writer, sr_db **db, apr_pool_t *pool)
{
    const sr_driver *driver = writer->database->driver;
    sr_error *error = *db ? NULL : sr_db_open(db, writer->database, SR_DB_WRITER, pool);
    if (error) {
        finish_group(take_group(writer), error);
        return true;
    }
    if (!set_awaiting_lock(writer, true))
        return true;
    driver->lock(*db);
    if (!set_awaiting_lock(writer, false)) {
        driver->unlock(*db);
        return false;
    }
    /* Taken only now, so that the group has grown during the wait, and each job could give up. */
    sr_job *group = take_group(writer);
    error = group ? sr_commit_group(db, group, pool) : NULL;
    if (*db)
        driver->unlock(*db);
    finish_group(group, error);
    if (*db && (error || (*db)->has_failed)) {
        sr_db_close(*db);
        *db = NULL;
    }
    return true;
}

static void *run_writer(void *data)
{
    sr_writer *writer = data;
    sr_db *db = NULL;
    apr_pool_t *iterpool = NULL;
    if (apr_pool_create_unmanaged(&iterpool) != APR_SUCCESS)
        abort();
    while (wait_for_work(writer)) {
        if (!serve_group(writer, &db, iterpool))
            return NULL;
        apr_pool_clear(iterpool);
    }
    apr_pool_destroy(iterpool);
    sr_db_close(db);
    return NULL;
}

/* Signals are for httpd's own threads. */
static bool start_thread(sr_writer *writer)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    writer->is_started = pthread_create(&writer->thread, NULL, run_writer, writer) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (writer->is_started)
        pthread_setname_np(writer->thread, "subremove-write");
    return writer->is_started;
}

static bool enqueue(sr_writer *writer, sr_job *job)
{
    pthread_mutex_lock(&writer->mutex);
    bool is_running = writer->is_started || start_thread(writer);
    if (is_running) {
        *writer->end = job;
        writer->end = &job->next;
    }
    pthread_mutex_unlock(&writer->mutex);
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
        if (!*link)
            writer->end = link;
    }
    pthread_mutex_unlock(&writer->mutex);
    return was_queued;
}

static bool await_outcome(sr_writer *writer, sr_job *job, apr_interval_time_t patience)
{
    struct timespec deadline = sr_timespec(sr_monotonic_now() + patience);
    while (sem_clockwait(&job->done, CLOCK_MONOTONIC, &deadline) != 0) {
        if (errno == EINTR)
            continue;
        if (withdraw(writer, job))
            return false;
        deadline.tv_sec += 3600;
    }
    return true;
}

sr_error *sr_writer_submit(sr_writer *writer, const sr_write *write, apr_interval_time_t patience,
                           apr_pool_t *pool)
{
    sr_job job = {.write = write, .pool = pool};
    sem_init(&job.done, 0, 0);
    if (!enqueue(writer, &job))
        job.error = sr_fail_store(pool, "cannot start the writer's thread");
    else if (!await_outcome(writer, &job, patience))
        job.error = sr_fail_store(pool, "%s: another writer held the database for over %d s",
                                  writer->database->label, (int)apr_time_sec(patience));
    sem_destroy(&job.done);
    return job.error;
}

void sr_writer_stop(sr_writer *writer)
{
    pthread_mutex_lock(&writer->mutex);
    writer->is_stopping = true;
    /* A long import may hold the lock. The process is ending and nobody waits for the thread, so
     * it is left behind, with the little memory that it may still touch. */
    bool is_abandoned = writer->is_awaiting_lock;
    pthread_mutex_unlock(&writer->mutex);
    pthread_cond_signal(&writer->has_work);
    if (is_abandoned)
        return;
    if (writer->is_started)
        pthread_join(writer->thread, NULL);
    free(writer);
}
