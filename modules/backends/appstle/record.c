#include "backends/appstle/record.h"

#include <apr_strings.h>

#include "backends/appstle/differences.h"
#include "backends/appstle/refusal.h"
#include "backends/appstle/repeats.h"
#include "backends/appstle/request_log.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/owner.h"
#include "domain/contract/read_parts.h"
#include "domain/edit/taken.h"
#include "domain/pricing/totals_text.h"
#include "service/change.h"
#include "service/group_events.h"
#include "store/tables/activity.h"
#include "store/tables/shops.h"

typedef struct recording {
    sr_call call;
    sr_turn *turn;
    const char *others;
    const json_t *intent;
    sr_landing *landing;
    const sr_appstle_reply *reply;
    const sr_answer *answer;
} recording;

sr_source sr_intent_source(const json_t *intent, apr_pool_t *pool)
{
    static const sr_view_kind *const KINDS[] = {
        &SR_CONTRACT_VIEW, &SR_STATUS_VIEW, &SR_ONE_OFFS_VIEW, &SR_GROUP_VIEW, &SR_ALL_GROUPS_VIEW};
    sr_source source = {NULL, sr_intent_text(intent, "source"),
                        sr_json_integer(intent, "contractId", pool)};
    for (int i = 0; i < SR_COUNT(KINDS); i++) {
        if (strcmp(sr_intent_text(intent, "kind"), KINDS[i]->name) == 0)
            source.kind = KINDS[i];
    }
    return source;
}

bool sr_intent_has_landed(const json_t *intent, const json_t *record, apr_pool_t *pool)
{
    const sr_view_kind *kind = sr_intent_source(intent, pool).kind;
    const json_t *target = sr_json_get(intent, "target");
    const json_t *before = sr_json_get(intent, "before");
    if (!before || !sr_record_lacks(kind, record, target, pool))
        return false;
    return kind->shows(before, target, pool) ||
           (kind == &SR_GROUP_VIEW &&
            sr_member_count(sr_members_gone(before, record, target, pool)) > 0);
}

sr_error *sr_other_intents(const char **others, const sr_turn *turn, const json_t *intent,
                           apr_pool_t *pool)
{
    const apr_array_header_t *all = sr_intents_split(turn->intent, pool);
    const char *target = sr_json_dump(sr_json_get(intent, "target"), pool);
    *others = "";
    for (int i = 0; i < all->nelts; i++) {
        json_t *other = NULL;
        SR_TRY(sr_intent_parse(&other, APR_ARRAY_IDX(all, i, const char *), pool));
        if (strcmp(sr_json_dump(sr_json_get(other, "target"), pool), target) != 0)
            *others = sr_intents_join(*others, APR_ARRAY_IDX(all, i, const char *), pool);
    }
    return NULL;
}

/* Totals need both sides to be whole, and readable by our rules. */
sr_answer sr_landing_answer(const sr_landing *landing, sr_removal_report report, apr_pool_t *pool)
{
    sr_document *document = NULL;
    sr_contract contract;
    if (!landing->is_presumed && !landing->progress.lacks_totals &&
        !sr_document_read(&document, landing->record, pool)) {
        contract = sr_contract_from_document(document, pool);
        report.contract = &contract;
    }
    report.is_estimate = landing->is_presumed;
    report.revision = sr_contract_tag(landing->record);
    sr_buffer *body = sr_buffer_make(pool, 8000);
    sr_put_char(body, '{');
    sr_put(body, sr_json_members(sr_object_without(landing->record, "removal", pool), pool));
    return sr_removal_answer_from(body, &report);
}

/* NULL if our rules cannot read it. */
static const char *totals_of(const json_t *record, const sr_rules *rules, apr_pool_t *pool)
{
    sr_document *document = NULL;
    if (!record || !rules || sr_document_read(&document, record, pool))
        return NULL;
    sr_contract contract = sr_contract_from_document(document, pool);
    return sr_totals_text(&contract, rules, pool);
}

/* Only a lowering can be put back here. NULL if our rules cannot read the contract. */
static const char *taken_by(const json_t *intent, const sr_rules *rules, apr_pool_t *pool)
{
    const char *id = sr_json_text(intent, "target.id");
    int64_t left = sr_json_integer(intent, "target.quantity", pool);
    sr_document *document = NULL;
    if (left == 0 || !rules || sr_document_read(&document, sr_json_get(intent, "before"), pool))
        return NULL;
    sr_contract contract = sr_contract_from_document(document, pool);
    sr_edit edit = {.kind = SR_EDIT_LOWER,
                    .ids = &id,
                    .quantities = &left,
                    .count = 1,
                    .overrides_rules = true};
    const sr_plan *plan = sr_plan_edit(&contract, rules, &edit, apr_time_now(), pool);
    return plan->step_count > 0 ? sr_taken_json(plan, pool) : NULL;
}

/* The removal has been made, so rules that are damaged only leave the totals out. */
static sr_error *record_change(const recording *work, sr_events *events, sr_db *db,
                               const sr_edit_type *type, apr_pool_t *pool)
{
    const sr_landing *landing = work->landing;
    const sr_rules *rules = NULL;
    sr_error *error = sr_shop_rules(&rules, db, work->call.shop->domain, NULL, pool);
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    sr_events_record(
        events,
        (sr_change_row){
            .id = landing->progress.removal_id,
            .step = landing->progress.removed_count,
            .type = type->event,
            .subject = work->call.contract_id,
            .currency = sr_json_text(landing->record, "deliveryPrice.currencyCode"),
            .totals_before = totals_of(sr_json_get(work->intent, "before"), rules, pool),
            .totals_after = totals_of(landing->is_presumed ? NULL : landing->record, rules, pool),
            .taken = taken_by(work->intent, rules, pool)});
    return NULL;
}

static sr_error *record_contract(const recording *work, sr_events *events, sr_db *db,
                                 apr_pool_t *pool)
{
    sr_landing *landing = work->landing;
    sr_progress *progress = &landing->progress;
    sr_edit_request request = {0};
    SR_TRY(sr_progress_read(&request, progress, work->intent, pool));
    sr_buffer *results = sr_buffer_make(pool, 1023);
    sr_put(results, progress->results);
    const sr_edit_type *type = &SR_EDIT_TYPES[request.edit.kind];
    SR_TRY(record_change(work, events, db, type, pool));
    sr_contract_events(events, results, type, work->intent, landing->record);
    progress->results = results->data;
    progress->removed_count++;

    sr_error *interruption = NULL;
    if (progress->removed_count < request.edit.count)
        interruption = sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                               "The request was interrupted before this line was removed.");
    landing->answer =
        sr_landing_answer(landing, sr_progress_report(progress, &request, interruption), pool);
    return NULL;
}

static sr_error *record_restore(const recording *work, sr_events *events, sr_db *db,
                                apr_pool_t *pool)
{
    sr_landing *landing = work->landing;
    const sr_rules *rules = NULL;
    sr_error *error = sr_shop_rules(&rules, db, work->call.shop->domain, NULL, pool);
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    sr_events_record(
        events, (sr_change_row){
                    .type = "REMOVAL_UNDONE",
                    .subject = work->call.contract_id,
                    .reverses = sr_json_text(work->intent, "restores"),
                    .currency = sr_json_text(landing->record, "deliveryPrice.currencyCode"),
                    .totals_before = totals_of(sr_json_get(work->intent, "before"), rules, pool),
                    .totals_after = totals_of(landing->record, rules, pool)});
    sr_restore_events(events, work->intent, landing->record);
    sr_buffer *body = sr_buffer_make(pool, 8000);
    sr_put_json(body, landing->record);
    landing->answer = sr_answer_ok(body);
    landing->answer.revision = sr_contract_tag(landing->record);
    landing->answer.customer_id = sr_customer_in(landing->record, pool);
    return NULL;
}

static sr_error *write_removal(sr_db *db, void *baton, apr_pool_t *pool)
{
    const recording *work = baton;
    sr_landing *landing = work->landing;
    sr_source source = sr_intent_source(work->intent, pool);
    sr_events events = sr_events_make(&work->call, pool);
    sr_buffer *record = sr_buffer_make(pool, 0);
    SR_TRY(sr_turn_renew_in(db, work->turn, work->others, pool));
    /* A job's pause is logged with its row. */
    if (source.kind == &SR_STATUS_VIEW)
        return NULL;
    if (sr_json_text(work->intent, "restores")) {
        SR_TRY(record_restore(work, &events, db, pool));
    } else if (source.kind == &SR_CONTRACT_VIEW) {
        SR_TRY(record_contract(work, &events, db, pool));
    } else if (source.kind == &SR_ALL_GROUPS_VIEW) {
        sr_all_groups_events(&events, work->intent);
        landing->answer = sr_all_groups_answer();
    } else {
        (source.kind == &SR_GROUP_VIEW ? sr_one_group_events
                                       : sr_one_off_events)(&events, work->intent, landing->record);
        sr_put_json(record, landing->record);
        landing->answer = sr_answer_ok(record);
        landing->answer.revision = sr_record_tag(source.kind, landing->record, pool);
    }
    SR_TRY(sr_source_remember(db, work->call.shop, &source, landing->record,
                              sr_json_get(work->intent, "target"), pool));
    SR_TRY(sr_events_write(db, &events, pool));
    return sr_replay_keep(db, &work->call, &landing->answer, pool);
}

static sr_error *write_in_turn(sr_db_work *write_it, recording *work, apr_pool_t *pool)
{
    sr_turn *turn = work->turn;
    work->call = sr_intent_call(work->intent, turn, pool);
    SR_TRY(sr_other_intents(&work->others, turn, work->intent, pool));
    return sr_intent_write(turn, work->others, &work->call, write_it, work, pool);
}

sr_error *sr_record_removal(sr_landing *landing, sr_turn *turn, const json_t *intent,
                            apr_pool_t *pool)
{
    SR_TRY(write_in_turn(write_removal,
                         &(recording){.turn = turn, .intent = intent, .landing = landing}, pool));
    if (sr_intent_source(intent, pool).kind == &SR_CONTRACT_VIEW &&
        !sr_json_text(intent, "restores"))
        sr_count_step(turn->session->shop, &SR_EDIT_TYPES[sr_intent_edit_kind(intent)]);
    return NULL;
}

static sr_error *write_forwarded(sr_db *db, void *baton, apr_pool_t *pool)
{
    const recording *work = baton;
    const sr_appstle_reply *reply = work->reply;
    const json_t *request = sr_json_get(work->intent, "request");
    int64_t contract_id = sr_json_integer(work->intent, "contractId", pool);
    sr_events events = sr_events_make(&work->call, pool);
    bool is_known = reply && !reply->doubt;
    sr_log_request(&events, contract_id,
                   !is_known                            ? SR_EVENT_UNKNOWN
                   : sr_refusal_read(reply, pool).error ? SR_EVENT_REFUSED
                                                        : "CHANGE_FORWARDED",
                   request, reply ? reply->status : 0);
    SR_TRY(sr_turn_renew_in(db, work->turn, work->others, pool));
    const json_t *replied = is_known ? sr_appstle_json(reply, pool) : NULL;
    SR_TRY(sr_source_forget(db, work->call.shop, contract_id, replied, pool));
    SR_TRY(sr_events_write(db, &events, pool));
    if (!is_known && sr_json_text(work->intent, "digest"))
        SR_TRY(sr_repeats_hold(db, work->call.shop, sr_json_text(work->intent, "digest"), pool));
    if (!reply)
        return NULL;
    /* A change that makes a contract names it only in its reply. */
    sr_call call = work->call;
    sr_answer answer = *work->answer;
    call.contract_id = contract_id ? contract_id : sr_contract_in(replied, pool);
    answer.customer_id = sr_customer_in(replied, pool);
    return sr_replay_keep_any(db, &call, &answer, pool);
}

sr_error *sr_record_forwarded(sr_turn *turn, const json_t *intent, const sr_appstle_reply *reply,
                              const sr_answer *answer, apr_pool_t *pool)
{
    return write_in_turn(
        write_forwarded,
        &(recording){.turn = turn, .intent = intent, .reply = reply, .answer = answer}, pool);
}
