#include "base/text/query.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <stdlib.h>
#include <string.h>

#include "base/id.h"
#include "base/json/json.h"
#include "base/text/text.h"

static int hex_value(char digit)
{
    return apr_isdigit(digit) ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

char *sr_percent_decode(const char *text, size_t length, bool plus_is_space, apr_pool_t *pool)
{
    char *decoded = apr_palloc(pool, length + 1);
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        char byte = text[i];
        if (byte == '%') {
            if (length - i < 3 || !apr_isxdigit(text[i + 1]) || !apr_isxdigit(text[i + 2]))
                return NULL;
            byte = (char)(hex_value(text[i + 1]) * 16 + hex_value(text[i + 2]));
            i += 2;
        } else if (byte == '+' && plus_is_space) {
            byte = ' ';
        }
        if (byte == '\0')
            return NULL;
        decoded[count++] = byte;
    }
    decoded[count] = '\0';
    return sr_utf8_is_valid(decoded) ? decoded : NULL;
}

static sr_error *add_parameter(sr_query *query, const char *pair, size_t length)
{
    if (query->parameters->nelts == SR_MAX_PARAMETERS)
        return sr_fail(query->pool, SR_INVALID_PARAMETER, "The query has more than %d parameters.",
                       SR_MAX_PARAMETERS);
    size_t name_length = strcspn(pair, "=&");
    size_t value_start = name_length < length ? name_length + 1 : length;
    const char *name = sr_percent_decode(pair, name_length, true, query->pool);
    const char *value =
        sr_percent_decode(pair + value_start, length - value_start, true, query->pool);
    if (!name)
        return sr_fail(query->pool, SR_INVALID_PARAMETER,
                       "A parameter's name is not percent-encoded UTF-8, or holds %%00.");
    APR_ARRAY_PUSH(query->parameters, sr_parameter) =
        (sr_parameter){name, value ? value : "", !value};
    return NULL;
}

sr_error *sr_query_parse(sr_query **query, const char *text, apr_pool_t *pool)
{
    *query = apr_palloc(pool, sizeof **query);
    **query = (sr_query){pool, apr_array_make(pool, 6, sizeof(sr_parameter))};
    while (text && *text) {
        size_t length = strcspn(text, "&");
        if (length > 0)
            SR_TRY(add_parameter(*query, text, length));
        text += length + (text[length] == '&');
    }
    return NULL;
}

bool sr_names_resemble(const char *left, const char *right)
{
    for (;; left++, right++) {
        while (*left == '_' || *left == '-')
            left++;
        while (*right == '_' || *right == '-')
            right++;
        if (apr_tolower(*left) != apr_tolower(*right))
            return false;
        if (!*left)
            return true;
    }
}

sr_error *sr_query_check_spelling(const sr_query *query, const char *const *names)
{
    for (int i = 0; i < query->parameters->nelts; i++) {
        const char *given = APR_ARRAY_IDX(query->parameters, i, sr_parameter).name;
        for (const char *const *name = names; *name; name++) {
            if (sr_names_resemble(given, *name) && strcmp(given, *name) != 0)
                return sr_fail(query->pool, SR_INVALID_PARAMETER,
                               "The parameter %s is misspelled: write %s.",
                               sr_text_excerpt(given, query->pool), *name);
        }
    }
    return NULL;
}

sr_error *sr_parameter_error(const char *name, const char *expectation, const char *value,
                             apr_pool_t *pool)
{
    if (!value)
        return sr_fail(pool, SR_INVALID_PARAMETER, "The parameter %s is missing; it must be %s.",
                       name, expectation);
    return sr_fail(pool, SR_INVALID_PARAMETER, "The parameter %s must be %s, not \"%s\".", name,
                   expectation, sr_text_excerpt(value, pool));
}

/* The value of the next occurrence from *position on, or NULL after the last. */
static sr_error *next_value(const char **value, int *position, const sr_query *query,
                            const char *name)
{
    *value = NULL;
    while (!*value && *position < query->parameters->nelts) {
        const sr_parameter *parameter =
            &APR_ARRAY_IDX(query->parameters, (*position)++, sr_parameter);
        if (strcmp(parameter->name, name) != 0)
            continue;
        if (parameter->is_malformed)
            return sr_fail(query->pool, SR_INVALID_PARAMETER,
                           "The parameter %s is not percent-encoded UTF-8, or holds %%00.", name);
        *value = parameter->value;
    }
    return NULL;
}

sr_error *sr_query_text(const char **text, const sr_query *query, const char *name)
{
    const char *first = NULL;
    for (int position = 0;;) {
        const char *value = NULL;
        SR_TRY(next_value(&value, &position, query, name));
        if (!value)
            return NULL;
        if (first && strcmp(first, value) != 0)
            return sr_fail(query->pool, SR_INVALID_PARAMETER,
                           "The parameter %s is given twice with different values.", name);
        *text = first = value;
    }
}

sr_error *sr_query_bool(bool *truth, const sr_query *query, const char *name)
{
    static const char *const WORDS[] = {"false", "true", "0", "1", "no", "yes", "off", "on"};
    const char *text = NULL;
    SR_TRY(sr_query_text(&text, query, name));
    if (!text)
        return NULL;
    for (int i = 0; i < SR_COUNT(WORDS); i++) {
        if (strcasecmp(text, WORDS[i]) == 0) {
            *truth = i % 2 == 1;
            return NULL;
        }
    }
    return sr_parameter_error(name, "true or false", text, query->pool);
}

sr_error *sr_query_int(int64_t *number, const sr_query *query, const char *name, int64_t min,
                       int64_t max)
{
    const char *text = "";
    SR_TRY(sr_query_text(&text, query, name));
    if (!*text || (sr_count_parse(number, text) && *number >= min && *number <= max))
        return NULL;
    const char *expectation = apr_psprintf(
        query->pool, "a whole number from %" APR_INT64_T_FMT " to %" APR_INT64_T_FMT, min, max);
    return sr_parameter_error(name, expectation, text, query->pool);
}

sr_error *sr_query_optional_id(int64_t *id, const sr_query *query, const char *name)
{
    const char *text = "";
    SR_TRY(sr_query_text(&text, query, name));
    return *text ? sr_query_id(id, query, name) : NULL;
}

sr_error *sr_query_id(int64_t *id, const sr_query *query, const char *name)
{
    const char *text = NULL;
    SR_TRY(sr_query_text(&text, query, name));
    if (text && sr_id_parse(id, text))
        return NULL;
    return sr_parameter_error(name, SR_ID_EXPECTATION, text, query->pool);
}

static sr_error *add_ids(apr_array_header_t *ids, const char *list, const char *name,
                         apr_pool_t *pool)
{
    char *rest = NULL;
    for (char *item = apr_strtok(apr_pstrdup(pool, list), ",", &rest); item;
         item = apr_strtok(NULL, ",", &rest)) {
        const char *digits = sr_text_trim(item, pool);
        if (*digits && !sr_id_parse(apr_array_push(ids), digits))
            return sr_parameter_error(name, "a comma-separated list, each item " SR_ID_EXPECTATION,
                                      digits, pool);
    }
    return NULL;
}

sr_error *sr_query_id_list(apr_array_header_t **ids, const sr_query *query, const char *name)
{
    *ids = apr_array_make(query->pool, 8, sizeof(int64_t));
    for (int position = 0;;) {
        const char *list = NULL;
        SR_TRY(next_value(&list, &position, query, name));
        if (!list)
            return NULL;
        SR_TRY(add_ids(*ids, list, name, query->pool));
    }
}

static int by_text(const void *left, const void *right)
{
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

const char *sr_query_canonical(const sr_query *query, bool (*is_left_out)(const char *name),
                               apr_pool_t *pool)
{
    const apr_array_header_t *parameters = query->parameters;
    apr_array_header_t *pairs = apr_array_make(pool, parameters->nelts, sizeof(const char *));
    for (int i = 0; i < parameters->nelts; i++) {
        const sr_parameter *parameter = &APR_ARRAY_IDX(parameters, i, sr_parameter);
        if (is_left_out(parameter->name))
            continue;
        sr_buffer *pair = sr_buffer_make(pool, 127);
        sr_put_quoted(pair, parameter->name);
        sr_put_quoted(pair, parameter->value);
        APR_ARRAY_PUSH(pairs, const char *) = pair->data;
    }
    qsort(pairs->elts, (size_t)pairs->nelts, sizeof(const char *), by_text);
    return apr_array_pstrcat(pool, pairs, '\n');
}
