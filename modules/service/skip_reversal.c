#include "service/skip_reversal.h"

#include "domain/order/skip_edit.h"
#include "outbox/mail/compose.h"
#include "service/backend.h"
#include "service/ownership.h"
#include "service/restoration.h"
#include "service/skipping.h"
#include "store/tables/history.h"

static sr_error *plan_undo(sr_skipping *work, const sr_decision *decision, sr_db *db,
                           apr_pool_t *pool)
{
    const sr_call *call = decision->call;
    const sr_stored_contract *stored = &work->stored;
    sr_undo_point point;
    SR_TRY(sr_undo_point_load(&point, db, call->shop->domain, work->removal_id, pool));
    SR_TRY(sr_undo_check(&point, &stored->contract, stored->revision.written,
                         call->shop->undo_window, decision->events.now, pool));
    SR_TRY(sr_skips_load(&work->after, stored, &stored->contract, work->removal_id, pool));
    work->withdrawable_mail = point.mail_count;
    if (!work->after.is_undone)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                       "Contract %" APR_INT64_T_FMT " has been billed since this change.",
                       call->contract_id);
    if (!sr_ends_skips(&work->after))
        return NULL;
    return sr_fail(pool, SR_UNDO_UNAVAILABLE, "The earlier skips now break the shop's rules: %s",
                   APR_ARRAY_IDX(work->after.review.ended, 0, sr_ended_skip).cause->message);
}

static sr_error *plan_restore(sr_skipping *work, apr_pool_t *pool)
{
    const apr_array_header_t *standing = work->before.skips.lines;
    apr_array_header_t *left = apr_array_make(pool, standing->nelts, sizeof(sr_skip));
    for (int i = 0; i < standing->nelts; i++) {
        if (strcmp(sr_skip_at(standing, i)->removal_id, work->removal_id) != 0)
            APR_ARRAY_PUSH(left, sr_skip) = *sr_skip_at(standing, i);
    }
    if (left->nelts == standing->nelts)
        return sr_fail(pool, SR_ALREADY_RESTORED,
                       "This change was for one order, and none of its skips still stands.");
    const sr_plan *plan = sr_plan_skips(&work->stored.contract, work->stored.rules, left, pool);
    work->after = work->before;
    work->after.skips.lines = work->after.review.standing = left;
    work->after.review.less_skips = plan->after;
    return plan->refusal;
}

static sr_error *check_jobs(const sr_skipping *work, const sr_call *call, sr_db *db,
                            apr_pool_t *pool)
{
    const sr_contract *contract = &work->stored.contract;
    const sr_document *document = contract->document;
    bool *is_coming = apr_palloc(pool, sizeof *is_coming * (size_t)document->line_count);
    sr_history history = sr_history_make(pool);
    sr_undo_point point;
    if (call->overrides_rules)
        return NULL;
    SR_TRY(sr_removal_load(&point, db, call->shop->domain, work->removal_id, pool));
    SR_TRY(sr_history_add_jobs(&history, db, call->shop->domain, &point, pool));
    for (int i = 0; i < document->line_count; i++)
        is_coming[i] = sr_skipped_quantity(work->after.skips.lines, &document->lines[i]) >
                       sr_skipped_quantity(work->before.skips.lines, &document->lines[i]);
    return sr_check_not_withdrawn(&history, NULL, contract, is_coming, pool);
}

static sr_error *decide_reversal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    sr_skipping *work = decision->request;
    const sr_call *call = decision->call;
    const sr_stored_contract *stored = &work->stored;
    const sr_contract *contract = &stored->contract;
    SR_TRY(sr_skipping_load(work, call, db, pool));
    SR_TRY(sr_check_shopper(call, contract->document, SR_EFFECT_RESTORE, pool));
    SR_TRY(work->is_undo ? plan_undo(work, decision, db, pool) : plan_restore(work, pool));
    SR_TRY(check_jobs(work, call, db, pool));
    if (work->order.is_closed)
        return sr_order_closed(call->contract_id, pool);
    int64_t revision = stored->revision.current;
    decision->answer =
        sr_restoration_answer(contract, stored->rules, revision + !call->is_dry_run, pool);
    if (call->is_dry_run) {
        sr_answer order =
            sr_undo_preview(&work->before.review.less_skips, &work->after.review.less_skips,
                            stored->rules, revision, pool);
        decision->answer.headers = order.headers;
        decision->answer.foreseen = order.foreseen;
        decision->answer.is_for_one_order = true;
    }
    decision->needs_applying = true;
    work->text = sr_skips_encode(&work->after.skips, pool);
    return NULL;
}

static void put_undone_lines(sr_buffer *info, sr_events *events, const sr_skipping *work)
{
    const sr_contract *contract = &work->stored.contract;
    sr_put_raw_member(info, "lines", "[]");
    sr_put_raw_member(info, "skips", "[");
    for (int i = 0; i < contract->document->line_count; i++) {
        const sr_line *line = &contract->document->lines[i];
        int64_t from = sr_skipped_quantity(work->before.skips.lines, line);
        int64_t to = sr_skipped_quantity(work->after.skips.lines, line);
        if (from == to)
            continue;
        sr_events_note_line(events, contract->document->id,
                            sr_changed_line_of(line, from, to, true));
        sr_put_separator(info);
        sr_put_char(info, '{');
        sr_put_text_member(info, "lineId", line->id);
        sr_put_text_member(info, "title", sr_text_or(line->title, NULL));
        sr_put_int_member(info, "quantity", line->quantity);
        sr_put_int_member(info, "oldQuantity", from);
        sr_put_int_member(info, "newQuantity", to);
        sr_put_char(info, '}');
    }
    sr_put_char(info, ']');
}

static sr_error *apply_reversal(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const sr_skipping *work = decision->request;
    const sr_call *call = decision->call;
    sr_events *events = &decision->events;
    int withdrawn = 0;
    SR_TRY(sr_skipping_apply(decision, db, pool));
    if (decision->is_stale)
        return NULL;
    if (work->withdrawable_mail)
        SR_TRY(sr_outbox_withdraw(&withdrawn, db, call->shop->domain, SR_MAIL_DESTINATION,
                                  call->contract_id, work->removal_id, pool));
    const char *mail = withdrawn > 0 ? "WITHDRAWN" : "NOT_NEEDED";
    if (!work->is_undo || withdrawn < work->withdrawable_mail)
        SR_TRY(sr_skip_effect_mail(&mail, events, db, &work->after, NULL));
    sr_skipping_record(events, work,
                       (sr_change_row){.type = "REMOVAL_UNDONE", .reverses = work->removal_id});
    sr_buffer *info = sr_buffer_make(pool, 511);
    sr_skipping_open_info(info, work, mail);
    put_undone_lines(info, events, work);
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_CONTRACT, call->contract_id, "REMOVAL_UNDONE", info->data);
    return NULL;
}

sr_error *sr_reverse_skip(sr_answer *answer, const sr_call *call, const char *removal_id,
                          bool is_undo, apr_pool_t *pool)
{
    sr_change change = {.decide = decide_reversal,
                        .apply = apply_reversal,
                        .subject = sr_contract_subject(call->shop->domain, call->contract_id)};
    return sr_change_run(answer, call, &change,
                         &(sr_skipping){.removal_id = removal_id, .is_undo = is_undo}, pool);
}
