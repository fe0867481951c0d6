#include "backends/shopify/removal_intent.h"

#include <apr_strings.h>

#include "backends/shopify/task_types.h"
#include "domain/contract/line_identity.h"
#include "domain/edit/plan_json.h"
#include "domain/edit/taken.h"
#include "domain/pricing/shipping.h"
#include "service/bulk/row_result.h"
#include "service/change.h"
#include "service/one_offs.h"
#include "store/tables/shops.h"

/* Held messages outwait the turn by this much, so that a recovery can still replace them. */
static const apr_interval_time_t HOLD_MARGIN = apr_time_from_sec(60);

static void put_identity(sr_buffer *json, const char *id, const char *match_key, int twins_left)
{
    sr_put_text_member(json, "id", id);
    sr_put_text_member(json, "likeness", match_key);
    sr_put_int_member(json, "twinsLeft", twins_left);
}

static int64_t count_units(const sr_contract *contract, const char *match_key, apr_pool_t *pool)
{
    int64_t units = 0;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < contract->document->line_count; i++) {
        const sr_line *line = &contract->document->lines[i];
        apr_pool_clear(iterpool);
        if (!contract->state.line_is_removed[i] &&
            strcmp(sr_line_match_key(line, iterpool), match_key) == 0)
            units += line->quantity;
    }
    apr_pool_destroy(iterpool);
    return units;
}

static void put_step(sr_buffer *json, const sr_plan *plan, int step, apr_pool_t *pool)
{
    const sr_document *document = plan->before.document;
    const sr_step *taken = &plan->steps[step];
    sr_receipt receipt = sr_receipt_make(plan, step, pool);
    sr_put_separator(json);
    sr_put_char(json, '{');
    if (taken->line == SR_UNKNOWN) {
        const sr_discount *discount = sr_step_discount(plan, step);
        const char *match_key = sr_discount_match_key(discount, pool);
        put_identity(json, discount->id, match_key,
                     sr_count_discount_twins(&plan->after, match_key, pool));
    } else {
        const char *match_key = sr_line_match_key(&document->lines[taken->line], pool);
        put_identity(json, document->lines[taken->line].id, match_key,
                     sr_count_twins(&plan->after, match_key, pool));
        if (taken->quantity > 0) {
            sr_put_int_member(json, "quantity", taken->quantity);
            sr_put_int_member(json, "unitsLeft", count_units(&plan->after, match_key, pool));
        }
    }
    sr_put_text_member(json, "details", receipt.details);
    sr_put_text_member(json, "letterLine", receipt.mail_line);
    sr_put_char(json, '}');
}

const char *sr_removal_intent_make(const sr_call *call, const sr_edit_request *request,
                                   const sr_progress *progress, const sr_plan *plan,
                                   const sr_plan *whole_plan, const sr_shopify_contract *fetched,
                                   const sr_rules *rules, apr_pool_t *pool)
{
    sr_buffer *results = sr_buffer_make(pool, 1023);
    sr_put(results, progress->results);
    int count = sr_put_results(results, plan, &request->edit, progress->removed_count);
    int survivor = 0;
    while (survivor < fetched->document->line_count && plan->after.state.line_is_removed[survivor])
        survivor++;

    sr_progress next = *progress;
    next.removed_count += count;
    next.results = results->data;
    next.delivery_price_kept = plan->delivery_price_kept;

    sr_buffer *json = sr_intent_start(call, pool);
    sr_put_progress(json, request, &next, fetched->document->currency);
    sr_put_text_member(json, "revision", fetched->revision);
    sr_put_text_member(
        json, "survivorId",
        survivor < fetched->document->line_count ? fetched->document->lines[survivor].id : NULL);
    sr_put_text_member(json, "draftTotals", sr_totals_text(&plan->before, rules, pool));
    sr_put_int_member(json, "shippingBasis", plan->after.state.shipping_basis);
    sr_put_raw_member(json, "taken", whole_plan ? sr_taken_json(whole_plan, pool) : "null");
    sr_put_raw_member(json, "steps", "[");
    for (int i = 0; i < plan->step_count; i++)
        put_step(json, plan, i, pool);
    sr_put(json, "]}");
    return json->data;
}

static bool shows_discount_removal(const json_t *step, const sr_contract *contract,
                                   apr_pool_t *pool)
{
    return sr_contract_find_discount(contract, sr_intent_text(step, "id")) == SR_UNKNOWN &&
           sr_count_discount_twins(contract, sr_intent_text(step, "likeness"), pool) <=
               json_integer_value(sr_json_get(step, "twinsLeft"));
}

static bool shows_lowering(const json_t *step, const sr_contract *contract, bool ids_are_kept,
                           apr_pool_t *pool)
{
    int line = sr_contract_find_line(contract, sr_intent_text(step, "id"));
    if (line != SR_UNKNOWN)
        return contract->document->lines[line].quantity == sr_json_integer(step, "quantity", pool);
    return !ids_are_kept && count_units(contract, sr_intent_text(step, "likeness"), pool) ==
                                sr_json_integer(step, "unitsLeft", pool);
}

static bool shows_line_removal(const json_t *step, const sr_contract *contract, bool ids_are_kept,
                               apr_pool_t *pool)
{
    return sr_contract_find_line(contract, sr_intent_text(step, "id")) == SR_UNKNOWN &&
           (ids_are_kept || sr_count_twins(contract, sr_intent_text(step, "likeness"), pool) <=
                                json_integer_value(sr_json_get(step, "twinsLeft")));
}

sr_edit_kind sr_intent_step_kind(const json_t *intent, const json_t *step)
{
    if (sr_intent_edit_kind(intent) == SR_EDIT_REMOVE_DISCOUNT)
        return SR_EDIT_REMOVE_DISCOUNT;
    return sr_json_get(step, "quantity") ? SR_EDIT_LOWER : SR_EDIT_REMOVE_LINES;
}

/* A missing id proves nothing if every id has been renewed; then the twins are counted. */
bool sr_removal_intent_has_landed(const json_t *intent, const sr_shopify_contract *fetched,
                                  apr_pool_t *pool)
{
    sr_contract contract = sr_contract_from_document(fetched->document, pool);
    if (sr_intent_edit_kind(intent) == SR_EDIT_REMOVE_DISCOUNT)
        return shows_discount_removal(json_array_get(sr_json_get(intent, "steps"), 0), &contract,
                                      pool);
    bool ids_are_kept =
        sr_contract_find_line(&contract, sr_intent_text(intent, "survivorId")) != SR_UNKNOWN;
    const json_t *step = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(intent, "steps"), i, step) {
        bool lowers = sr_intent_step_kind(intent, step) == SR_EDIT_LOWER;
        if (!(lowers ? shows_lowering : shows_line_removal)(step, &contract, ids_are_kept, pool))
            return false;
    }
    return true;
}

typedef struct recording {
    sr_recorded *recorded;
    sr_call call;
    sr_edit_request request;
    sr_turn *turn;
    json_t *intent;
    const json_t *steps;
    const sr_shopify_contract *fetched;
    sr_contract_head head; /* the mirror's, once it has the outcome */
    apr_time_t held_until;
} recording;

static sr_error *read_intent(recording *work, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_intent_parse(&json, work->turn->intent, pool));
    work->intent = json;
    work->steps = sr_json_get(json, "steps");
    work->call = sr_intent_call(json, work->turn, pool);
    return sr_progress_read(&work->request, &work->recorded->progress, json, pool);
}

static const sr_edit_type *type_of_step(const recording *work, size_t step)
{
    return &SR_EDIT_TYPES[sr_intent_step_kind(work->intent, json_array_get(work->steps, step))];
}

/* As in a plan, a lowering that only removes lines is a removal. */
static const sr_edit_type *type_of_draft(const recording *work)
{
    for (size_t i = 0; i < json_array_size(work->steps); i++) {
        if (type_of_step(work, i) == &SR_EDIT_TYPES[SR_EDIT_LOWER])
            return type_of_step(work, i);
    }
    return type_of_step(work, 0);
}

/* Its `taken` is all that the request has removed so far. */
static void record_change(sr_events *events, const recording *work, const sr_contract *contract,
                          const sr_rules *rules)
{
    const sr_progress *progress = &work->recorded->progress;
    const json_t *taken = sr_json_get(work->intent, "taken");
    bool is_one_draft = work->request.edit.is_atomic || work->request.edit.kind == SR_EDIT_LOWER;
    sr_events_record(events,
                     (sr_change_row){.id = progress->removal_id,
                                     .step = is_one_draft ? 0 : progress->removed_count - 1,
                                     .type = type_of_draft(work)->event,
                                     .subject = contract->document->id,
                                     .currency = contract->document->currency,
                                     .totals_before = sr_json_text(work->intent, "draftTotals"),
                                     .totals_after = sr_totals_text(contract, rules, events->pool),
                                     .mail_count = progress->mail_count,
                                     .revision_after = work->head.revision.written,
                                     .cycle = sr_json_integer(taken, "cycle", events->pool),
                                     .source_revision = taken ? work->fetched->revision : NULL,
                                     .taken = taken ? sr_json_dump(taken, events->pool) : NULL});
}

/* The request's one mail and its shipping task each replace those of its earlier lines. */
static sr_error *write_events(sr_db *db, recording *work, const sr_contract *contract,
                              const sr_rules *rules, apr_pool_t *pool)
{
    const char *shop = work->call.shop->domain;
    const sr_document *document = contract->document;
    sr_progress *progress = &work->recorded->progress;
    sr_events events = sr_events_make(&work->call, pool);
    sr_notice notice = {.events = &events,
                        .rules = rules,
                        .removal_id = progress->removal_id,
                        .type = type_of_draft(work)};
    SR_TRY(sr_notice_start(&notice, db, document));
    int withdrawn = 0;
    if (*progress->mail_lines)
        SR_TRY(sr_outbox_withdraw(&withdrawn, db, shop, SR_MAIL_DESTINATION, document->id,
                                  progress->removal_id, pool));
    sr_put(notice.mail_lines, withdrawn ? progress->mail_lines : "");

    int count = (int)json_array_size(work->steps);
    sr_receipt *receipts = apr_palloc(pool, sizeof *receipts * (size_t)count);
    for (int i = 0; i < count; i++)
        receipts[i] =
            (sr_receipt){.details = sr_intent_text(json_array_get(work->steps, i), "details"),
                         .mail_line = sr_intent_text(json_array_get(work->steps, i), "letterLine"),
                         .type = type_of_step(work, (size_t)i)};
    sr_snapshot snapshot = sr_snapshot_whole(contract, pool);
    sr_notice_unit(&notice, receipts, count, &snapshot);
    sr_notice_finish(&notice, &snapshot, work->held_until);
    progress->mail_lines = notice.mail_lines->data;
    progress->mail_count += notice.mail_count - withdrawn;
    record_change(&events, work, contract, rules);

    /* A job with keepShipping plans so. */
    bool keeps_shipping = sr_text_equal(progress->delivery_price_kept, "AGREED_PRICE");
    if (sr_shipping_takes_quote(document, rules) && !keeps_shipping) {
        SR_TRY(sr_outbox_withdraw(NULL, db, shop, SR_SHOPIFY_DESTINATION, document->id,
                                  progress->removal_id, pool));
        sr_events_queue(&events,
                        (sr_message){.destination = SR_SHOPIFY_DESTINATION,
                                     .subject = document->id,
                                     .event_type = SR_TASK_SHIPPING,
                                     .payload = apr_pstrcat(pool, "{\"removalId\":\"",
                                                            progress->removal_id, "\"}", NULL),
                                     .removal_id = progress->removal_id,
                                     .held_until = work->held_until});
    }
    return sr_events_write(db, &events, pool);
}

/* One-offs go before the events, or the mail would list them as still to come. */
static sr_error *write_events_and_row(sr_db *db, recording *work, const sr_contract *contract,
                                      const sr_rules *rules, apr_pool_t *pool)
{
    const sr_progress *progress = &work->recorded->progress;
    int64_t id = contract->document->id;
    sr_row_result row_result;
    SR_TRY(sr_row_result_open(&row_result, db, &work->call, id, SR_STAGE_RUN, pool));
    if (!row_result.is_open)
        return write_events(db, work, contract, rules, pool);
    sr_bulk_result result = sr_landed_result(SR_BULK_REMOVED, &work->call, contract, rules, pool);
    SR_TRY(sr_job_take_one_offs(&result.one_offs, db, &work->call, &row_result.job, id, pool));
    SR_TRY(write_events(db, work, contract, rules, pool));
    result.removal_id = progress->removal_id;
    result.mail_count = progress->mail_count;
    result.taken = sr_json_dump(sr_json_get(work->intent, "taken"), pool);
    return sr_row_result_close(&row_result, db, &result, pool);
}

static sr_error *record(sr_db *db, void *baton, apr_pool_t *pool)
{
    recording *work = baton;
    const sr_progress *progress = &work->recorded->progress;
    const char *shop = work->call.shop->domain;
    sr_contract contract = sr_contract_from_document(work->fetched->document, pool);
    const sr_rules *rules = NULL;
    SR_TRY(sr_turn_renew_in(db, work->turn, "", pool));
    SR_TRY(sr_mirror_put_outcome(&work->head, db, work->call.shop, work->fetched,
                                 sr_intent_text(work->intent, "revision"), pool));
    SR_TRY(sr_mirror_remember_shipping(
        db, shop, work->fetched, json_integer_value(sr_json_get(work->intent, "shippingBasis")),
        pool));
    SR_TRY(sr_shop_rules(&rules, db, shop, NULL, pool));
    SR_TRY(write_events_and_row(db, work, &contract, rules, pool));

    sr_error *interruption = NULL;
    if (progress->removed_count < work->request.edit.count)
        interruption = sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                               "The request was interrupted before this line was removed.");
    sr_removal_report report = sr_progress_report(progress, &work->request, interruption);
    report.contract = &contract;
    report.revision = work->head.revision.current;
    report.emit_edges = rules->emit_edges;
    work->recorded->answer = sr_removal_answer(&report, pool);
    return sr_replay_keep(db, &work->call, &work->recorded->answer, pool);
}

sr_error *sr_removal_intent_record(sr_recorded *recorded, const sr_shop *shop, sr_turn *turn,
                                   const sr_shopify_contract *fetched, bool goes_on,
                                   apr_pool_t *pool)
{
    recording work = {.recorded = recorded,
                      .turn = turn,
                      .fetched = fetched,
                      .held_until =
                          goes_on ? apr_time_now() + turn->lease.length + HOLD_MARGIN : 0};
    SR_TRY(read_intent(&work, pool));
    SR_TRY(sr_intent_write(turn, "", &work.call, record, &work, pool));
    for (size_t i = 0; i < json_array_size(work.steps); i++)
        sr_count_step(shop, type_of_step(&work, i));
    return NULL;
}
