#include "domain/portal/app_proxy.h"

#include <apr_strings.h>
#include <stdlib.h>
#include <string.h>

#include "base/id.h"
#include "base/text/buffer.h"

#define SIGNATURE "signature"

enum {
    MAX_PARAMETERS = 50
};

static const sr_parameter *parameter_at(const sr_query *query, int index)
{
    return &APR_ARRAY_IDX(query->parameters, index, sr_parameter);
}

/* The values of all that have the name, with commas between them. NULL if there is none. */
static const char *values_of(const sr_query *query, const char *name, apr_pool_t *pool)
{
    sr_buffer *values = NULL;
    for (int i = 0; i < query->parameters->nelts; i++) {
        if (strcmp(parameter_at(query, i)->name, name) != 0)
            continue;
        if (values)
            sr_put_char(values, ',');
        else
            values = sr_buffer_make(pool, 63);
        sr_put(values, parameter_at(query, i)->value);
    }
    return values ? values->data : NULL;
}

static bool is_first_of_its_name(const sr_query *query, int index)
{
    int first = 0;
    while (strcmp(parameter_at(query, first)->name, parameter_at(query, index)->name) != 0)
        first++;
    return first == index;
}

static int by_text(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* NULL if a value cannot be decoded. */
static const char *signed_text_of(const sr_query *query, apr_pool_t *pool)
{
    apr_array_header_t *pairs = apr_array_make(pool, 6, sizeof(const char *));
    for (int i = 0; i < query->parameters->nelts; i++) {
        const char *name = parameter_at(query, i)->name;
        if (parameter_at(query, i)->is_malformed)
            return NULL;
        if (strcmp(name, SIGNATURE) != 0 && is_first_of_its_name(query, i))
            APR_ARRAY_PUSH(pairs, const char *) =
                apr_pstrcat(pool, name, "=", values_of(query, name, pool), NULL);
    }
    qsort(pairs->elts, (size_t)pairs->nelts, sizeof(const char *), by_text);
    return apr_array_pstrcat(pool, pairs, '\0');
}

/* Nothing separates the pairs in the signed text, and shoppers can add pairs of their own. If one
 * of those held this name, the same text could be cut up so that theirs counted. */
static const char *sole_value(const sr_query *query, const char *name, const char *signed_text,
                              apr_pool_t *pool)
{
    const char *start = apr_pstrcat(pool, name, "=", NULL);
    const char *first = strstr(signed_text, start);
    return first && !strstr(first + 1, start) ? values_of(query, name, pool) : NULL;
}

/* A repeated parameter has a comma, which none of these forms allows. */
bool sr_proxy_visit_parse(sr_proxy_visit *visit, const sr_query *query, apr_pool_t *pool)
{
    const char *text =
        query->parameters->nelts <= MAX_PARAMETERS ? signed_text_of(query, pool) : NULL;
    if (!text)
        return false;
    const char *signature = values_of(query, SIGNATURE, pool);
    const char *customer = sole_value(query, "logged_in_customer_id", text, pool);
    const char *timestamp = sole_value(query, "timestamp", text, pool);
    *visit = (sr_proxy_visit){.shop = sole_value(query, "shop", text, pool), .signed_text = text};
    return signature && sr_digest_from_hex(&visit->signature, signature) && visit->shop &&
           sr_shop_domain_is_valid(visit->shop) && timestamp &&
           sr_id_parse(&visit->timestamp, timestamp) && customer &&
           (!*customer || sr_id_parse(&visit->customer_id, customer));
}

bool sr_proxy_visit_is_genuine(const sr_proxy_visit *visit, const char *client_secret)
{
    sr_digest expected = sr_hmac_sha256(client_secret, visit->signed_text);
    return sr_digest_equal(&expected, &visit->signature);
}

bool sr_proxy_visit_is_fresh(const sr_proxy_visit *visit, apr_time_t now)
{
    return llabs(visit->timestamp - apr_time_sec(now)) <= SR_PROXY_SKEW_SECONDS;
}
