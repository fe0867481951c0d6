/* Work that runs on a second thread while the caller does something else. */
#ifndef SR_BASE_ERRAND_H
#define SR_BASE_ERRAND_H

#include <pthread.h>

#include "base/error.h"
#include "base/wait.h"

typedef sr_error *sr_errand_work(void *baton, apr_pool_t *pool);

/* Starts as zeros. */
typedef struct sr_errand {
    sr_errand_work *work;
    void *baton;
    apr_pool_t *pool;
    sr_wait_policy policy;
    pthread_t thread;
    bool is_away;
    sr_error *error;
} sr_errand;

/* One that shares no allocator with `parent`, and ends with it. */
apr_pool_t *sr_errand_pool(apr_pool_t *parent);

/* `pool` is from sr_errand_pool(), and the errand's alone until it is finished, as it must be. A
 * request gets no second thread, and does the work at once. */
void sr_errand_start(sr_errand *errand, sr_errand_work *work, void *baton, apr_pool_t *pool);

/* Waits for the work, and gives its error once, in `pool`. */
sr_error *sr_errand_finish(sr_errand *errand, apr_pool_t *pool);

#endif
