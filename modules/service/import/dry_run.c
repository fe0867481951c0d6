#include "service/import/dry_run.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "service/import/applying.h"
#include "service/import/large.h"
#include "store/codec/packing.h"
#include "store/tables/shops.h"

/* A large one goes in batches, as it would. Records of different contracts do not bear on each
 * other, so a batch needs nothing of the earlier ones but the rules. */
typedef struct trial {
    sr_import *import;
    sr_staging staging;
    sr_db_work *step;
    bool has_succeeded;
    const char *shop; /* with the id, where the next batch begins; NULL after the last */
    int64_t contract_id;
    int64_t done_count;
    /* The rest is for one batch. */
    sr_importer importer;
    apr_time_t started_at;
} trial;

static sr_error *try_and_fail(sr_db *db, void *baton, apr_pool_t *pool)
{
    trial *work = baton;
    SR_TRY(work->step(db, work, pool));
    work->has_succeeded = true;
    return sr_fail(pool, SR_INVALID_BODY, "a dry run is rolled back");
}

static sr_error *try_step(trial *work, sr_db_work *step, sr_store *store, apr_pool_t *pool)
{
    sr_write write = {.work = try_and_fail, .baton = work, .is_exclusive = true};
    work->step = step;
    work->has_succeeded = false;
    sr_error *error = sr_store_write(store, &write, pool);
    return work->has_succeeded ? NULL : error;
}

static sr_error *try_small(sr_db *db, void *baton, apr_pool_t *pool)
{
    return sr_import_sources(((trial *)baton)->import, NULL, db, pool);
}

static sr_error *try_rules(sr_db *db, void *baton, apr_pool_t *pool)
{
    trial *work = baton;
    return sr_import_staged_shops(work->import, &work->staging, db, pool);
}

/* The scratch database has each shop's rules with the import's merged in. */
static sr_error *enter_shop(trial *work, const char *shop, apr_pool_t *pool)
{
    json_t *rules = NULL;
    work->importer.shop = apr_pstrdup(work->importer.pool, shop);
    if (work->staging.rules->nelts == 0)
        return sr_shop_ensure(work->importer.db, shop, pool);
    SR_TRY(sr_shop_rules_json(&rules, work->staging.scratch, shop, pool));
    return sr_shop_save(work->importer.db, shop, rules, false, pool);
}

static sr_error *try_record(bool *goes_on, sr_staged_record *record, void *baton,
                            apr_pool_t *iterpool)
{
    trial *work = baton;
    char *body = NULL;
    bool is_same_shop = sr_text_equal(work->importer.shop, record->shop);
    *goes_on = !work->importer.shop || (is_same_shop && record->contract_id == work->contract_id) ||
               sr_monotonic_now() - work->started_at < SR_BATCH_TIME;
    work->contract_id = record->contract_id;
    if (!*goes_on) {
        work->shop = apr_pstrdup(work->importer.pool, record->shop);
        return NULL;
    }
    if (!is_same_shop)
        SR_TRY(enter_shop(work, record->shop, iterpool));
    SR_TRY(sr_unpack(&body, work->staging.scratch, &record->packed, iterpool));
    record->body = body;
    work->done_count++;
    return sr_apply_record(&work->importer, record, iterpool);
}

static sr_error *try_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    trial *work = baton;
    sr_import_tally tally = {.pool = pool};
    sr_staged_record first = {.shop = work->shop, .contract_id = work->contract_id};
    work->importer = (sr_importer){.import = work->import, .tally = &tally, .db = db, .pool = pool};
    work->started_at = sr_monotonic_now();
    work->shop = NULL;
    SR_TRY(sr_scratch_records_each(work->staging.scratch, work->staging.row.id, first, try_record,
                                   work, pool));
    SR_TRY(tally.mismatch);
    return sr_import_settle_awaited(work->import, &tally, db, pool);
}

static sr_error *try_large(trial *work, sr_store *store, apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    SR_TRY(sr_staging_start(&work->staging, work->import, store, pool));
    SR_TRY(sr_import_sources(work->import, &work->staging, work->staging.scratch, pool));
    SR_TRY(try_step(work, try_rules, store, pool));
    for (work->shop = ""; work->shop; apr_sleep(SR_BATCH_PAUSE)) {
        work->shop = apr_pstrdup(pool, work->shop);
        apr_pool_clear(iterpool);
        SR_TRY(try_step(work, try_batch, store, iterpool));
        if (work->import->show_applying)
            work->import->show_applying(work->done_count, work->staging.record_count);
    }
    return NULL;
}

sr_error *sr_import_dry_run(sr_import *import, sr_store *store, apr_pool_t *pool)
{
    trial work = {.import = import};
    return sr_import_is_large(import) ? try_large(&work, store, pool)
                                      : try_step(&work, try_small, store, pool);
}
