#include "domain/edit/edit_body.h"
#include "httpd/routes/handlers.h"
#include "httpd/routes/portal_handlers.h"
#include "service/removals.h"
#include "service/skips.h"

/* To ignore once=true there would make the change for good. */
static sr_error *refuse_parameters(const sr_query *query)
{
    for (int i = 0; i < query->parameters->nelts; i++) {
        const char *name = APR_ARRAY_IDX(query->parameters, i, sr_parameter).name;
        if (*name && strcmp(name, "dryRun") != 0 && strcmp(name, "api_key") != 0)
            return sr_fail(query->pool, SR_INVALID_PARAMETER,
                           "The parameter %s is not supported by this route, which takes the edit "
                           "from its body.",
                           sr_text_excerpt(name, query->pool));
    }
    return NULL;
}

sr_error *sr_check_may_override(const sr_exchange *exchange)
{
    return exchange->call.overrides_rules
               ? sr_check_scope(exchange, SR_SCOPE_ADMIN, "overrideRules")
               : NULL;
}

sr_error *sr_edit_request_read(sr_edit_request *request, bool *is_once, sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    sr_call *call = &exchange->call;
    sr_edit_body body;
    json_t *json = NULL;
    *request = (sr_edit_request){.is_batch = true};
    SR_TRY(sr_path_id(&request->contract_id, exchange));
    SR_TRY(refuse_parameters(exchange->query));
    SR_TRY(sr_edit_body_json(&json, exchange));
    SR_TRY(sr_edit_body_read(&body, json,
                             sr_config_get(exchange->site->config, SR_MAX_LINES_PER_REQUEST),
                             sr_is_shopper(&call->principal), pool));
    request->edit = body.edit;
    *is_once = body.is_once;
    call->reason = body.reason;
    call->note = body.note;
    call->withholds_mail = !body.mails;
    call->overrides_rules = body.edit.overrides_rules;
    return sr_check_may_override(exchange);
}

sr_error *sr_handle_edit(sr_exchange *exchange)
{
    sr_edit_request request;
    bool is_once = false;
    SR_TRY(sr_edit_request_read(&request, &is_once, exchange));
    return (is_once ? sr_skip_for_next_order : sr_apply_edit)(&exchange->answer, &exchange->call,
                                                              &request, exchange->pool);
}
