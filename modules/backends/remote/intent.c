#include "backends/remote/intent.h"

#include <apr_cstr.h>
#include <apr_strings.h>

#include "base/json/fields.h"
#include "domain/contract/contract_json.h"
#include "service/change.h"
#include "store/tables/shops.h"

static const apr_interval_time_t WATCH_TIME = apr_time_from_sec(300);

sr_buffer *sr_intent_start(const sr_call *call, apr_pool_t *pool)
{
    sr_buffer *intent = sr_buffer_make(pool, 4000);
    sr_put_char(intent, '{');
    sr_put_text_member(intent, "actor", sr_actor_of(&call->principal, pool));
    sr_put_text_member(intent, "clientIp", call->client_ip);
    sr_put_text_member(intent, "reason", call->reason);
    sr_put_text_member(intent, "note", call->note);
    sr_put_bool_member(intent, "withholdsMail", call->withholds_mail);
    sr_put_bool_member(intent, "overrideRules", call->overrides_rules);
    sr_put_int_member(intent, "customerId", call->customer_id);
    sr_put_text_member(intent, "key", call->idempotency_key);
    sr_put_text_member(intent, "fingerprint", call->fingerprint);
    sr_put_int_member(intent, "sentAt", apr_time_now());
    if (!call->job.id)
        return intent;
    sr_put_raw_member(intent, "job", "{");
    sr_put_int_member(intent, "id", call->job.id);
    sr_put_bool_member(intent, "mails", call->job.mails);
    sr_put_text_member(intent, "note", call->job.note);
    sr_put_text_member(intent, "lines", call->job.lines);
    sr_put_text_member(intent, "totalsBefore", call->job.totals_before);
    sr_put_char(intent, '}');
    return intent;
}

const char *sr_intent_text(const json_t *intent, const char *path)
{
    return sr_text_or(sr_json_text(intent, path), "");
}

sr_call sr_intent_call(const json_t *intent, const sr_turn *turn, apr_pool_t *pool)
{
    return (sr_call){.shop = turn->session->shop,
                     .principal = sr_principal_of(sr_intent_text(intent, "actor")),
                     .contract_id = turn->lease.subject > 0 ? turn->lease.subject : 0,
                     .client_ip = sr_intent_text(intent, "clientIp"),
                     .customer_id = sr_json_integer(intent, "customerId", pool),
                     .reason = sr_json_text(intent, "reason"),
                     .note = sr_json_text(intent, "note"),
                     .withholds_mail = json_is_true(sr_json_get(intent, "withholdsMail")),
                     .overrides_rules = json_is_true(sr_json_get(intent, "overrideRules")),
                     .idempotency_key = sr_json_text(intent, "key"),
                     .fingerprint = sr_intent_text(intent, "fingerprint"),
                     .job = {json_integer_value(sr_json_get(intent, "job.id")),
                             json_is_true(sr_json_get(intent, "job.mails")),
                             sr_json_text(intent, "job.note"), NULL,
                             sr_intent_text(intent, "job.lines"),
                             sr_intent_text(intent, "job.totalsBefore")}};
}

bool sr_intent_is_recent(const json_t *intent)
{
    return apr_time_now() < json_integer_value(sr_json_get(intent, "sentAt")) + WATCH_TIME;
}

const char *sr_intents_join(const char *newer, const char *older, apr_pool_t *pool)
{
    return apr_pstrcat(pool, newer, *newer && *older ? "\n" : "", older, NULL);
}

apr_array_header_t *sr_intents_split(const char *intents, apr_pool_t *pool)
{
    return apr_cstr_split(intents, "\n", false, pool);
}

sr_error *sr_intent_parse(json_t **intent, const char *intents, apr_pool_t *pool)
{
    const char *newest = apr_pstrmemdup(pool, intents, strcspn(intents, "\n"));
    return sr_stored_json_error(sr_json_parse(intent, newest, strlen(newest), pool), "intent",
                                pool);
}

sr_error *sr_intent_write(sr_turn *turn, const char *left, const sr_call *call, sr_db_work *record,
                          void *baton, apr_pool_t *pool)
{
    sr_write write = sr_call_write(
        call, sr_contract_subject(call->shop->domain, turn->lease.subject), record, baton);
    SR_TRY(sr_store_write(call->shop->store, &write, pool));
    turn->intent = left;
    return NULL;
}

sr_removal_report sr_progress_report(const sr_progress *progress, const sr_edit_request *request,
                                     const sr_error *failure)
{
    return (sr_removal_report){.request = request,
                               .removal_id = progress->removal_id,
                               .results = progress->results,
                               .removed_count = progress->removed_count,
                               .failure = failure,
                               .failed_index = progress->removed_count,
                               .totals_before = progress->totals_before,
                               .delivery_price_kept = progress->delivery_price_kept};
}

void sr_put_progress(sr_buffer *intent, const sr_edit_request *request, const sr_progress *progress,
                     const char *currency)
{
    sr_put_text_member(intent, "edit", SR_EDIT_TYPES[request->edit.kind].name);
    sr_put_raw_member(intent, "lineIds", "[");
    for (int i = 0; i < request->edit.count; i++) {
        sr_put_separator(intent);
        sr_put_quoted(intent, request->edit.ids[i]);
    }
    sr_put_char(intent, ']');
    sr_put_text_member(intent, "removalId", progress->removal_id);
    sr_put_int_member(intent, "removedCount", progress->removed_count);
    sr_put_text_member(intent, "results", progress->results);
    sr_put_text_member(intent, "letterLines", progress->mail_lines);
    sr_put_totals_member(intent, "totalsBefore", &progress->totals_before, currency);
    sr_put_int_member(intent, "mailCount", progress->mail_count);
    sr_put_bool_member(intent, "lacksTotals", progress->lacks_totals);
    sr_put_text_member(intent, "deliveryPriceKept", progress->delivery_price_kept);
}

/* Before storage format 3 there were two kinds, and a flag. */
sr_edit_kind sr_intent_edit_kind(const json_t *intent)
{
    if (sr_json_text(intent, "edit"))
        return sr_edit_kind_named(sr_json_text(intent, "edit"));
    return json_is_true(sr_json_get(intent, "isOfDiscount")) ? SR_EDIT_REMOVE_DISCOUNT
                                                             : SR_EDIT_REMOVE_LINES;
}

static sr_error *read_totals(sr_totals *totals, const json_t *json, apr_pool_t *pool)
{
    SR_TRY(sr_field_amount(&totals->delivery_price, json, "deliveryPrice", SR_REQUIRED, pool));
    SR_TRY(
        sr_field_amount(&totals->shipping_discount, json, "shippingDiscount", SR_REQUIRED, pool));
    SR_TRY(sr_field_amount(&totals->subtotal, json, "subtotal", SR_REQUIRED, pool));
    return sr_field_amount(&totals->total, json, "total", SR_REQUIRED, pool);
}

sr_error *sr_progress_read(sr_edit_request *request, sr_progress *progress, const json_t *intent,
                           apr_pool_t *pool)
{
    const json_t *ids = sr_json_get(intent, "lineIds");
    const char **line_ids = apr_palloc(pool, sizeof *line_ids * json_array_size(ids));
    for (size_t i = 0; i < json_array_size(ids); i++)
        line_ids[i] = sr_intent_text(json_array_get(ids, i), "");
    request->edit = (sr_edit){
        .ids = line_ids, .count = (int)json_array_size(ids), .kind = sr_intent_edit_kind(intent)};
    if (request->edit.kind == SR_EDIT_KINDS)
        return sr_fail_store(pool, "an unfinished edit in the database is of an unknown kind");
    *progress =
        (sr_progress){.removal_id = sr_intent_text(intent, "removalId"),
                      .removed_count = (int)json_integer_value(sr_json_get(intent, "removedCount")),
                      .results = sr_intent_text(intent, "results"),
                      .mail_lines = sr_intent_text(intent, "letterLines"),
                      .mail_count = sr_json_integer(intent, "mailCount", pool),
                      .lacks_totals = json_is_true(sr_json_get(intent, "lacksTotals")),
                      .delivery_price_kept = sr_json_text(intent, "deliveryPriceKept")};
    return sr_stored_json_error(
        read_totals(&progress->totals_before, sr_json_get(intent, "totalsBefore"), pool), "intent",
        pool);
}

sr_error *sr_intents_recover(const sr_shop *shop,
                             sr_error *(*settle)(sr_turn *turn, apr_pool_t *pool), apr_pool_t *pool)
{
    sr_rows subjects;
    SR_TRY(sr_leases_abandoned(&subjects, shop->store, shop->domain, pool));
    for (int i = 0; i < subjects.count; i++) {
        sr_turn turn;
        SR_TRY(sr_turn_take(&turn, sr_session_make(shop, pool), sr_row(&subjects, i)[0].number,
                            NULL, pool));
        sr_error *error = *turn.intent ? settle(&turn, pool) : NULL;
        sr_turn_release(&turn, pool);
        SR_TRY(error);
    }
    return NULL;
}
