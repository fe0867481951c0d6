#include <apr_strings.h>

#include "backends/database/changes.h"
#include "domain/pricing/totals_text.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/restoration.h"
#include "store/codec/codec.h"
#include "store/tables/contracts.h"

typedef struct undoing {
    const char *removal_id;
    sr_undo_point point;
    sr_stored_contract stored;
    sr_contract restored;
} undoing;

static sr_error *decide_undo(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    undoing *undo = decision->request;
    const sr_shop *shop = decision->call->shop;
    const sr_contract *contract = &undo->stored.contract;
    apr_time_t now = decision->events.now;
    SR_TRY(sr_undo_point_load(&undo->point, db, shop->domain, undo->removal_id, pool));
    SR_TRY(sr_contract_load(&undo->stored, db, shop->domain, undo->point.contract_id, pool));
    SR_TRY(sr_check_owner(decision->call, contract->document->customer_id, pool));
    SR_TRY(sr_call_check_revision(decision->call, undo->stored.revision, pool));
    SR_TRY(sr_undo_check(&undo->point, contract, undo->stored.revision.written, shop->undo_window,
                         now, pool));
    /* From a time when the shop was set up to live elsewhere. */
    if (!*undo->point.state_before)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE, "This removal was not made in the database.");
    sr_state before;
    SR_TRY(sr_state_decode(&before, contract->document, apr_pstrdup(pool, undo->point.state_before),
                           pool));
    undo->restored = sr_undo_apply(contract, before, now);

    int64_t revision = undo->stored.revision.current;
    const sr_rules *rules = undo->stored.rules;
    decision->answer = decision->call->is_dry_run
                           ? sr_undo_preview(contract, &undo->restored, rules, revision, pool)
                           : sr_restoration_answer(&undo->restored, rules, revision + 1, pool);
    decision->needs_applying = true;
    return NULL;
}

static sr_restoration restoration_of(const undoing *undo, const sr_snapshot *snapshot,
                                     apr_pool_t *pool)
{
    const sr_document *document = undo->restored.document;
    const sr_state *undone = &undo->stored.contract.state;
    bool *is_back = apr_palloc(pool, sizeof(bool) * (size_t)document->line_count);
    sr_restoration restoration = {undo->removal_id,
                                  undo->point.mail_count,
                                  undo->stored.rules,
                                  &undo->restored,
                                  snapshot,
                                  is_back,
                                  NULL,
                                  sr_totals_text(&undo->stored.contract, undo->stored.rules, pool)};
    for (int i = 0; i < document->line_count; i++)
        is_back[i] = undone->line_is_removed[i] && !undo->restored.state.line_is_removed[i];
    for (int i = 0; i < document->discount_count; i++) {
        if (undone->discounts[i].is_dropped_by_name &&
            !undo->restored.state.discounts[i].is_dropped)
            restoration.discount_id = document->discounts[i].id;
    }
    return restoration;
}

static sr_error *apply_undo(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const undoing *undo = decision->request;
    const sr_state *state = &undo->restored.state;
    sr_snapshot snapshot = {.contract_id = undo->point.contract_id,
                            .state = sr_state_encode(undo->restored.document, state, pool)};
    SR_TRY(sr_contract_save_state(&decision->is_stale, db, &undo->stored, state->updated_at,
                                  snapshot.state, pool));
    if (decision->is_stale)
        return NULL;
    sr_restoration restoration = restoration_of(undo, &snapshot, pool);
    return sr_restoration_events(&decision->events, db, &restoration);
}

sr_error *sr_database_undo_removal(sr_answer *answer, const sr_call *call, const char *removal_id,
                                   apr_pool_t *pool)
{
    undoing undo = {.removal_id = removal_id};
    sr_change change = {.decide = decide_undo,
                        .apply = apply_undo,
                        .subject = sr_contract_subject(call->shop->domain, call->contract_id)};
    return sr_change_run(answer, call, &change, &undo, pool);
}
