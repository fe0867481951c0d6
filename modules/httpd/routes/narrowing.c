#include "httpd/routes/narrowing.h"

#include "base/id.h"
#include "base/json/json.h"

/* A body that is neither has none. */
static const apr_array_header_t *body_parameters(const sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    const sr_buffer *body = exchange->body;
    apr_array_header_t *members = apr_array_make(pool, 0, sizeof(sr_parameter));
    json_t *json = NULL;
    sr_query *form = NULL;
    const char *name = NULL;
    const json_t *value = NULL;
    if (exchange->route->body_use != SR_BODY_IGNORED || body->length == 0)
        return members;
    if (sr_json_parse_input(&json, body->data, body->length, SR_JSON_BODY_SIZE, pool))
        return sr_query_parse(&form, sr_text_trim(body->data, pool), pool) ? members
                                                                           : form->parameters;
    json_object_foreach (json, name, value) {
        const char *text = sr_json_scalar(value, pool);
        if (!json_is_null(value))
            APR_ARRAY_PUSH(members, sr_parameter) =
                (sr_parameter){name, text ? text : sr_json_dump(value, pool), false};
    }
    return members;
}

static sr_query all_parameters(const sr_exchange *exchange)
{
    return (sr_query){exchange->pool, apr_array_append(exchange->pool, exchange->query->parameters,
                                                       body_parameters(exchange))};
}

static bool asks_for_something(const sr_parameter *given)
{
    return given->is_malformed || (*given->value && strcmp(given->value, "false") != 0);
}

static sr_error *refuse(const sr_exchange *exchange, const sr_query *all, const char *const *names,
                        const char *effect)
{
    for (int i = 0; i < all->parameters->nelts; i++) {
        const sr_parameter *given = &APR_ARRAY_IDX(all->parameters, i, sr_parameter);
        if (!asks_for_something(given))
            continue;
        if (i >= exchange->query->parameters->nelts && !exchange->call.is_dry_run &&
            sr_names_resemble(given->name, "dryRun"))
            return sr_fail(all->pool, SR_INVALID_PARAMETER,
                           "The parameter %s must be in the query, not in the body.",
                           sr_text_excerpt(given->name, all->pool));
        for (const char *const *name = names; *name; name++) {
            if (sr_names_resemble(given->name, *name))
                return sr_fail(all->pool, SR_INVALID_PARAMETER,
                               "The parameter %s is not supported by this route, which %s.",
                               sr_text_excerpt(given->name, all->pool), effect);
        }
    }
    return NULL;
}

sr_error *sr_refuse_narrowing(const sr_exchange *exchange, const char *const *names,
                              const char *effect)
{
    sr_query all = all_parameters(exchange);
    return refuse(exchange, &all, names, effect);
}

sr_error *sr_read_extent(sr_exchange *exchange)
{
    sr_extent *extent = &exchange->call.extent;
    sr_query all = all_parameters(exchange);
    const char *customer = "";
    extent->quantity = -1;
    SR_TRY(refuse(exchange, &all, (const char *const[]){NULL}, ""));
    SR_TRY(sr_query_check_spelling(&all, SR_NAMES("quantity", "customerId")));
    SR_TRY(sr_query_int(&extent->quantity, &all, "quantity", 0, SR_MAX_QUANTITY));
    extent->has_quantity = extent->quantity >= 0;
    SR_TRY(sr_query_text(&customer, &all, "customerId"));
    const char *digits = sr_text_or(sr_gid_tail(customer, "Customer"), customer);
    if (*customer && !sr_id_parse(&extent->customer_id, digits))
        return sr_parameter_error("customerId", SR_ID_EXPECTATION, customer, exchange->pool);
    return NULL;
}

bool sr_route_lists(const sr_route *route, const char *name)
{
    const char *const *listed = route->parameters;
    while (listed && *listed && strcmp(*listed, name) != 0)
        listed++;
    return listed && *listed;
}

static bool takes(const sr_exchange *exchange, const char *name)
{
    if (strcmp(name, "api_key") == 0)
        return exchange->entrance != SR_FOR_SHOPPERS;
    if (strcmp(name, "dryRun") == 0)
        return exchange->route->method != M_GET;
    return !*name || sr_route_lists(exchange->route, name);
}

sr_error *sr_refuse_unlisted(const sr_exchange *exchange)
{
    const apr_array_header_t *given = exchange->query->parameters;
    for (int i = 0; i < given->nelts; i++) {
        const char *name = APR_ARRAY_IDX(given, i, sr_parameter).name;
        if (!takes(exchange, name))
            return sr_fail(exchange->pool, SR_INVALID_PARAMETER,
                           "The parameter %s is not supported by this route.",
                           sr_text_excerpt(name, exchange->pool));
    }
    return NULL;
}
