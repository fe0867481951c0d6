#include "backends/appstle/estimate.h"

#include <apr_strings.h>

#include "backends/appstle/record.h"
#include "base/text/text.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/contract/contract_views.h"
#include "domain/contract/owner.h"
#include "service/ownership.h"
#include "service/put_back.h"
#include "store/tables/shops.h"

typedef struct rules_lookup {
    const char *shop;
    sr_rules *rules;
} rules_lookup;

static sr_error *load_rules(sr_db *db, void *baton, apr_pool_t *pool)
{
    rules_lookup *wanted = baton;
    return sr_shop_rules_copy(&wanted->rules, db, wanted->shop, pool);
}

static sr_error *read_cycle(sr_estimated *estimated, sr_session *session, sr_cycle_need need,
                            apr_pool_t *pool)
{
    sr_contract *contract = &estimated->contract;
    const sr_line_kind *kinds = sr_line_kinds(contract->document, estimated->rules, pool);
    bool is_wanted = need == SR_CYCLE_ALWAYS;
    for (int i = 0; need == SR_CYCLE_IF_COMMITTED && i < contract->document->line_count; i++)
        is_wanted = is_wanted || kinds[i].min_cycles > 0;
    if (!is_wanted)
        return NULL;
    json_t *cycle = NULL;
    SR_TRY(sr_appstle_get(
        &cycle, session,
        apr_psprintf(pool, "subscription-contract-details/current-cycle/%" APR_INT64_T_FMT,
                     contract->document->id),
        pool));
    int64_t count = sr_json_integer(cycle, "", pool);
    contract->cycle = count > 0 ? count : contract->cycle;
    return NULL;
}

sr_error *sr_appstle_contract_in(sr_estimated *estimated, json_t *json, sr_session *session,
                                 sr_cycle_need need, apr_pool_t *pool)
{
    rules_lookup imported = {session->shop->domain, NULL};
    sr_document *document = NULL;
    SR_TRY(sr_store_read(session->shop->store, load_rules, &imported, pool));
    sr_error *error = sr_document_read(&document, json, pool);
    if (error)
        return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                       "Our rules cannot be applied to the contract as Appstle gives it: %s.",
                       error->message);
    *estimated = (sr_estimated){sr_contract_from_document(document, pool), imported.rules,
                                sr_contract_tag(json), json};
    return read_cycle(estimated, session, need, pool);
}

/* One wait, so that two short ones do not add up unnoticed. */
sr_error *sr_appstle_read_contract(sr_estimated *estimated, sr_session *session, int64_t id,
                                   sr_cycle_need need, apr_pool_t *pool)
{
    sr_source source = sr_contract_source(id, pool);
    json_t *json = NULL;
    SR_TRY(sr_session_begin_wait(session, pool));
    sr_error *error = sr_source_read(&json, session, &source, pool);
    error = error ? error : sr_appstle_contract_in(estimated, json, session, need, pool);
    sr_wait_end();
    return error;
}

sr_error *sr_appstle_estimate(sr_answer *answer, const sr_call *call,
                              const sr_edit_request *request, apr_pool_t *pool)
{
    sr_estimated found = {0};
    SR_TRY(sr_appstle_read_contract(&found, sr_session_for(call, pool), request->contract_id,
                                    SR_CYCLE_IF_COMMITTED, pool));
    SR_TRY(sr_check_owner(call, sr_customer_in(found.record, pool), pool));
    SR_TRY(sr_call_check_revision(call, (sr_revision){found.tag, found.tag}, pool));
    SR_TRY(sr_check_shoppers_edit(call, &found.contract, &request->edit, pool));
    SR_TRY(sr_extent_check_lines(&call->extent, &found.contract, request->edit.ids,
                                 request->edit.count, pool));
    const sr_plan *plan =
        sr_plan_edit(&found.contract, found.rules, &request->edit, apr_time_now(), pool);
    sr_removal_report report = sr_plan_report(plan, request, found.rules, pool);
    report.is_dry_run = report.is_estimate = true;
    report.revision = found.tag;
    *answer = sr_removal_answer(&report, pool);
    return NULL;
}

static void put_unknown_outcome(sr_buffer *list, const json_t *intent, apr_pool_t *pool)
{
    const sr_view_kind *kind = sr_intent_source(intent, pool).kind;
    bool is_of_line = sr_text_equal(sr_json_text(intent, "target.list"), "lines");
    sr_put_separator(list);
    sr_put_char(list, '{');
    sr_put_text_member(list, "change",
                       sr_json_text(intent, "restores") ? "RESTORE"
                       : kind == &SR_CONTRACT_VIEW
                           ? SR_EDIT_TYPES[sr_intent_edit_kind(intent)].change
                       : kind == &SR_ONE_OFFS_VIEW ? "REMOVE_ONE_OFF"
                       : kind == &SR_STATUS_VIEW   ? "PAUSE"
                                                   : "FORWARDED");
    sr_put_time_member(list, "sentAt", sr_json_integer(intent, "sentAt", pool));
    if (kind == &SR_CONTRACT_VIEW)
        sr_put_text_member(list, is_of_line ? "lineId" : "discountId",
                           sr_intent_text(intent, "target.id"));
    if (kind == &SR_ONE_OFFS_VIEW) {
        sr_put_int_member(list, "billingAttemptId",
                          sr_json_integer(intent, "target.billingAttemptId", pool));
        sr_put_int_member(list, "variantId", sr_json_integer(intent, "target.variantId", pool));
    }
    sr_put_char(list, '}');
}

static sr_error *add_unknown_outcomes(sr_buffer *summary, const char *intents,
                                      const json_t *contract, apr_pool_t *pool)
{
    const apr_array_header_t *all = sr_intents_split(intents, pool);
    sr_reopen_object(summary);
    sr_put_raw_member(summary, "unknownOutcomes", "[");
    for (int i = 0; i < all->nelts; i++) {
        json_t *intent = NULL;
        SR_TRY(sr_intent_parse(&intent, APR_ARRAY_IDX(all, i, const char *), pool));
        if (!sr_intent_source(intent, pool).kind || !sr_intent_has_landed(intent, contract, pool))
            put_unknown_outcome(summary, intent, pool);
    }
    sr_put(summary, "]}");
    return NULL;
}

typedef struct listing {
    sr_buffer *summary;
    const sr_shop *shop;
    const sr_contract *contract;
} listing;

static sr_error *add_restorable(sr_db *db, void *baton, apr_pool_t *pool)
{
    const listing *work = baton;
    return sr_add_restorable(work->summary, db, work->shop, work->contract, pool);
}

sr_error *sr_appstle_summarise(sr_answer *answer, const sr_call *call, apr_pool_t *pool)
{
    sr_estimated found = {0};
    const char *intents = NULL;
    /* First, so that a change that lands meanwhile shows in the one or the other. */
    SR_TRY(
        sr_lease_intent(&intents, call->shop->store, call->shop->domain, call->contract_id, pool));
    SR_TRY(sr_appstle_read_contract(&found, sr_session_for(call, pool), call->contract_id,
                                    SR_CYCLE_ALWAYS, pool));
    SR_TRY(sr_check_owner(call, sr_customer_in(found.record, pool), pool));
    sr_buffer *body = sr_contract_buffer(&found.contract, pool);
    sr_put_contract_summary(body, &found.contract, found.rules);
    SR_TRY(sr_store_read(call->shop->store, add_restorable,
                         &(listing){body, call->shop, &found.contract}, pool));
    SR_TRY(add_unknown_outcomes(body, intents, found.record, pool));
    *answer = sr_answer_ok(body);
    answer->revision = found.tag;
    return NULL;
}
