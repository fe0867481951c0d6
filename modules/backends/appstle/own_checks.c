#include "backends/appstle/own_checks.h"

#include "backends/appstle/guard.h"
#include "base/json/fields.h"
#include "domain/contract/contract_read.h"
#include "domain/edit/remove_lines.h"
#include "store/tables/shops.h"

static sr_error *contract_in(sr_contract *contract, const json_t *record, apr_pool_t *pool)
{
    sr_document *document = NULL;
    sr_error *error = sr_document_read(&document, record, pool);
    if (error)
        return sr_fail(
            pool, SR_NOT_SUPPORTED_BY_APPSTLE,
            "The removal cannot be checked against the contract as Appstle gives it: %s.",
            error->message);
    *contract = sr_contract_from_document(document, pool);
    return NULL;
}

sr_error *sr_check_line_quantities(json_t **contract, const sr_call *call,
                                   const sr_edit_request *request, sr_session *session,
                                   apr_pool_t *pool)
{
    sr_source source = sr_contract_source(request->contract_id, pool);
    sr_contract found = {0};
    if (!call->extent.has_quantity)
        return NULL;
    if (!*contract)
        SR_TRY(sr_source_read(contract, session, &source, pool));
    SR_TRY(contract_in(&found, *contract, pool));
    return sr_extent_check_lines(&call->extent, &found, request->edit.ids, request->edit.count,
                                 pool);
}

sr_error *sr_check_none_awaited(const sr_turn *turn, const char *id, int64_t wanted,
                                apr_pool_t *pool)
{
    const apr_array_header_t *intents = sr_intents_split(turn->intent, pool);
    for (int i = 0; i < intents->nelts; i++) {
        json_t *intent = NULL;
        SR_TRY(sr_intent_parse(&intent, APR_ARRAY_IDX(intents, i, const char *), pool));
        int64_t sent = sr_json_integer(intent, "target.quantity", pool);
        if (sent > 0 && sent != wanted && sr_text_equal(sr_json_text(intent, "target.id"), id))
            return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                           "An earlier request set this line to %" APR_INT64_T_FMT
                           ", and Appstle may still make that change. Try again once the "
                           "contract's summary no longer lists it.",
                           sent);
    }
    return NULL;
}

sr_error *sr_check_lowering(json_t **contract, const sr_edit_request *request, const sr_turn *turn,
                            apr_pool_t *pool)
{
    const char *id = request->edit.ids[0];
    sr_source source = sr_contract_source(request->contract_id, pool);
    SR_TRY(sr_check_none_awaited(turn, id, request->edit.quantities[0], pool));
    if (!*contract)
        SR_TRY(sr_source_read(contract, turn->session, &source, pool));
    const json_t *node = sr_view_find(*contract, "lines", id, pool);
    if (!node && SR_CONTRACT_VIEW.view_of(*contract, NULL, pool) &&
        !json_is_true(sr_json_get(*contract, "lines.pageInfo.hasNextPage")))
        return sr_line_not_found(id, request->contract_id, pool);
    sr_line line = {.id = id, .title = sr_json_text(node, "title")};
    if (sr_field_int(&line.quantity, node, "quantity", SR_REQUIRED, 0, SR_MAX_QUANTITY, pool))
        return sr_not_supported("Appstle's reply does not show the line's quantity", pool);
    return sr_check_is_lower(&line, request->edit.quantities[0], pool);
}

sr_error *sr_check_one_off_quantity(const sr_removal_attempt *attempt, sr_session *session,
                                    apr_pool_t *pool)
{
    json_t *one_offs = NULL;
    if (!attempt->call->extent.has_quantity)
        return NULL;
    SR_TRY(sr_source_read(&one_offs, session, &attempt->source, pool));
    if (!json_is_array(one_offs))
        return sr_not_supported("Appstle's reply does not show the one-off's quantity", pool);
    for (size_t i = 0; i < json_array_size(one_offs); i++) {
        const json_t *one_off = json_array_get(one_offs, i);
        int64_t quantity =
            sr_json_get(one_off, "quantity") ? sr_json_integer(one_off, "quantity", pool) : 1;
        if (sr_one_off_is_target(one_off, attempt->target, pool))
            SR_TRY(sr_extent_check_quantity(&attempt->call->extent, quantity, pool));
    }
    return NULL;
}

typedef struct add_on_lookup {
    const char *shop;
    sr_rules *rules; /* NULL for a shop without add-ons */
} add_on_lookup;

static sr_error *load_add_ons(sr_db *db, void *baton, apr_pool_t *pool)
{
    add_on_lookup *wanted = baton;
    const sr_rules *cached = NULL;
    SR_TRY(sr_shop_rules(&cached, db, wanted->shop, NULL, pool));
    return cached->add_on_count > 0 ? sr_shop_rules_copy(&wanted->rules, db, wanted->shop, pool)
                                    : NULL;
}

sr_error *sr_check_more_than_add_ons(const json_t *latest, const sr_edit_request *request,
                                     const char *line_id, sr_session *session, apr_pool_t *pool)
{
    add_on_lookup imported = {session->shop->domain, NULL};
    sr_source source = sr_contract_source(request->contract_id, pool);
    json_t *read = NULL;
    sr_contract contract = {0};
    if (request->edit.kind == SR_EDIT_REMOVE_LINES)
        SR_TRY(sr_store_read(session->shop->store, load_add_ons, &imported, pool));
    if (!imported.rules)
        return NULL;
    if (!latest)
        SR_TRY(sr_source_read(&read, session, &source, pool));
    SR_TRY(contract_in(&contract, latest ? latest : read, pool));
    int line = sr_contract_find_line(&contract, line_id);
    if (line == SR_UNKNOWN)
        return NULL;
    sr_own_removed_flags(&contract, pool)[line] = true;
    return sr_check_recurring_remains(&contract,
                                      sr_line_kinds(contract.document, imported.rules, pool), pool);
}
