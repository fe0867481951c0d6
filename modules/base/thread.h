/* Threads of our own. */
#ifndef SR_BASE_THREAD_H
#define SR_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* With every signal blocked, since those are for httpd's own threads. `name` has at most 15 bytes.
 */
bool sr_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data);

/* For a thread that ends by itself, just before it tells its owner so. The next one to retire joins
 * it, so nobody else may. It holds the mutex under which it was started. */
void sr_thread_retire(void);

/* Until those that have retired are gone. Without it, they could still be running the libraries'
 * destructors as the process ends. */
void sr_threads_await_retired(void);

#endif
