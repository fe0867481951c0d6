/* A contract's skips are judged once the import's records are in, since a later one may use them
 * up or mend what an earlier one broke. */
#include "store/tables/skips.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "domain/order/skip_life.h"
#include "service/import/importer.h"
#include "service/skip_effect.h"

static sr_error *load(sr_stored_contract *stored, sr_skips *skips, sr_db *db, const char *shop,
                      int64_t id, apr_pool_t *pool)
{
    SR_TRY(sr_contract_load(stored, db, shop, id, pool));
    return sr_skips_decode(skips, stored->skips_text, pool);
}

static sr_error *save_if_changed(sr_db *db, const sr_stored_contract *stored, const sr_skips *skips,
                                 apr_pool_t *pool)
{
    if (strcmp(sr_skips_encode(skips, pool), stored->skips_text) == 0)
        return NULL;
    return sr_skips_save(db, stored, skips, apr_time_now(), pool);
}

sr_error *sr_import_attempt_for_skips(sr_importer *importer, const sr_attempt *attempt,
                                      const sr_attempt_news *news, apr_pool_t *pool)
{
    sr_stored_contract stored;
    sr_skips skips;
    SR_TRY(load(&stored, &skips, importer->db, importer->shop, attempt->contract_id, pool));
    const sr_document *document = stored.contract.document;
    skips.lines = sr_skips_after_attempt(skips.lines, document, attempt, news, pool);
    skips.undo_lines = sr_skips_after_attempt(skips.undo_lines, document, attempt, news, pool);
    skips.undo_id = news->succeeds ? "" : skips.undo_id;
    sr_import_await(importer, attempt->contract_id, SR_AWAITS_SKIP_REVIEW);
    return save_if_changed(importer->db, &stored, &skips, pool);
}

sr_error *sr_import_contract_for_skips(sr_importer *importer, const sr_predecessor *replaced,
                                       int64_t id, apr_pool_t *pool)
{
    sr_stored_contract stored;
    sr_skips skips;
    apr_array_header_t *attempts = NULL;
    if (!replaced->head.has_skips)
        return NULL;
    SR_TRY(load(&stored, &skips, importer->db, importer->shop, id, pool));
    SR_TRY(sr_attempts_load(&attempts, importer->db, importer->shop, id, pool));
    if (replaced->contract)
        skips.lines =
            sr_skips_after_push(skips.lines, replaced->contract, &stored.contract, attempts, pool);
    skips.undo_id = "";
    sr_import_await(importer, id, SR_AWAITS_SKIP_REVIEW);
    return save_if_changed(importer->db, &stored, &skips, pool);
}

static sr_error *advance_revision(sr_db *db, const sr_stored_contract *stored, apr_pool_t *pool)
{
    return sr_contract_save_state(&(bool){false}, db, stored, stored->contract.state.updated_at,
                                  stored->state_text, pool);
}

/* The command and a large import know nothing of httpd's directives. */
static sr_error *end_skips(sr_db *db, const sr_call *importing, const sr_skip_effect *effect,
                           apr_pool_t *pool)
{
    sr_call call = importing ? *importing : (sr_call){0};
    sr_shop shop = {.domain = effect->stored->shop, .has_mail = effect->skips.has_mail};
    if (!call.shop || !call.shop->backend)
        call.shop = &shop;
    sr_events events = sr_events_make(&call, pool);
    SR_TRY(advance_revision(db, effect->stored, pool));
    SR_TRY(sr_skip_effect_conclude(&events, db, *effect, NULL));
    return sr_events_write(db, &events, pool);
}

static void warn(sr_import *import, const sr_stored_contract *stored, const char *concern,
                 apr_pool_t *pool)
{
    sr_warning_add(import, SR_WARN_SKIPS,
                   apr_psprintf(pool, "contract %" APR_INT64_T_FMT ": %s",
                                stored->contract.document->id, concern));
}

sr_error *sr_import_review_skips(sr_import *import, sr_db *db, const char *shop, int64_t id,
                                 apr_pool_t *pool)
{
    sr_stored_contract stored;
    sr_skip_effect effect;
    sr_order order;
    SR_TRY(sr_order_load(&order, &stored, db, shop, id, pool));
    SR_TRY(sr_skip_effect_of(&effect, &stored, &stored.contract, NULL, pool));
    if (!effect.stored)
        return NULL;
    effect.order = &order;
    if (sr_skips_outlive_period(effect.review.standing, stored.contract.document, &order))
        warn(import, &stored,
             "its billing date has moved by a whole period with no successful attempt, so its "
             "skip still stands; if that order was charged, push its attempt",
             pool);
    for (int i = 0; i < effect.review.ended->nelts; i++) {
        const sr_ended_skip *ended = &APR_ARRAY_IDX(effect.review.ended, i, sr_ended_skip);
        warn(import, &stored,
             apr_psprintf(pool,
                          "the skip of \"%s\" (%s) now breaks the shop's rules, and has ended (%s)",
                          sr_text_excerpt(ended->skip.title, pool), ended->skip.line_id,
                          sr_code_name(ended->cause->code)),
             pool);
    }
    return sr_ends_skips(&effect) ? end_skips(db, import->call, &effect, pool) : NULL;
}

typedef struct rules_change {
    sr_importer *importer;
    int64_t count;
} rules_change;

static sr_error *await_review(sr_db *db, const sr_skips_record *record, void *baton,
                              apr_pool_t *iterpool)
{
    (void)db;
    (void)iterpool;
    rules_change *change = baton;
    change->count++;
    sr_import_await(change->importer, record->contract_id, SR_AWAITS_SKIP_REVIEW);
    return NULL;
}

sr_error *sr_import_rules_for_skips(sr_importer *importer, const sr_rules *rules, apr_pool_t *pool)
{
    rules_change change = {importer, 0};
    SR_TRY(sr_skips_each(importer->db, importer->shop, await_review, &change, pool));
    if (change.count > 0 && !rules->allows_skips)
        sr_import_warn(importer, SR_WARN_SKIPS, pool,
                       "settings.skips is off, but skips still stand on %" APR_INT64_T_FMT
                       " of the contracts; go on charging those from next-order",
                       change.count);
    return NULL;
}

/* The titles in a record are only for its reader. */
static const apr_array_header_t *completed(const apr_array_header_t *skips,
                                           const sr_contract *contract, apr_pool_t *pool)
{
    apr_array_header_t *lines = apr_array_copy(pool, skips);
    for (int i = 0; i < lines->nelts; i++) {
        sr_skip *skip = &APR_ARRAY_IDX(lines, i, sr_skip);
        int line = sr_contract_find_line(contract, skip->line_id);
        if (line == SR_UNKNOWN)
            continue;
        skip->title = contract->document->lines[line].title;
        skip->variant_title = contract->document->lines[line].variant_title;
    }
    return lines;
}

sr_error *sr_import_skips(sr_importer *importer, const sr_skips_record *record, apr_pool_t *pool)
{
    sr_stored_contract stored;
    sr_skips present;
    apr_time_t stored_at = 0;
    SR_TRY(sr_contract_load(&stored, importer->db, importer->shop, record->contract_id, pool));
    SR_TRY(sr_skips_updated_at(&stored_at, importer->db, &stored, pool));
    sr_skips skips = record->skips;
    skips.lines = completed(skips.lines, &stored.contract, pool);
    /* A record is how damaged skips are mended. */
    bool is_news = sr_skips_decode(&present, stored.skips_text, pool) != NULL;
    present.undo_id = "";
    is_news =
        is_news || strcmp(sr_skips_encode(&present, pool), sr_skips_encode(&skips, pool)) != 0;
    const sr_error *refusal =
        sr_plan_skips(&stored.contract, stored.rules, skips.lines, pool)->refusal;
    bool is_late = is_news && record->updated_at < stored_at && !importer->import->is_forced;
    if (refusal || is_late) {
        sr_remark(&importer->import->skipped,
                  apr_psprintf(
                      pool, "the skips of contract %" APR_INT64_T_FMT ": %s", record->contract_id,
                      is_late ? apr_pstrcat(pool, "they changed here at ",
                                            sr_precise_time_text(stored_at, pool),
                                            ", which is after the record's updatedAt", NULL)
                              : refusal->message));
        return NULL;
    }
    importer->import->imported[SR_RECORD_SKIPS]++;
    if (skips.lines->nelts > 0 && !stored.rules->allows_skips)
        warn(importer->import, &stored,
             "it has a skip, but settings.skips is off; charge it from next-order", pool);
    if (!sr_import_writes(importer, record->contract_id, is_news))
        return NULL;
    SR_TRY(advance_revision(importer->db, &stored, pool));
    return sr_skips_save(importer->db, &stored, &skips,
                         record->updated_at ? record->updated_at : apr_time_now(), pool);
}
