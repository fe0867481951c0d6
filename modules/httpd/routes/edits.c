#include "domain/edit/edit_body.h"
#include "httpd/routes/handlers.h"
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
    const sr_key *key = exchange->credential->key;
    if (!exchange->call.overrides_rules || (key->scopes & SR_SCOPE_ADMIN))
        return NULL;
    return sr_fail(exchange->pool, SR_FORBIDDEN,
                   "The key %s lacks the admin scope, which overrideRules needs.", key->name);
}

sr_error *sr_handle_edit(sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    sr_call *call = &exchange->call;
    sr_edit_request request = {.is_batch = true};
    sr_edit_body body;
    json_t *json = NULL;
    SR_TRY(sr_path_id(&request.contract_id, exchange));
    SR_TRY(refuse_parameters(exchange->query));
    SR_TRY(sr_edit_body_json(&json, exchange));
    SR_TRY(sr_edit_body_read(&body, json,
                             sr_config_get(exchange->site->config, SR_MAX_LINES_PER_REQUEST),
                             sr_is_shopper(&call->principal), pool));
    request.edit = body.edit;
    call->reason = body.reason;
    call->note = body.note;
    call->withholds_mail = !body.mails;
    call->overrides_rules = body.edit.overrides_rules;
    SR_TRY(sr_check_may_override(exchange));
    return (body.is_once ? sr_skip_for_next_order : sr_apply_edit)(&exchange->answer, call,
                                                                   &request, pool);
}
