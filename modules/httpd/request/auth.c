#include <apr_strings.h>

#include "httpd/request/exchange.h"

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
                   "This key may make %" APR_INT64_T_FMT " requests in %" APR_INT64_T_FMT
                   " s; try again in %d s.",
                   requests, seconds, exchange->retry_after);
}

sr_error *sr_identify(sr_exchange *exchange)
{
    if (exchange->credential)
        return NULL;
    SR_TRY(sr_query_parse(&exchange->query, exchange->raw_query, exchange->pool));
    exchange->key = "";
    SR_TRY(find_offered_key(&exchange->key, exchange));
    exchange->credential = find_credential(exchange->site, exchange->key);
    return exchange->credential
               ? NULL
               : unauthenticated(exchange, "The API key is not known to this server.");
}

sr_error *sr_authorise(sr_exchange *exchange)
{
    SR_TRY(sr_identify(exchange));
    const sr_credential *credential = exchange->credential;
    exchange->call.shop = credential->shop;
    exchange->call.principal = (sr_principal){SR_PRINCIPAL_KEY, credential->key->name};
    exchange->call.client_ip = exchange->request->useragent_ip;
    SR_TRY(spend_budget(exchange, credential));
    unsigned accepted = exchange->route->scope;
    if (credential->key->scopes & accepted)
        return NULL;
    if (exchange->request->method_number == M_GET && exchange->route->method != M_GET)
        return sr_fail(exchange->pool, SR_FORBIDDEN,
                       "The key %s lacks the write scope. This GET is not known only to read, so "
                       "it counts as a change. If it only reads, add its path to %s.",
                       credential->key->name, credential->shop->backend->gateway->reads_option);
    return sr_fail(exchange->pool, SR_FORBIDDEN, "The key %s lacks the %s scope.",
                   credential->key->name,
                   sr_scope_name(accepted & SR_SCOPE_METRICS ? SR_SCOPE_METRICS : accepted));
}
