#include "base/thread.h"

#include <signal.h>

static pthread_mutex_t retired_mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_t retired;
static bool has_retired;

bool sr_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool is_started = pthread_create(thread, NULL, run, data) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (is_started)
        pthread_setname_np(*thread, name);
    return is_started;
}

static void replace_retired(bool by_self)
{
    pthread_mutex_lock(&retired_mutex);
    pthread_t earlier = retired;
    bool has_earlier = has_retired;
    retired = pthread_self();
    has_retired = by_self;
    pthread_mutex_unlock(&retired_mutex);
    if (has_earlier)
        pthread_join(earlier, NULL);
}

void sr_thread_retire(void)
{
    replace_retired(true);
}

void sr_threads_await_retired(void)
{
    replace_retired(false);
}
