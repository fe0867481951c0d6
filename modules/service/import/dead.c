#include "service/import/dead.h"

#include "base/wait.h"
#include "service/import/applying.h"

/* Longer than a sign of life can be held up by waiting for the writers' lock. */
static const apr_interval_time_t SILENCE_OF_THE_DEAD = SR_TOUCH_INTERVAL + apr_time_from_sec(5);
static const apr_interval_time_t LOOK_INTERVAL = apr_time_from_msec(100);

typedef struct suspect {
    sr_staged_import first_seen;
    sr_staged_import now;
} suspect;

static bool has_kept_silent(const suspect *import)
{
    return import->now.status == SR_STAGED_STAGING &&
           import->now.touched_at == import->first_seen.touched_at;
}

static sr_error *look_again(sr_db *db, void *baton, apr_pool_t *pool)
{
    suspect *import = baton;
    return sr_staged_import_load(&import->now, db, import->first_seen.id, pool);
}

static sr_error *give_up_if_silent(sr_db *db, void *baton, apr_pool_t *pool)
{
    suspect *import = baton;
    SR_TRY(look_again(db, import, pool));
    if (!has_kept_silent(import))
        return NULL;
    import->now.status = SR_STAGED_ABANDONED;
    return sr_staged_import_update(db, &import->now, SR_STAGED_STAGING, pool);
}

/* A time that is still to come is from another host's clock, and says nothing. */
static sr_error *watch(suspect *import, sr_store *store, apr_pool_t *pool)
{
    while (has_kept_silent(import)) {
        apr_interval_time_t silence = apr_time_now() - import->now.touched_at;
        if (silence >= SILENCE_OF_THE_DEAD)
            return sr_store_write(
                store,
                &(sr_write){.work = give_up_if_silent, .baton = import, .is_exclusive = true},
                pool);
        if (silence < 0 || sr_wait_sleep(LOOK_INTERVAL))
            return NULL;
        SR_TRY(sr_store_read(store, look_again, import, pool));
    }
    return NULL;
}

typedef struct search {
    const char *shop;
    apr_array_header_t *imports;
} search;

static sr_error *find_imports(sr_db *db, void *baton, apr_pool_t *pool)
{
    search *wanted = baton;
    return sr_staged_imports_of_shop(&wanted->imports, db, wanted->shop, pool);
}

sr_error *sr_clear_dead_imports(const sr_shop *shop, apr_pool_t *pool)
{
    search wanted = {.shop = shop->domain};
    SR_TRY(sr_store_read(shop->store, find_imports, &wanted, pool));
    for (int i = 0; i < wanted.imports->nelts; i++) {
        const sr_staged_import *found = &APR_ARRAY_IDX(wanted.imports, i, sr_staged_import);
        suspect import = {*found, *found};
        SR_TRY(watch(&import, shop->store, pool));
        if (import.now.status == SR_STAGED_ABANDONED)
            SR_TRY(sr_clear_import_away(shop->store, found->id, NULL, pool));
    }
    return NULL;
}
