#include "backends/appstle/request_log.h"

#include <apr_strings.h>

#include "backends/appstle/guard.h"
#include "base/log.h"
#include "base/text/text.h"
#include "service/change.h"

/* Any other value may be a name, an address or a note. */
static bool is_loggable(const char *name)
{
    static const char *const NAMES[] = {"status",          "quantity",      "price",
                                        "basePrice",       "interval",      "intervalCount",
                                        "nextBillingDate", "removeDiscount"};
    const char *id = strstr(name, "Id");
    bool is_safe =
        strcmp(name, "id") == 0 || (id && (strcmp(id, "Id") == 0 || strcmp(id, "Ids") == 0));
    for (int i = 0; i < SR_COUNT(NAMES); i++)
        is_safe = is_safe || strcmp(name, NAMES[i]) == 0;
    return is_safe && !strcasestr(name, "email") && !strcasestr(name, "payment");
}

json_t *sr_loggable_request(const char *method, const char *path, const sr_query *query,
                            apr_pool_t *pool)
{
    json_t *parameters = sr_json_own(json_object(), pool);
    for (int i = 0; i < query->parameters->nelts; i++) {
        const sr_parameter *given = &APR_ARRAY_IDX(query->parameters, i, sr_parameter);
        if (!sr_parameter_is_ours(given->name))
            json_object_set_new(parameters, sr_text_excerpt(given->name, pool),
                                is_loggable(given->name)
                                    ? json_string(sr_text_excerpt(given->value, pool))
                                    : json_null());
    }
    char *masked = apr_pstrdup(pool, path);
    for (char *mark = strchr(masked, '@'); mark; mark = strchr(mark, '@')) {
        while (mark > masked && mark[-1] != '/')
            mark--;
        memset(mark, '*', strcspn(mark, "/"));
    }
    return sr_json_own(json_pack("{sssosO}", "method", method, "path",
                                 json_stringn_nocheck(masked, strlen(masked)), "parameters",
                                 parameters),
                       pool);
}

void sr_log_request(sr_events *events, int64_t contract_id, const char *event_type,
                    const json_t *request, int status)
{
    sr_buffer *info = sr_buffer_make(events->pool, 511);
    sr_put_format(info, "{%s", sr_json_members(request, events->pool));
    sr_put_raw_member(info, "status", status ? apr_itoa(events->pool, status) : "null");
    if (events->call->job.id)
        sr_put_int_member(info, "bulkRemovalId", events->call->job.id);
    sr_put_char(info, '}');
    sr_events_log(events, contract_id ? SR_ENTITY_CONTRACT : SR_ENTITY_SHOP, contract_id,
                  event_type, info->data);
}

static sr_error *write_events(sr_db *db, void *events, apr_pool_t *pool)
{
    return sr_events_write(db, events, pool);
}

void sr_log_unmade_removal(const sr_call *call, int64_t contract_id, const char *method,
                           const char *target, int status, const char *event_type, apr_pool_t *pool)
{
    size_t length = strcspn(target, "?");
    sr_events events = sr_events_make(call, pool);
    sr_write write = sr_call_write(call, sr_contract_subject(call->shop->domain, contract_id),
                                   write_events, &events);
    sr_query *query = NULL;
    sr_error *error = sr_query_parse(&query, target[length] ? target + length + 1 : NULL, pool);
    if (!error) {
        sr_log_request(
            &events, contract_id, event_type,
            sr_loggable_request(method, apr_pstrmemdup(pool, target, length), query, pool), status);
        error = sr_store_write(call->shop->store, &write, pool);
    }
    if (error)
        sr_log(SR_LOG_WARNING, "%s: %s could not be logged: %s", call->shop->domain, event_type,
               sr_error_detail(error));
}
