#include "service/import/rehearsal.h"

#include "service/import/applying.h"
#include "service/import/importer.h"
#include "store/codec/packing.h"
#include "store/tables/shops.h"

enum {
    MAX_AWAITING = 1000
};

typedef struct rehearsing {
    const sr_staging *staging;
    const sr_import *as_read;
    sr_import import;
    bool has_news;
    sr_import_tally tally;
    sr_importer importer;
} rehearsing;

/* The scratch database has each shop's rules with the import's merged in. */
static sr_error *compare_rules(rehearsing *work, sr_db *db, apr_pool_t *pool)
{
    apr_array_header_t *shops = NULL;
    SR_TRY(sr_shop_list(&shops, work->staging->scratch, pool));
    for (int i = 0; i < shops->nelts && !work->has_news; i++) {
        const char *shop = APR_ARRAY_IDX(shops, i, const char *);
        json_t *merged = NULL;
        json_t *stored = NULL;
        SR_TRY(sr_shop_rules_json(&merged, work->staging->scratch, shop, pool));
        sr_error *error = sr_shop_rules_json(&stored, db, shop, pool);
        if (error && error->code == SR_STORE_UNAVAILABLE)
            return error;
        work->has_news =
            error || strcmp(sr_json_dump(merged, pool), sr_json_dump(stored, pool)) != 0;
    }
    return NULL;
}

static sr_error *settle_awaited(rehearsing *work)
{
    SR_TRY(
        sr_import_settle_awaited(&work->import, &work->tally, work->importer.db, work->tally.pool));
    work->tally.awaiting = NULL;
    apr_pool_clear(work->tally.pool);
    return NULL;
}

static sr_error *judge_record(bool *goes_on, sr_staged_record *record, void *baton,
                              apr_pool_t *iterpool)
{
    rehearsing *work = baton;
    char *body = NULL;
    SR_TRY(sr_unpack(&body, work->staging->scratch, &record->packed, iterpool));
    record->body = body;
    work->importer.shop = record->shop;
    SR_TRY(sr_apply_record(&work->importer, record, iterpool));
    *goes_on = !work->has_news;
    bool is_due = work->tally.awaiting && work->tally.awaiting->nelts >= MAX_AWAITING;
    return is_due ? settle_awaited(work) : NULL;
}

static sr_error *judge_all(sr_db *db, void *baton, apr_pool_t *pool)
{
    rehearsing *work = baton;
    int64_t earlier_id = 0;
    SR_TRY(sr_committed_import(&earlier_id, db, pool));
    work->has_news = earlier_id != 0;
    SR_TRY(compare_rules(work, db, pool));
    if (work->has_news)
        return NULL;
    work->import = *work->as_read;
    SR_TRY(sr_import_report_read(&work->import, sr_import_report(work->as_read, pool)->data, pool));
    work->tally = (sr_import_tally){0};
    apr_pool_create(&work->tally.pool, pool);
    work->importer = (sr_importer){.import = &work->import,
                                   .tally = &work->tally,
                                   .has_news = &work->has_news,
                                   .db = db,
                                   .pool = pool};
    SR_TRY(sr_scratch_records_each(work->staging->scratch, work->staging->row.id, NULL,
                                   judge_record, work, pool));
    return settle_awaited(work);
}

sr_error *sr_import_rehearse(bool *is_done, sr_import *import, const sr_staging *staging,
                             apr_pool_t *pool)
{
    rehearsing work = {.staging = staging, .as_read = import};
    SR_TRY(sr_store_snapshot(staging->store, judge_all, &work, pool));
    *is_done = !work.has_news;
    if (*is_done)
        *import = work.import;
    return NULL;
}
