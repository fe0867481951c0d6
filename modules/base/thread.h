/* Threads of our own. */
#ifndef SR_BASE_THREAD_H
#define SR_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* With every signal blocked, since those are for httpd's own threads. `name` has at most 15 bytes.
 */
bool sr_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data);

#endif
