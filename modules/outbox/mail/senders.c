#include "outbox/mail/senders.h"

#include <apr_strings.h>
#include <stdlib.h>

#include "base/thread.h"
#include "base/time/timestamp.h"
#include "outbox/mail/smtp.h"

static const apr_interval_time_t IDLE_CONNECTION_TIME = apr_time_from_sec(2);

struct sr_senders {
    const sr_mailer *mailer;
    const char *host_name;
    pthread_mutex_t mutex;
    pthread_cond_t has_work;
    pthread_cond_t has_fewer_threads;
    int thread_count;
    int unfinished; /* queued or being sent */
    sr_sending *queue;
    bool is_closing;
};

/* With the mutex held, so that the caller cannot free what is being woken. */
static void finish(sr_senders *senders, sr_sending *sending, sr_attempt_result result)
{
    sending->result = result;
    if (result.failure) {
        apr_cpystrn(sending->failure, result.failure, sizeof sending->failure);
        sending->result.failure = sending->failure;
    }
    sending->is_done = true;
    senders->unfinished--;
    curl_multi_wakeup(sending->sleeper);
}

static sr_attempt_result send_one(sr_smtp *smtp, const sr_sending *sending, apr_pool_t *pool)
{
    if (!smtp->mailer->maildir)
        return sr_smtp_send(smtp, &sending->mail, sending->ca_file, &sending->must_stop, pool);
    const sr_error *error = sr_maildir_deliver(smtp->mailer->maildir, &sending->mail, pool);
    return (sr_attempt_result){.failure = error ? error->message : NULL};
}

/* NULL if there has been nothing for long enough, or the senders are closing. */
static sr_sending *take_next(sr_senders *senders)
{
    struct timespec deadline = sr_timespec(sr_monotonic_now() + IDLE_CONNECTION_TIME);
    for (int waited = 0; !senders->queue && !senders->is_closing && waited == 0;)
        waited =
            pthread_cond_clockwait(&senders->has_work, &senders->mutex, CLOCK_MONOTONIC, &deadline);
    sr_sending *next = senders->queue;
    if (next)
        senders->queue = next->next;
    return next;
}

static void *run_sender(void *data)
{
    sr_senders *senders = data;
    sr_smtp smtp = {.mailer = senders->mailer, .host_name = senders->host_name};
    apr_pool_t *iterpool = NULL;
    if (apr_pool_create_unmanaged(&iterpool) != APR_SUCCESS)
        abort();
    pthread_mutex_lock(&senders->mutex);
    for (bool goes_on = true; goes_on;) {
        sr_sending *sending = take_next(senders);
        sr_attempt_result result = {0};
        pthread_mutex_unlock(&senders->mutex);
        apr_pool_clear(iterpool);
        if (sending)
            result = send_one(&smtp, sending, iterpool);
        else
            sr_smtp_close(&smtp);
        pthread_mutex_lock(&senders->mutex);
        if (sending)
            finish(senders, sending, result);
        goes_on = sending || senders->queue;
    }
    apr_pool_destroy(iterpool);
    sr_thread_retire();
    senders->thread_count--;
    pthread_cond_signal(&senders->has_fewer_threads);
    pthread_mutex_unlock(&senders->mutex);
    return NULL;
}

static apr_status_t close_senders(void *data)
{
    sr_senders *senders = data;
    pthread_mutex_lock(&senders->mutex);
    senders->is_closing = true;
    pthread_cond_broadcast(&senders->has_work);
    while (senders->thread_count > 0)
        pthread_cond_wait(&senders->has_fewer_threads, &senders->mutex);
    pthread_mutex_unlock(&senders->mutex);
    sr_threads_await_retired();
    return APR_SUCCESS;
}

sr_senders *sr_senders_make(const sr_mailer *mailer, const char *host_name, apr_pool_t *pool)
{
    sr_senders *senders = apr_palloc(pool, sizeof *senders);
    *senders = (sr_senders){.mailer = mailer,
                            .host_name = host_name,
                            .mutex = PTHREAD_MUTEX_INITIALIZER,
                            .has_work = PTHREAD_COND_INITIALIZER,
                            .has_fewer_threads = PTHREAD_COND_INITIALIZER};
    apr_pool_cleanup_register(pool, senders, close_senders, apr_pool_cleanup_null);
    return senders;
}

int sr_senders_room(sr_senders *senders)
{
    pthread_mutex_lock(&senders->mutex);
    int room = senders->mailer->connections - senders->unfinished;
    pthread_mutex_unlock(&senders->mutex);
    return room;
}

/* The link that points to it, or the queue's end. */
static sr_sending **link_to(sr_senders *senders, const sr_sending *sending)
{
    sr_sending **link = &senders->queue;
    while (*link && *link != sending)
        link = &(*link)->next;
    return link;
}

void sr_senders_add(sr_senders *senders, sr_sending *sending)
{
    pthread_mutex_lock(&senders->mutex);
    pthread_t thread;
    int count = senders->thread_count;
    if (++senders->unfinished > count && count < senders->mailer->connections)
        senders->thread_count += sr_thread_start(&thread, "subremove-mail", run_sender, senders);
    if (senders->thread_count > 0)
        *link_to(senders, NULL) = sending;
    else
        finish(senders, sending, (sr_attempt_result){.failure = "cannot start a thread"});
    pthread_mutex_unlock(&senders->mutex);
    pthread_cond_signal(&senders->has_work);
}

void sr_sending_stop(sr_senders *senders, sr_sending *sending)
{
    pthread_mutex_lock(&senders->mutex);
    sr_sending **link = link_to(senders, sending);
    sending->must_stop = true;
    if (*link) {
        *link = sending->next;
        finish(senders, sending, sr_attempt_interrupted(false));
    }
    pthread_mutex_unlock(&senders->mutex);
}

bool sr_sending_result(sr_attempt_result *result, sr_senders *senders, const sr_sending *sending)
{
    pthread_mutex_lock(&senders->mutex);
    bool is_done = sending->is_done;
    if (is_done)
        *result = sending->result;
    pthread_mutex_unlock(&senders->mutex);
    return is_done;
}
