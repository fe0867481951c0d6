#include "support.h"

#include <apr_general.h>
#include <apr_strings.h>
#include <stdlib.h>

#include "domain/contract/contract_read.h"

apr_pool_t *pool;

int open_pool(void **state)
{
    (void)state;
    return apr_initialize() || apr_pool_create(&pool, NULL);
}

int close_pool(void **state)
{
    (void)state;
    apr_pool_destroy(pool);
    apr_terminate();
    return 0;
}

void must(const sr_error *error)
{
    if (!error)
        return;
    fail_msg("%s", sr_error_detail(error));
    abort();
}

void assert_error(const sr_error *error, sr_code code, const char *part_of_message)
{
    assert_string_equal(sr_code_name(error ? error->code : SR_OK), sr_code_name(code));
    if (error && !strstr(error->message, part_of_message))
        fail_msg("\"%s\" lacks \"%s\"", error->message, part_of_message);
}

json_t *json_from(const char *text)
{
    char *quoted = apr_pstrdup(pool, text);
    for (char *quote = strchr(quoted, '\''); quote; quote = strchr(quote, '\''))
        *quote = '"';
    json_t *json = NULL;
    must(sr_json_parse(&json, quoted, strlen(quoted), pool));
    return json;
}

sr_contract contract_from(const char *text)
{
    sr_document *document = NULL;
    must(sr_document_read(&document, json_from(text), pool));
    return sr_contract_from_document(document, pool);
}

const sr_rules *rules_from(const char *text)
{
    sr_rules *rules = NULL;
    must(sr_rules_read(&rules, json_from(text), pool));
    return rules;
}

sr_decimal decimal(const char *text)
{
    sr_decimal value = 0;
    assert_true(sr_decimal_parse(&value, text));
    return value;
}

void assert_decimal(sr_decimal actual, const char *expected)
{
    assert_string_equal(sr_decimal_text(actual, 0, pool),
                        sr_decimal_text(decimal(expected), 0, pool));
}
