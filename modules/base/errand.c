#include "base/errand.h"

#include <stdlib.h>

#include "base/thread.h"

static apr_status_t destroy_pool(void *pool)
{
    apr_pool_destroy(pool);
    return APR_SUCCESS;
}

apr_pool_t *sr_errand_pool(apr_pool_t *parent)
{
    apr_pool_t *pool = NULL;
    if (apr_pool_create_unmanaged(&pool) != APR_SUCCESS)
        abort();
    apr_pool_cleanup_register(parent, pool, destroy_pool, apr_pool_cleanup_null);
    return pool;
}

static void *run_errand(void *data)
{
    sr_errand *errand = data;
    sr_waits_govern(errand->policy);
    errand->error = errand->work(errand->baton, errand->pool);
    return NULL;
}

void sr_errand_start(sr_errand *errand, sr_errand_work *work, void *baton, apr_pool_t *pool)
{
    *errand = (sr_errand){.work = work, .baton = baton, .pool = pool, .policy = sr_waits_policy()};
    errand->is_away = !errand->policy.room &&
                      sr_thread_start(&errand->thread, "subremove-aside", run_errand, errand);
    if (!errand->is_away)
        errand->error = work(baton, pool);
}

sr_error *sr_errand_finish(sr_errand *errand, apr_pool_t *pool)
{
    if (errand->is_away)
        pthread_join(errand->thread, NULL);
    sr_error *error = sr_error_copy(errand->error, pool);
    *errand = (sr_errand){0};
    return error;
}
