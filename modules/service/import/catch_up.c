#include "service/import/catch_up.h"

#include "base/log.h"
#include "base/time/timestamp.h"
#include "base/wait.h"
#include "service/import/applying.h"

static const apr_interval_time_t SNAPSHOT_PATIENCE = apr_time_from_sec(8);
static const apr_interval_time_t SNAPSHOT_PAUSE = apr_time_from_msec(100);
/* Helping an import that is alive does no harm, and giving one up does. */
static const apr_interval_time_t SILENCE_BEFORE_HELP = apr_time_from_sec(2);
static const apr_interval_time_t SILENCE_BEFORE_CLEARING = apr_time_from_sec(300);

typedef struct search {
    int64_t import_id;
    const char *shop;
    sr_staged_scope scope;
    int64_t id;
    sr_rows contracts;
    sr_db_work *work;
    void *baton;
} search;

static sr_error *find_contracts(sr_db *db, void *baton, apr_pool_t *pool)
{
    search *wanted = baton;
    return sr_staged_contracts_find(&wanted->contracts, db, wanted->import_id, wanted->shop,
                                    wanted->scope, wanted->id, pool);
}

static sr_error *catch_up(const sr_shop *shop, sr_staged_scope scope, int64_t id, apr_pool_t *pool)
{
    search wanted = {.shop = shop->domain, .scope = scope, .id = id};
    SR_TRY(sr_store_committed_import(&wanted.import_id, shop->store, pool));
    if (wanted.import_id)
        SR_TRY(sr_store_read(shop->store, find_contracts, &wanted, pool));
    for (int i = 0; i < wanted.contracts.count; i++)
        SR_TRY(sr_apply_contract_records(shop->store, wanted.import_id, shop->domain,
                                         sr_row(&wanted.contracts, i)[0].number, pool));
    return NULL;
}

sr_error *sr_catch_up_contract(const sr_shop *shop, int64_t contract_id, apr_pool_t *pool)
{
    return catch_up(shop, SR_OF_CONTRACT, contract_id, pool);
}

sr_error *sr_catch_up_customer(const sr_shop *shop, int64_t customer_id, apr_pool_t *pool)
{
    return catch_up(shop, SR_OF_CUSTOMER, customer_id, pool);
}

sr_error *sr_catch_up_groups(const sr_shop *shop, apr_pool_t *pool)
{
    return catch_up(shop, SR_OF_CONTRACT, 0, pool);
}

static sr_error *work_if_whole(sr_db *db, void *baton, apr_pool_t *pool)
{
    search *wanted = baton;
    wanted->contracts.count = 0;
    SR_TRY(sr_committed_import(&wanted->import_id, db, pool));
    if (wanted->import_id)
        SR_TRY(find_contracts(db, wanted, pool));
    return wanted->contracts.count == 0 && wanted->work ? wanted->work(db, wanted->baton, pool)
                                                        : NULL;
}

static sr_error *still_applying(apr_pool_t *pool)
{
    return sr_fail(pool, SR_STORE_UNAVAILABLE,
                   "A large import of this shop is being applied; try again shortly.");
}

static sr_error *retry_snapshot(sr_store *store, search *wanted, apr_pool_t *pool)
{
    apr_time_t deadline = sr_monotonic_now() + SNAPSHOT_PATIENCE;
    while (wanted->contracts.count > 0) {
        if (sr_monotonic_now() >= deadline || sr_wait_sleep(SNAPSHOT_PAUSE))
            return still_applying(pool);
        SR_TRY(sr_store_snapshot(store, work_if_whole, wanted, pool));
    }
    return NULL;
}

static sr_error *snapshot_when_whole(sr_store *store, search wanted, apr_pool_t *pool)
{
    SR_TRY(sr_store_snapshot(store, work_if_whole, &wanted, pool));
    if (wanted.contracts.count == 0)
        return NULL;
    if (sr_wait_begin(wanted.import_id))
        return still_applying(pool);
    sr_error *error = retry_snapshot(store, &wanted, pool);
    sr_wait_end();
    return error;
}

sr_error *sr_snapshot_of_shop(sr_store *store, const char *shop, sr_db_work *work, void *baton,
                              apr_pool_t *pool)
{
    search wanted = {.shop = shop, .scope = SR_OF_SHOP, .work = work, .baton = baton};
    return snapshot_when_whole(store, wanted, pool);
}

sr_error *sr_wait_for_import(sr_store *store, const char *shop, apr_pool_t *pool)
{
    search wanted = {.shop = shop, .scope = SR_OF_SHOP, .id = SR_OF_PUSH_TIMES};
    int64_t id = 0;
    SR_TRY(sr_store_committed_import(&id, store, pool));
    return id ? snapshot_when_whole(store, wanted, pool) : NULL;
}

sr_error *sr_finish_import(sr_store *store, apr_pool_t *pool)
{
    int64_t id = 0;
    SR_TRY(sr_store_committed_import(&id, store, pool));
    return id ? sr_apply_all_records(&(sr_applying){0}, store, id, pool) : NULL;
}

static sr_error *list_imports(sr_db *db, void *imports, apr_pool_t *pool)
{
    return sr_staged_imports_list(imports, db, pool);
}

sr_error *sr_recover_imports(sr_store *store, const atomic_bool *must_stop, apr_pool_t *pool)
{
    apr_array_header_t *imports = NULL;
    /* Whoever next needs the database will say that it is away. */
    if (sr_store_read(store, list_imports, &imports, pool))
        return NULL;
    for (int i = 0; i < imports->nelts; i++) {
        const sr_staged_import *import = &APR_ARRAY_IDX(imports, i, sr_staged_import);
        apr_interval_time_t silence = apr_time_now() - import->touched_at;
        if (import->status == SR_STAGED_COMMITTED && silence > SILENCE_BEFORE_HELP) {
            sr_log(SR_LOG_INFO, "finishing an import that was interrupted");
            SR_TRY(sr_apply_all_records(&(sr_applying){.must_stop = must_stop}, store, import->id,
                                        pool));
        } else if (silence > SILENCE_BEFORE_CLEARING) {
            SR_TRY(sr_clear_import_away(store, import->id, must_stop, pool));
        }
    }
    return NULL;
}
