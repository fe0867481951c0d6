#include "service/skips.h"

#include <apr_strings.h>

#include "base/id.h"
#include "domain/contract/contract_json.h"
#include "domain/edit/plan_json.h"
#include "domain/order/skip_edit.h"
#include "domain/pricing/money.h"
#include "outbox/mail/compose.h"
#include "service/access.h"
#include "service/backend.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/restoration.h"
#include "service/skip_effect.h"
#include "store/tables/billing.h"
#include "store/tables/history.h"
#include "store/tables/skips.h"

#define SKIPPED "LINE_ITEM_SKIPPED"
#define CANCELLED "SKIP_CANCELLED"

typedef struct skipping {
    const sr_edit_request *request; /* NULL in an undo or a restore */
    const char *removal_id;
    bool is_undo;
    int64_t withdrawable_mail; /* in an undo, how many messages the change queued */
    sr_stored_contract stored;
    sr_order order;
    sr_skip_effect before;
    sr_skip_effect after;
    const char *text; /* of the skips, to be stored */
    int made_count;
} skipping;

static sr_error *load(skipping *work, const sr_call *call, sr_db *db, apr_pool_t *pool)
{
    sr_stored_contract *stored = &work->stored;
    SR_TRY(sr_order_load(&work->order, stored, db, call->shop->domain, call->contract_id, pool));
    SR_TRY(sr_check_owner(call, stored->contract.document->customer_id, pool));
    SR_TRY(sr_call_check_priced_revision(call, stored->revision, pool));
    return sr_skips_load(&work->before, stored, &stored->contract, NULL, pool);
}

static void open_info(sr_buffer *info, const skipping *work, const char *mail)
{
    const char *currency = work->stored.contract.document->currency;
    sr_put_char(info, '{');
    sr_put_text_member(info, "removalId", work->removal_id);
    sr_put_text_member(info, "mail", mail);
    sr_put_raw_member(info, "nextOrderTotal", "{");
    sr_put_amount_member(info, "before", sr_contract_totals(&work->before.review.less_skips).total,
                         currency);
    sr_put_amount_member(info, "after", sr_contract_totals(&work->after.review.less_skips).total,
                         currency);
    sr_put_text_member(info, "currencyCode", currency);
    sr_put_char(info, '}');
}

/* Fills in what every change to the skips has, and tells the webhooks. */
static void record(sr_events *events, const skipping *work, sr_change_row change)
{
    const sr_document *document = work->stored.contract.document;
    events->customer_id = document->customer_id;
    change.subject = document->id;
    change.currency = document->currency;
    change.totals_before = sr_skip_totals_text(&work->before, events->pool);
    change.totals_after = sr_skip_totals_text(&work->after, events->pool);
    sr_events_record(events, change);
    sr_events_announce_contract(
        events, &(sr_snapshot){.contract_id = document->id, .state = work->stored.state_text},
        work->stored.rules);
}

static void log_step(sr_events *events, const skipping *work, const sr_skip_edit *planned,
                     const sr_skip_step *step, const char *mail)
{
    const sr_contract *contract = planned->contract;
    const sr_line *line = &contract->document->lines[step->line];
    sr_buffer *info = sr_buffer_make(events->pool, strlen(line->members) + 1023);
    open_info(info, work, mail);
    sr_put_key(info, "line");
    sr_put_line(info, contract->document, step->line, &contract->state.prices[step->line]);
    sr_put_int_member(info, "oldQuantity", step->from);
    sr_put_int_member(info, "newQuantity", step->to);
    if (step->plan_step != SR_UNKNOWN)
        sr_put_step_effects(info, planned->plan, step->plan_step);
    sr_put_char(info, '}');
    sr_events_log(events, SR_ENTITY_CONTRACT, contract->document->id,
                  step->to < line->quantity ? SKIPPED : CANCELLED, info->data);
}

static sr_error *gather_events(sr_events *events, sr_db *db, const skipping *work,
                               const sr_skip_edit *planned)
{
    const char *mail = NULL;
    SR_TRY(sr_skip_effect_mail(&mail, events, db, &work->after, work->removal_id));
    int mail_count = events->messages->nelts;
    record(events, work,
           (sr_change_row){.id = work->removal_id,
                           .type = planned->made_count > 0 ? SKIPPED : CANCELLED,
                           .mail_count = mail_count,
                           .revision_after = work->stored.revision.current + 1,
                           .cycle = work->stored.contract.cycle,
                           .state_before = work->stored.state_text});
    for (int i = 0; i < planned->edit->count; i++) {
        if (planned->steps[i].is_news)
            log_step(events, work, planned, &planned->steps[i], mail);
    }
    return NULL;
}

static const char *results_of(const sr_skip_edit *planned, apr_pool_t *pool)
{
    sr_buffer *json = sr_buffer_make(pool, 160 * (size_t)planned->edit->count);
    for (int i = 0; i < planned->edit->count; i++) {
        const sr_skip_step *step = &planned->steps[i];
        bool is_skipped = step->is_news && step->plan_step != SR_UNKNOWN;
        const apr_array_header_t *changes =
            is_skipped ? planned->plan->steps[step->plan_step].discount_changes : NULL;
        sr_put_separator(json);
        sr_put_char(json, '{');
        sr_put_text_member(json, "lineId", planned->edit->ids[i]);
        sr_put_text_member(json, "status", is_skipped ? "SKIPPED_ONCE" : "UNCHANGED");
        sr_put_int_member(json, "from", step->from);
        sr_put_int_member(json, "to", step->to);
        sr_put_raw_member(json, "discountsRemoved", "[");
        for (int j = 0; changes && j < changes->nelts; j++) {
            const sr_discount_change *change = &APR_ARRAY_IDX(changes, j, sr_discount_change);
            if (!change->after.is_dropped)
                continue;
            sr_put_separator(json);
            sr_put_quoted(json, planned->contract->document->discounts[change->discount].id);
        }
        sr_put(json, "]}");
    }
    return json->data;
}

static sr_answer answer_of(const skipping *work, const sr_skip_edit *planned,
                           const sr_decision *decision, apr_pool_t *pool)
{
    const sr_stored_contract *stored = &work->stored;
    sr_removal_report report = {.request = work->request,
                                .removal_id = work->removal_id,
                                .results = results_of(planned, pool),
                                .removed_count = planned->edit->count,
                                .changes_nothing = planned->news_count == 0,
                                .failed_index = SR_UNKNOWN,
                                .totals_before =
                                    sr_contract_totals(&work->before.review.less_skips),
                                .delivery_price_kept = planned->plan->delivery_price_kept,
                                .contract = &planned->plan->after,
                                .revision = stored->revision.current + decision->needs_applying,
                                .is_dry_run = decision->call->is_dry_run};
    sr_buffer *body = sr_contract_buffer(&stored->contract, pool);
    sr_put_contract_open(body, &stored->contract, stored->rules->emit_edges);
    sr_answer answer = sr_removal_answer_from(body, &report);
    answer.is_for_one_order = true;
    return answer;
}

/* A skip that the shop made is the shop's to change. */
static sr_error *check_shopper(const skipping *work, const sr_call *call, sr_db *db,
                               apr_pool_t *pool)
{
    const sr_contract *contract = &work->stored.contract;
    const apr_array_header_t *standing = work->before.skips.lines;
    const sr_edit *edit = &work->request->edit;
    if (!sr_is_shopper(&call->principal))
        return NULL;
    SR_TRY(sr_check_shopper(call, contract->document,
                            sr_skip_edit_effects(contract, standing, edit), pool));
    for (int i = 0; i < edit->count; i++) {
        const sr_skip *skip = sr_skip_of(standing, edit->ids[i]);
        bool is_own = true;
        if (skip && skip->quantity != edit->quantities[i])
            SR_TRY(sr_is_own_change(&is_own, db, call, skip->removal_id, pool));
        if (!is_own)
            return sr_fail(pool, SR_FORBIDDEN, "Only the shop can change a skip that it made.");
    }
    return NULL;
}

static sr_error *decide_skips(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    skipping *work = decision->request;
    const sr_call *call = decision->call;
    const sr_stored_contract *stored = &work->stored;
    SR_TRY(load(work, call, db, pool));
    SR_TRY(check_shopper(work, call, db, pool));
    work->removal_id = sr_uuid_make(pool);
    sr_skip_edit planned = {.contract = &stored->contract,
                            .rules = stored->rules,
                            .order = &work->order,
                            .standing = work->before.skips.lines,
                            .edit = &work->request->edit,
                            .removal_id = work->removal_id,
                            .now = decision->events.now};
    sr_error *refusal = sr_plan_skip_edit(&planned, pool);
    if (refusal && planned.refused_index == SR_UNKNOWN)
        return refusal;
    if (refusal) {
        decision->answer =
            sr_removal_answer(&(sr_removal_report){.request = work->request,
                                                   .results = "",
                                                   .failure = refusal,
                                                   .failed_index = planned.refused_index,
                                                   .is_dry_run = call->is_dry_run},
                              pool);
        return NULL;
    }
    decision->needs_applying = planned.news_count > 0 && !call->is_dry_run;
    decision->answer = answer_of(work, &planned, decision, pool);
    if (!decision->needs_applying)
        return NULL;
    work->after = work->before;
    work->after.order = &work->order;
    work->after.review.standing = planned.skips;
    work->after.review.less_skips = planned.plan->after;
    work->made_count = planned.made_count;
    work->text = sr_skips_encode(
        &(sr_skips){planned.skips, call->shop->has_mail, work->removal_id, planned.standing}, pool);
    return gather_events(&decision->events, db, work, &planned);
}

static sr_error *apply_skips(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const skipping *work = decision->request;
    return sr_skips_save_if_open(&decision->is_stale, db, &work->stored, work->text,
                                 decision->events.now, pool);
}

static sr_error *not_offered(const sr_shop *shop, apr_pool_t *pool)
{
    if (shop->backend->gateway)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "Appstle's API cannot change a line for one order only.");
    return sr_fail(pool, SR_NOT_SUPPORTED_BY_SHOPIFY,
                   "A change for one order is not offered in Shopify: it takes an edit of the "
                   "billing cycle, which would block recalls and cancellations.");
}

sr_error *sr_skip_for_next_order(sr_answer *answer, const sr_call *call,
                                 const sr_edit_request *request, apr_pool_t *pool)
{
    const sr_shop *shop = call->shop;
    if (!(shop->backend->features & SR_FEATURE_SKIPS))
        return not_offered(shop, pool);
    sr_call admitted = *call;
    skipping work = {.request = request};
    sr_change change = {.decide = decide_skips,
                        .apply = apply_skips,
                        .subject = sr_contract_subject(shop->domain, request->contract_id),
                        .decides_early = true};
    SR_TRY(sr_access_contract(&admitted, request->contract_id, SR_IN_THE_STORE, pool));
    SR_TRY(sr_change_run(answer, &admitted, &change, &work, pool));
    if (answer->status < 300 && !answer->is_replay && !call->is_dry_run)
        shop->counters->skipped_lines += (uint64_t)work.made_count;
    return NULL;
}

static sr_error *plan_undo(skipping *work, const sr_decision *decision, sr_db *db, apr_pool_t *pool)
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
    return sr_fail(pool, SR_UNDO_UNAVAILABLE, "The earlier skips no longer pass the checks: %s",
                   APR_ARRAY_IDX(work->after.review.ended, 0, sr_ended_skip).cause->message);
}

static sr_error *plan_restore(skipping *work, apr_pool_t *pool)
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

static sr_error *check_jobs(const skipping *work, const sr_call *call, sr_db *db, apr_pool_t *pool)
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
    skipping *work = decision->request;
    const sr_call *call = decision->call;
    const sr_stored_contract *stored = &work->stored;
    const sr_contract *contract = &stored->contract;
    SR_TRY(load(work, call, db, pool));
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

static void put_undone_lines(sr_buffer *info, sr_events *events, const skipping *work)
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
    const skipping *work = decision->request;
    const sr_call *call = decision->call;
    sr_events *events = &decision->events;
    int withdrawn = 0;
    SR_TRY(apply_skips(decision, db, pool));
    if (decision->is_stale)
        return NULL;
    if (work->withdrawable_mail)
        SR_TRY(sr_outbox_withdraw(&withdrawn, db, call->shop->domain, SR_MAIL_DESTINATION,
                                  call->contract_id, work->removal_id, pool));
    const char *mail = withdrawn > 0 ? "WITHDRAWN" : "NOT_NEEDED";
    if (!work->is_undo || withdrawn < work->withdrawable_mail)
        SR_TRY(sr_skip_effect_mail(&mail, events, db, &work->after, NULL));
    record(events, work, (sr_change_row){.type = "REMOVAL_UNDONE", .reverses = work->removal_id});
    sr_buffer *info = sr_buffer_make(pool, 511);
    open_info(info, work, mail);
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
                         &(skipping){.removal_id = removal_id, .is_undo = is_undo}, pool);
}
