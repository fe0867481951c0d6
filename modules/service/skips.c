#include "service/skips.h"

#include "base/id.h"
#include "domain/contract/contract_json.h"
#include "domain/edit/plan_json.h"
#include "domain/order/skip_edit.h"
#include "service/access.h"
#include "service/backend.h"
#include "service/ownership.h"
#include "service/skipping.h"

#define SKIPPED "LINE_ITEM_SKIPPED"
#define CANCELLED "SKIP_CANCELLED"

static void log_step(sr_events *events, const sr_skipping *work, const sr_skip_edit *planned,
                     const sr_skip_step *step, const char *mail)
{
    const sr_contract *contract = planned->contract;
    const sr_line *line = &contract->document->lines[step->line];
    sr_buffer *info = sr_buffer_make(events->pool, strlen(line->members) + 1023);
    sr_skipping_open_info(info, work, mail);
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

static sr_error *gather_events(sr_events *events, sr_db *db, const sr_skipping *work,
                               const sr_skip_edit *planned)
{
    const char *mail = NULL;
    SR_TRY(sr_skip_effect_mail(&mail, events, db, &work->after, work->removal_id));
    int mail_count = events->messages->nelts;
    sr_skipping_record(events, work,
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

static sr_answer answer_of(const sr_skipping *work, const sr_skip_edit *planned,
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
static sr_error *check_shopper(const sr_skipping *work, const sr_call *call, sr_db *db,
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
    sr_skipping *work = decision->request;
    const sr_call *call = decision->call;
    const sr_stored_contract *stored = &work->stored;
    SR_TRY(sr_skipping_load(work, call, db, pool));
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
    sr_skipping work = {.request = request};
    sr_change change = {.decide = decide_skips,
                        .apply = sr_skipping_apply,
                        .subject = sr_contract_subject(shop->domain, request->contract_id),
                        .decides_early = true};
    SR_TRY(sr_access_contract(&admitted, request->contract_id, SR_IN_THE_STORE, pool));
    SR_TRY(sr_change_run(answer, &admitted, &change, &work, pool));
    if (answer->status < 300 && !answer->is_replay && !call->is_dry_run)
        shop->counters->skipped_lines += (uint64_t)work.made_count;
    return NULL;
}
