#include "backends/appstle/own_checks.h"

#include "backends/appstle/guard.h"
#include "domain/contract/contract_read.h"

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
