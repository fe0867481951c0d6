#include "store/tables/skips.h"

#include "statements.h"

/* A row's time is its stamp. */
static apr_time_t next_time(const sr_stored_contract *loaded, apr_time_t now)
{
    return now == loaded->skips_stamp ? now + 1 : now;
}

static sr_error *put(sr_db *db, int64_t row, apr_time_t time, const char *text, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_SKIPS_PUT, SR_ARGS(SR_INT(row), SR_INT(time), SR_TEXT(text)),
                     pool);
}

sr_error *sr_skips_save(sr_db *db, const sr_stored_contract *loaded, const sr_skips *skips,
                        apr_time_t now, apr_pool_t *pool)
{
    const char *text = sr_skips_encode(skips, pool);
    apr_time_t time = next_time(loaded, now);
    SR_TRY(sr_db_run(NULL, db, SQL_CONTRACT_STAMP_SKIPS,
                     SR_ARGS(SR_INT(loaded->row), SR_INT(*text ? time : 0)), pool));
    return put(db, loaded->row, time, text, pool);
}

sr_error *sr_skips_save_if_open(bool *is_stale, sr_db *db, const sr_stored_contract *loaded,
                                const char *text, apr_time_t now, apr_pool_t *pool)
{
    bool has_changed = false;
    apr_time_t time = next_time(loaded, now);
    SR_TRY(sr_db_run_likely(
        &has_changed, db, SQL_CONTRACT_ADVANCE_SKIPS,
        SR_ARGS(SR_INT(loaded->row), SR_INT(*text ? time : 0), SR_INT(loaded->revision.current + 1),
                SR_INT(loaded->pricing_epoch), SR_INT(loaded->revision.written),
                SR_INT(loaded->skips_stamp), SR_INT(loaded->last_paid_id), SR_INT(apr_time_now())),
        pool));
    *is_stale = !has_changed;
    return has_changed ? put(db, loaded->row, time, text, pool) : NULL;
}

sr_error *sr_skips_updated_at(apr_time_t *updated_at, sr_db *db, const sr_stored_contract *loaded,
                              apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_SKIPS_UPDATED_AT, SR_ARGS(SR_INT(loaded->row)), pool));
    *updated_at = row ? row[0].number : 0;
    return NULL;
}

typedef struct skips_walk {
    sr_skips_visitor *visit;
    void *baton;
} skips_walk;

static sr_error *visit_row(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool)
{
    const skips_walk *walk = baton;
    sr_skips_record record = {.contract_id = row[0].number, .updated_at = row[1].number};
    SR_TRY(sr_skips_decode(&record.skips, row[2].text, iterpool));
    return record.skips.lines->nelts > 0 ? walk->visit(db, &record, walk->baton, iterpool) : NULL;
}

sr_error *sr_skips_each(sr_db *db, const char *shop, sr_skips_visitor *visit, void *baton,
                        apr_pool_t *pool)
{
    bool has_any = false;
    SR_TRY(sr_db_finds_row(&has_any, db, SQL_SKIPS_ANY, SR_NO_ARGS, pool));
    return has_any ? sr_db_walk(db, SQL_SKIPS_AFTER, shop, "", visit_row,
                                &(skips_walk){visit, baton}, pool)
                   : NULL;
}
