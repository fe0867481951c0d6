#include "backends/database/lines.h"

#include "backends/database/changes.h"
#include "base/id.h"
#include "domain/edit/taken.h"
#include "domain/pricing/totals_text.h"
#include "service/change.h"
#include "service/ownership.h"
#include "store/codec/codec.h"
#include "store/codec/packing.h"
#include "store/tables/contracts.h"
#include "store/tables/documents.h"

static sr_error *prepare_document(sr_local_removal *removal, sr_db *db, apr_pool_t *pool)
{
    const sr_plan *plan = removal->plan;
    apr_array_header_t *lowered = apr_array_make(pool, plan->step_count, sizeof(sr_tombstone));
    for (const sr_step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        if (step->quantity > 0)
            APR_ARRAY_PUSH(lowered, sr_tombstone) = (sr_tombstone){
                .id = plan->after.document->lines[step->line].id, .quantity = step->quantity};
    }
    removal->tombstones = sr_tombstones_encode(lowered, pool);
    return sr_pack(&removal->document, db, sr_document_encode(plan->after.document, pool), pool);
}

sr_error *sr_local_removal_prepare(sr_local_removal *removal, sr_events *events, sr_db *db,
                                   apr_pool_t *pool)
{
    const sr_plan *plan = removal->plan;
    const sr_document *document = plan->after.document;
    const sr_stored_contract *stored = &removal->stored;
    removal->change =
        (sr_change_row){.id = sr_uuid_make(pool),
                        .type = SR_EDIT_TYPES[plan->kind].event,
                        .subject = document->id,
                        .currency = document->currency,
                        .totals_before = sr_totals_text(&plan->before, stored->rules, pool),
                        .totals_after = sr_totals_text(&plan->after, stored->rules, pool),
                        .revision_after = stored->revision.current + 1,
                        .cycle = stored->contract.cycle,
                        .state_before = stored->state_text,
                        .taken = sr_taken_json(plan, pool)};
    sr_notice notice = {.events = events,
                        .rules = stored->rules,
                        .removal_id = removal->change.id,
                        .type = &SR_EDIT_TYPES[plan->kind],
                        .lacks_orders = stored->lacks_orders};
    SR_TRY(sr_notice_start(&notice, db, document));
    SR_TRY(sr_skip_effect_of(&removal->skips, stored, &plan->after, NULL, pool));
    SR_TRY(sr_skip_effect_tell(&notice.mail_facts, db, &removal->skips, pool));
    sr_receipt *receipts = apr_palloc(pool, sizeof *receipts * (size_t)plan->step_count);
    for (int i = 0; i < plan->step_count; i++)
        receipts[i] = sr_receipt_make(plan, i, pool);

    int unit_size = removal->request->edit.is_atomic ? plan->step_count : 1;
    sr_snapshot snapshot = {.contract_id = document->id};
    for (int first = 0; first < plan->step_count; first += unit_size) {
        snapshot.state = sr_state_encode(document, &plan->steps[first + unit_size - 1].after, pool);
        sr_notice_unit(&notice, receipts + first, unit_size, &snapshot);
    }
    sr_notice_finish(&notice, &snapshot, 0);
    removal->state_text = snapshot.state;
    removal->change.mail_count = notice.mail_count;
    sr_events_record(events, removal->change);
    sr_skip_effect_report(events, &removal->skips, removal->change.id,
                          notice.mail_count ? "QUEUED"
                                            : sr_text_or(notice.mail_obstacle, "NOT_NEEDED"));
    removal->shop = events->call->shop->domain;
    return plan->kind == SR_EDIT_LOWER ? prepare_document(removal, db, pool) : NULL;
}

static sr_error *decide_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    sr_local_removal *removal = decision->request;
    const sr_edit_request *request = removal->request;
    const sr_call *call = decision->call;
    sr_stored_contract *stored = &removal->stored;
    SR_TRY(
        sr_contract_load_for_removal(stored, db, call->shop->domain, request->contract_id, pool));
    SR_TRY(sr_check_owner(call, stored->contract.document->customer_id, pool));
    SR_TRY(sr_call_check_priced_revision(call, stored->revision, pool));
    SR_TRY(sr_check_shoppers_edit(call, &stored->contract, &request->edit, pool));
    SR_TRY(sr_extent_check_lines(&call->extent, &stored->contract, request->edit.ids,
                                 request->edit.count, pool));
    removal->plan =
        sr_plan_edit(&stored->contract, stored->rules, &request->edit, decision->events.now, pool);

    sr_removal_report report = sr_plan_report(removal->plan, request, stored->rules, pool);
    report.is_dry_run = call->is_dry_run;
    report.revision = stored->revision.current;
    decision->needs_applying = removal->plan->step_count > 0 && !call->is_dry_run;
    if (decision->needs_applying) {
        SR_TRY(sr_local_removal_prepare(removal, &decision->events, db, pool));
        report.removal_id = removal->change.id;
        report.revision = removal->change.revision_after;
    } else {
        SR_TRY(sr_skip_effect_of(&removal->skips, stored, &removal->plan->after, NULL, pool));
    }
    report.skips_ended = sr_skips_ended_json(&removal->skips, pool);
    decision->answer = sr_removal_answer(&report, pool);
    return NULL;
}

sr_error *sr_local_removal_store(bool *is_stale, sr_db *db, const sr_local_removal *removal,
                                 apr_pool_t *pool)
{
    const sr_contract *after = &removal->plan->after;
    SR_TRY(sr_contract_save_state(is_stale, db, &removal->stored, after->state.updated_at,
                                  removal->state_text, pool));
    if (*is_stale)
        return NULL;
    SR_TRY(sr_skip_effect_store(db, &removal->skips, pool));
    if (removal->plan->kind != SR_EDIT_LOWER)
        return NULL;
    return sr_document_swap(db, removal->shop, after->document->id, removal->stored.row,
                            removal->document, removal->tombstones, pool);
}

static sr_error *apply_removal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    return sr_local_removal_store(&decision->is_stale, db, decision->request, pool);
}

sr_error *sr_database_apply_edit(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool)
{
    const sr_shop *shop = call->shop;
    sr_local_removal removal = {.request = request};
    sr_change change = {.decide = decide_removal,
                        .apply = apply_removal,
                        .subject = sr_contract_subject(shop->domain, request->contract_id),
                        .decides_early = true};
    SR_TRY(sr_change_run(answer, call, &change, &removal, pool));
    bool is_made = answer->status < 300 && !answer->is_replay && !call->is_dry_run;
    for (int i = 0; is_made && i < removal.plan->step_count; i++)
        sr_count_step(shop, sr_step_type(removal.plan, i));
    return NULL;
}
