#include "backends/database/changes.h"

#include <apr_strings.h>

#include "backends/database/replace.h"
#include "domain/contract/quantities.h"
#include "domain/edit/taken.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/put_back.h"
#include "service/skip_effect.h"
#include "store/codec/codec.h"
#include "store/tables/history.h"

typedef struct undoing {
    sr_putting_back back;
    sr_stored_contract stored;
    sr_skip_effect skips;
} undoing;

static void mark_what_is_back(sr_restore_plan *plan, const sr_contract *undone, apr_pool_t *pool)
{
    const sr_document *document = plan->contract.document;
    const sr_state *state = &plan->contract.state;
    bool *lines = apr_palloc(pool, sizeof(bool) * (size_t)document->line_count);
    bool *discounts = apr_palloc(pool, sizeof(bool) * (size_t)document->discount_count);
    int64_t *raised_by = sr_quantities_of(document, pool);
    for (int i = 0; i < document->line_count; i++) {
        lines[i] = undone->state.line_is_removed[i] && !state->line_is_removed[i];
        raised_by[i] -= undone->document->lines[i].quantity;
    }
    for (int i = 0; i < document->discount_count; i++)
        discounts[i] =
            undone->state.discounts[i].is_dropped_by_name && !state->discounts[i].is_dropped;
    *plan = (sr_restore_plan){plan->contract, lines, raised_by, discounts, false};
}

static sr_error *decide_undo(undoing *undo, sr_db *db, apr_time_t now, apr_pool_t *pool)
{
    sr_putting_back *back = &undo->back;
    sr_contract before = undo->stored.contract;
    json_t *taken = NULL;
    sr_state state;
    SR_TRY(sr_undo_check(&back->point, &before, undo->stored.revision.written,
                         back->call->shop->undo_window, now, pool));
    /* From a time when the shop was set up to live elsewhere. */
    if (!*back->point.state_before)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE, "This removal was not made in the database.");
    SR_TRY(sr_taken_parse(&taken, back->point.taken, pool));
    before.document = sr_document_before_lowering(before.document, taken, pool);
    SR_TRY(sr_state_decode(&state, before.document, apr_pstrdup(pool, back->point.state_before),
                           pool));
    back->plan.contract = sr_undo_apply(&before, state, now);
    mark_what_is_back(&back->plan, back->contract, pool);
    return sr_put_back_check_jobs(back, db, pool);
}

static sr_error *decide(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    undoing *undo = decision->request;
    sr_putting_back *back = &undo->back;
    const sr_stored_contract *stored = &undo->stored;
    const char *shop = decision->call->shop->domain;
    bool is_undo = back->request->is_undo;
    SR_TRY((is_undo ? sr_undo_point_load : sr_removal_load)(&back->point, db, shop,
                                                            back->request->removal_id, pool));
    SR_TRY(sr_contract_load(&undo->stored, db, shop, back->point.contract_id, pool));
    SR_TRY(sr_check_owner(decision->call, stored->contract.document->customer_id, pool));
    SR_TRY((is_undo ? sr_call_check_revision
                    : sr_call_check_priced_revision)(decision->call, stored->revision, pool));
    back->contract = &stored->contract;
    back->rules = stored->rules;
    SR_TRY(is_undo ? decide_undo(undo, db, decision->events.now, pool)
                   : sr_restore_decide(back, db, pool));
    SR_TRY(sr_skip_effect_of(&undo->skips, stored, &back->plan.contract,
                             is_undo ? back->point.id : NULL, pool));
    if (undo->skips.is_undone)
        SR_TRY(sr_order_check_open(db, shop, stored->rules, back->point.contract_id, pool));

    int64_t revision = stored->revision.current;
    decision->answer =
        decision->call->is_dry_run
            ? sr_undo_preview(back->contract, &back->plan.contract, back->rules, revision, pool)
            : sr_restoration_answer(&back->plan.contract, back->rules, revision + 1, pool);
    sr_answer_add_skips_ended(&decision->answer, &undo->skips, pool);
    decision->needs_applying = true;
    return NULL;
}

static sr_error *apply(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const undoing *undo = decision->request;
    const sr_putting_back *back = &undo->back;
    const sr_contract *restored = &back->plan.contract;
    sr_restoration restoration =
        sr_restoration_of(&back->plan, &back->point, back->contract, back->rules, pool);
    restoration.skips = undo->skips;
    restoration.is_undo = back->request->is_undo;
    if (restored->document != back->contract->document)
        return sr_store_restoration(&decision->events, db, &undo->stored, restoration, pool);
    sr_snapshot snapshot = {.contract_id = back->point.contract_id,
                            .state = sr_state_encode(restored->document, &restored->state, pool)};
    SR_TRY(sr_contract_save_state(&decision->is_stale, db, &undo->stored,
                                  restored->state.updated_at, snapshot.state, pool));
    restoration.snapshot = &snapshot;
    return decision->is_stale ? NULL : sr_restoration_events(&decision->events, db, &restoration);
}

sr_error *sr_database_put_back(sr_answer *answer, const sr_call *call,
                               const sr_put_back_request *request, apr_pool_t *pool)
{
    undoing undo = {.back = {.call = call, .request = request}};
    sr_change change = {.decide = decide,
                        .apply = apply,
                        .subject = sr_contract_subject(call->shop->domain, call->contract_id)};
    return sr_change_run(answer, call, &change, &undo, pool);
}
