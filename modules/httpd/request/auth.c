#include <apr_strings.h>

#include "httpd/request/exchange.h"
#include "httpd/request/shoppers.h"
#include "httpd/request/staff.h"

static sr_error *unauthenticated(const sr_exchange *exchange, const char *sentence)
{
    return sr_fail(exchange->pool, SR_UNAUTHENTICATED, "%s", sentence);
}

static sr_error *offer(const char **key, const char *candidate, const sr_exchange *exchange)
{
    if (**key && *candidate && strcmp(*key, candidate) != 0)
        return unauthenticated(exchange, "The request carries two different API keys.");
    *key = sr_text_or(candidate, *key);
    return NULL;
}

static const char *bearer_token(const sr_exchange *exchange)
{
    static const char SCHEME[] = "Bearer ";
    const char *header = apr_table_get(exchange->request->headers_in, "Authorization");
    if (!header || strncasecmp(header, SCHEME, strlen(SCHEME)) != 0)
        return "";
    return sr_text_trim(header + strlen(SCHEME), exchange->pool);
}

static sr_error *find_offered_key(const char **key, const sr_exchange *exchange)
{
    /* httpd joins repeated headers with commas. */
    char *header =
        apr_pstrdup(exchange->pool, apr_table_get(exchange->request->headers_in, "X-API-Key"));
    char *rest = NULL;
    for (const char *word = header ? apr_strtok(header, ", \t", &rest) : NULL; word;
         word = apr_strtok(NULL, ", \t", &rest))
        SR_TRY(offer(key, word, exchange));

    const apr_array_header_t *parameters = exchange->query->parameters;
    bool accepts_parameter = sr_config_get(exchange->site->config, SR_ACCEPTS_QUERY_KEY);
    for (int i = 0; accepts_parameter && i < parameters->nelts; i++) {
        const sr_parameter *parameter = &APR_ARRAY_IDX(parameters, i, sr_parameter);
        if (strcmp(parameter->name, "api_key") != 0)
            continue;
        if (parameter->is_malformed)
            return unauthenticated(exchange, "The parameter api_key is not percent-encoded UTF-8.");
        SR_TRY(offer(key, parameter->value, exchange));
    }
    /* Beside one of our keys, it is a token for something in front of us. */
    if (!**key)
        *key = bearer_token(exchange);
    if (**key)
        return NULL;
    return unauthenticated(
        exchange, accepts_parameter
                      ? "An API key is required, in the X-API-Key header."
                      : "An API key is required, in the X-API-Key header; this server does "
                        "not accept the api_key parameter.");
}

/* Compares with every key, so that the time taken says nothing about any of them. */
static const sr_credential *find_credential(const sr_site *site, const char *key)
{
    sr_digest digest = sr_sha256(key, strlen(key));
    const sr_credential *found = NULL;
    for (int i = 0; i < site->config->keys->nelts; i++) {
        if (sr_digest_equal(&digest, &site->credentials[i].key->digest))
            found = &site->credentials[i];
    }
    return found;
}

static sr_error *spend_budget(sr_exchange *exchange, const sr_credential *credential)
{
    int64_t requests = sr_config_get(exchange->site->config, SR_RATE_REQUESTS);
    int64_t seconds = sr_config_get(exchange->site->config, SR_RATE_SECONDS);
    exchange->retry_after = requests ? sr_budget_spend(credential->budget, requests, seconds) : 0;
    if (exchange->retry_after == 0)
        return NULL;
    return sr_fail(exchange->pool, SR_RATE_LIMITED,
                   "This key has reached its rate limit of %" APR_INT64_T_FMT
                   " in %" APR_INT64_T_FMT " s; try again in %d s.",
                   requests, seconds, exchange->retry_after);
}

static sr_error *identify_key(sr_exchange *exchange)
{
    SR_TRY(find_offered_key(&exchange->key, exchange));
    exchange->credential = find_credential(exchange->site, exchange->key);
    return exchange->credential
               ? NULL
               : unauthenticated(exchange, "The API key is not known to this server.");
}

sr_error *sr_identify(sr_exchange *exchange)
{
    if (exchange->credential)
        return NULL;
    SR_TRY(sr_query_parse(&exchange->query, exchange->raw_query, exchange->pool));
    exchange->key = "";
    if (exchange->entrance == SR_FOR_SHOPPERS)
        return sr_identify_shopper(exchange, bearer_token(exchange));
    return exchange->entrance == SR_FOR_STAFF ? sr_identify_staff(exchange)
                                              : identify_key(exchange);
}

SR_NEVER_NULL static sr_error *lacks_scope(const sr_exchange *exchange, unsigned accepted,
                                           const char *ending)
{
    const sr_principal *caller = &exchange->credential->principal;
    unsigned named = accepted & SR_SCOPE_METRICS ? SR_SCOPE_METRICS : accepted & -accepted;
    if (sr_is_shopper(caller) || !named || named > SR_SCOPE_METRICS)
        return sr_fail(exchange->pool, SR_FORBIDDEN,
                       "This route is not open to this kind of caller.");
    return sr_fail(exchange->pool, SR_FORBIDDEN, "The %s %s lacks the %s scope%s.",
                   caller->kind == SR_PRINCIPAL_KEY ? "key" : "user", caller->name,
                   sr_scope_name(named), ending);
}

sr_error *sr_check_scope(const sr_exchange *exchange, sr_scope scope, const char *purpose)
{
    if (exchange->credential->scopes & scope)
        return NULL;
    return lacks_scope(exchange, scope, apr_psprintf(exchange->pool, ", which %s needs", purpose));
}

sr_error *sr_authorise(sr_exchange *exchange)
{
    SR_TRY(sr_identify(exchange));
    const sr_credential *credential = exchange->credential;
    const sr_route *route = exchange->route;
    exchange->call.shop = credential->shop;
    exchange->call.principal = credential->principal;
    exchange->call.client_ip = exchange->request->useragent_ip;
    if (credential->budget)
        SR_TRY(spend_budget(exchange, credential));
    if (sr_is_shopper(&credential->principal))
        SR_TRY(sr_spend_shoppers_call(exchange));
    if (credential->scopes & route->scope)
        return NULL;
    if (exchange->request->method_number != M_GET || route->method == M_GET)
        return lacks_scope(exchange, route->scope, "");
    return lacks_scope(
        exchange, route->scope,
        apr_pstrcat(exchange->pool,
                    ". This GET may change something at Appstle, so it counts as a change. "
                    "If it only reads, add its path to ",
                    credential->shop->backend->gateway->reads_option, NULL));
}
