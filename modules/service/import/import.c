#include "service/import/import.h"

#include "service/access.h"
#include "service/change.h"
#include "service/import/catch_up.h"
#include "service/import/dry_run.h"
#include "service/import/importer.h"
#include "service/import/large.h"
#include "store/tables/feed.h"
#include "store/tables/shops.h"

static sr_error *list_shops(sr_db *db, void *shops, apr_pool_t *pool)
{
    return sr_shop_list(shops, db, pool);
}

static sr_error *read_position(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_import *import = baton;
    return sr_feed_position(&import->position, db, import->shop, import->changes_through, pool);
}

static sr_error *find_position(sr_import *import, sr_store *store, apr_pool_t *pool)
{
    import->position = SR_NO_POSITION;
    if (!import->changes_through)
        return NULL;
    if (!import->shop)
        return sr_fail(pool, SR_INVALID_PARAMETER, "--changes-through needs --shop");
    if (import->is_forced)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "force and changesThrough cannot be used together: force discards every "
                       "edit that was made here.");
    return sr_store_read(store, read_position, import, pool);
}

/* Behind a large import. A request waits for it a while, and a command helps to apply it. */
static sr_error *await_turn(const sr_import *import, sr_store *store, apr_pool_t *pool)
{
    return import->call ? sr_wait_for_import(store, import->shop, pool)
                        : sr_finish_import(store, pool);
}

static sr_error *write_records(sr_db *db, void *import, apr_pool_t *pool)
{
    return sr_import_sources(import, NULL, db, pool);
}

static sr_error *write_and_report(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    SR_TRY(write_records(db, decision->request, pool));
    decision->answer = sr_import_answer(decision->request, pool);
    return NULL;
}

static sr_error *import_small(sr_answer *answer, sr_import *import, sr_store *store,
                              apr_pool_t *pool)
{
    sr_write write = {.work = write_records, .baton = import, .is_exclusive = true};
    sr_change change = {
        .decide = write_and_report, .is_exclusive = true, .writes_as_it_decides = true};
    for (;;) {
        import->was_overtaken = false;
        sr_error *error = import->call ? sr_change_run(answer, import->call, &change, import, pool)
                                       : sr_store_write(store, &write, pool);
        if (!import->was_overtaken)
            return error;
        SR_TRY(await_turn(import, store, pool));
    }
}

static sr_error *import_files(sr_import *import, sr_store *store, apr_pool_t *pool)
{
    sr_answer unused = {0};
    if (import->is_dry_run)
        return sr_import_dry_run(import, store, pool);
    SR_TRY(sr_recover_imports(store, NULL, pool));
    return sr_import_is_large(import) ? sr_import_large(&unused, import, store, pool)
                                      : import_small(&unused, import, store, pool);
}

sr_error *sr_import_files(sr_import *import, sr_store *store, apr_pool_t *pool)
{
    apr_array_header_t *earlier = NULL;
    import->shops = apr_array_make(pool, 1, sizeof(const char *));
    SR_TRY(find_position(import, store, pool));
    SR_TRY(await_turn(import, store, pool));
    SR_TRY(sr_store_read(store, list_shops, (void *)&earlier, pool));
    SR_TRY(import_files(import, store, pool));
    sr_warn_of_new_shops(import, earlier, pool);
    return NULL;
}

sr_error *sr_import_upload(sr_answer *answer, const sr_call *call, sr_import *import,
                           apr_pool_t *pool)
{
    sr_store *store = call->shop->store;
    import->shop = call->shop->domain;
    import->call = call;
    import->is_dry_run = call->is_dry_run;
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(find_position(import, store, pool));
    SR_TRY(await_turn(import, store, pool));
    if (import->is_dry_run) {
        SR_TRY(sr_import_dry_run(import, store, pool));
        *answer = sr_import_answer(import, pool);
        return NULL;
    }
    if (!sr_import_is_large(import))
        return import_small(answer, import, store, pool);
    SR_TRY(sr_replay_look_up(answer, call, pool));
    return answer->is_replay ? NULL : sr_import_large(answer, import, store, pool);
}
