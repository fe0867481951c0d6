#include "service/import/large.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "service/change.h"
#include "service/import/applying.h"
#include "service/import/importer.h"
#include "service/import/sieve.h"
#include "store/tables/rewrites.h"
#include "store/tables/shops.h"

enum {
    MAX_SMALL_BYTES = 128 * 1024,
    /* What the commit itself has a chance to apply. */
    FEW_RECORDS = 2500,
    FEW_BYTES = 16 << 20
};

typedef struct large_import {
    const sr_import *import;
    sr_staging staging;
    sr_sieve sieve;
    sr_answer *answer;
    bool is_behind;     /* too much has been written since the sieve last looked */
    int64_t earlier_id; /* of an import that must be applied first */
} large_import;

bool sr_import_is_large(const sr_import *import)
{
    int64_t size = 0;
    for (int i = 0; i < import->source_count; i++)
        size += sr_scanner_size(import->sources[i].scanner);
    return size > MAX_SMALL_BYTES;
}

sr_error *sr_import_staged_shops(sr_import *import, const sr_staging *staging, sr_db *db,
                                 apr_pool_t *pool)
{
    sr_import_tally tally = {.pool = pool};
    sr_importer importer = {.import = import, .tally = &tally, .db = db, .pool = pool};
    apr_array_header_t *shops = NULL;
    SR_TRY(sr_shop_list(&shops, staging->scratch, pool));
    for (int i = 0; i < shops->nelts; i++) {
        SR_TRY(sr_shop_ensure(db, APR_ARRAY_IDX(shops, i, const char *), pool));
        SR_TRY(sr_rewrite_note(db, APR_ARRAY_IDX(shops, i, const char *), SR_WHOLE_SHOP, pool));
    }
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < staging->rules->nelts; i++) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_apply_staged_rules(&importer, &APR_ARRAY_IDX(staging->rules, i, sr_staged_rules),
                                     iterpool));
    }
    return sr_import_settle_awaited(import, &tally, db, pool);
}

/* Then no list has to wait for a push that mostly repeats what is stored. */
static bool is_applied_at_once(const large_import *work)
{
    return work->sieve.omissions.count > 0 && work->staging.staged_count <= FEW_RECORDS &&
           work->staging.staged_bytes <= FEW_BYTES;
}

static sr_error *commit(sr_db *db, void *baton, apr_pool_t *pool)
{
    large_import *work = baton;
    const sr_call *call = work->import->call;
    SR_TRY(sr_committed_import(&work->earlier_id, db, pool));
    if (call && !work->earlier_id)
        SR_TRY(sr_replay_find(work->answer, db, call, pool));
    if (work->earlier_id || work->answer->is_replay)
        return NULL;
    SR_TRY(sr_sieve_catch_up_briefly(&work->is_behind, &work->sieve, db, pool));
    if (work->is_behind)
        return NULL;
    sr_import import = *work->import;
    SR_TRY(sr_import_report_read(&import, sr_import_report(work->import, pool)->data, pool));
    SR_TRY(sr_import_staged_shops(&import, &work->staging, db, pool));
    if (call && call->if_match) {
        sr_contract_head head;
        SR_TRY(sr_contract_head_load(&head, db, call->shop->domain, work->staging.last_contract_id,
                                     pool));
        SR_TRY(sr_import_check_if_match(call, &head, pool));
    }
    SR_TRY(sr_omissions_stage_report(&work->sieve.omissions, &import, pool));
    SR_TRY(sr_staging_write_rest(&work->staging, db, pool));
    sr_staged_import row = work->staging.row;
    row.status = SR_STAGED_COMMITTED;
    row.touched_at = apr_time_now();
    row.report = sr_import_report(&import, pool)->data;
    SR_TRY(sr_staged_import_update(db, &row, SR_STAGED_STAGING, pool));
    return is_applied_at_once(work) ? sr_apply_at_once(db, row.id, pool) : NULL;
}

static sr_error *commit_in_turn(large_import *work, apr_pool_t *pool)
{
    sr_staging *staging = &work->staging;
    SR_TRY(sr_staging_flush(staging, pool));
    SR_TRY(sr_staged_records_analyze(staging->store, pool));
    while (sr_monotonic_now() < staging->added_at + SR_LEAST_STAGING_TIME)
        apr_sleep(SR_LEAST_STAGING_TIME / 10);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (;;) {
        sr_write write = {.work = commit, .baton = work, .is_exclusive = true};
        apr_pool_clear(iterpool);
        SR_TRY(sr_sieve_catch_up(&work->sieve, iterpool));
        if (staging->batch->nelts > 0)
            SR_TRY(sr_staging_flush(staging, iterpool));
        work->is_behind = false;
        SR_TRY(sr_store_write(staging->store, &write, iterpool));
        if (!work->earlier_id && !work->is_behind)
            return NULL;
        if (work->earlier_id)
            SR_TRY(sr_apply_all_records(&(sr_applying){.next_in_line = staging}, staging->store,
                                        work->earlier_id, iterpool));
    }
}

/* A key's answer must be kept. */
static bool writes_nothing(const large_import *work)
{
    const sr_call *call = work->import->call;
    return work->staging.staged_count == 0 && work->sieve.omissions.push_time_count == 0 &&
           !work->sieve.changes_rules && !(call && call->idempotency_key);
}

static sr_error *apply(large_import *work, sr_import *import, apr_pool_t *pool)
{
    const sr_staging *staging = &work->staging;
    sr_applying applying = {.show_progress = import->show_applying,
                            .record_count = staging->record_count};
    sr_error *cause = sr_apply_all_records(&applying, staging->store, staging->row.id, pool);
    if (cause || !applying.report) {
        sr_error *error =
            sr_fail(pool, SR_STORE_UNAVAILABLE,
                    "The import is stored, and takes effect in full, but the database "
                    "failed before its report was ready.");
        error->cause =
            apr_pstrcat(pool, error->message, " ", cause ? sr_error_detail(cause) : "", NULL);
        return error;
    }
    SR_TRY(sr_import_report_read(import, applying.report, pool));
    *work->answer = sr_import_answer(import, pool);
    return NULL;
}

sr_error *sr_import_large(sr_answer *answer, sr_import *import, sr_store *store, apr_pool_t *pool)
{
    large_import work = {.import = import, .answer = answer};
    *answer = (sr_answer){0};
    SR_TRY(sr_staging_start(&work.staging, import, store, pool));
    SR_TRY(sr_sieve_start(&work.sieve, import, &work.staging, pool));
    sr_error *error = sr_import_sources(import, &work.staging, work.staging.scratch, pool);
    if (!error)
        error = sr_sieve_finish(&work.sieve, pool);
    if (!error && writes_nothing(&work)) {
        SR_TRY(sr_omissions_report(&work.sieve.omissions, import, pool));
        *answer = sr_import_answer(import, pool);
        return NULL;
    }
    if (!error)
        error = commit_in_turn(&work, pool);
    /* Past its commit, it is too late to be turned away. */
    sr_wait_insist(work.staging.row.id + 1);
    if (!error && !answer->is_replay)
        error = apply(&work, import, pool);
    sr_wait_relent();
    /* If this fails, sr_recover_imports() does it later. */
    if (work.staging.added_at)
        sr_clear_import_away(store, work.staging.row.id, NULL, pool);
    return error;
}
