/* Inside the store: one transaction for a group of writes. */
#ifndef SR_STORE_ENGINE_COMMIT_H
#define SR_STORE_ENGINE_COMMIT_H

#include <semaphore.h>
#include <stdatomic.h>

#include "store/engine/connection.h"
#include "store/engine/write.h"

/* Lives on the stack of the thread that waits for it. Until `done`, its pool is the writer's. */
typedef struct sr_job {
    const sr_write *write;
    apr_pool_t *pool;
    sr_error *error;
    bool is_chosen; /* for the transaction that is being begun */
    atomic_bool is_taken;
    sem_t done;
    struct sr_job *next;
} sr_job;

/* After an error from either of these, no job may be acknowledged and the connection must be
 * closed. */

/* `subjects` is as for the driver. Needs the writers' lock. */
sr_error *sr_commit_begin(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool);

/* A job that fails is rolled back alone and gets its error. `group` may be NULL. */
sr_error *sr_commit_group(sr_db *db, sr_job *group, const apr_array_header_t *subjects,
                          apr_pool_t *pool);

#endif
