#include "service/privacy/long_task.h"

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "store/engine/vacuum.h"

static sr_error *error_for(const char *refusal, apr_pool_t *pool)
{
    return refusal
               ? sr_fail_store(pool, "going through a customer's data takes long, and %s", refusal)
               : NULL;
}

sr_error *sr_long_task_begin(const sr_shop *shop, apr_pool_t *pool)
{
    return error_for(sr_wait_begin(sr_subject(shop->domain, "privacy", 0)), pool);
}

sr_error *sr_long_task_read(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    SR_TRY(error_for(sr_wait_check(), pool));
    return sr_store_read(store, work, baton, pool);
}

typedef struct erasing_step {
    sr_db_work *work;
    void *baton;
} erasing_step;

static sr_error *erase_and_mark(sr_db *db, void *baton, apr_pool_t *pool)
{
    const erasing_step *step = baton;
    SR_TRY(step->work(db, step->baton, pool));
    return sr_vacuum_request(db, pool);
}

sr_error *sr_long_task_write(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    apr_time_t start = sr_monotonic_now();
    erasing_step step = {work, baton};
    SR_TRY(sr_store_write(
        store, &(sr_write){.work = erase_and_mark, .baton = &step, .is_exclusive = true}, pool));
    return error_for(sr_wait_sleep((sr_monotonic_now() - start) / 2), pool);
}
