#include "cli/bulk_words.h"

#include <apr_cstr.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"
#include "service/bulk/id_file.h"

typedef enum word_kind {
    LIST, /* comma-separated, and may be repeated */
    REPEATED,
    TEXT,
    TRUTH,
    ID_FILE
} word_kind;

typedef struct known_word {
    const char *key;
    const char *field; /* which may stand for the key */
    word_kind kind;
} known_word;

static const known_word WORDS[] = {{"variant", "variantIds", LIST},
                                   {"product", "productIds", LIST},
                                   {"sku", "skus", REPEATED},
                                   {"status", "statuses", LIST},
                                   {"contract", "contractIds", LIST},
                                   {"contracts", "contractIds", ID_FILE},
                                   {"billingBefore", "billingBefore", TEXT},
                                   {"lastLine", "lastLine", TEXT},
                                   {"overrideRules", "overrideRules", TRUTH},
                                   {"removeDiscount", "removeDiscount", TRUTH},
                                   {"oneOffs", "oneOffs", TRUTH},
                                   {"groups", "groups", TRUTH},
                                   {"mail", "mail", TRUTH},
                                   {"note", "note", TEXT},
                                   {"reason", "reason", TEXT},
                                   {"keepShipping", "keepShipping", TRUTH},
                                   {"followUpOf", "followUpOf", TEXT}};

/* NULL unless the word has that key and a value. */
static const char *value_of(const char *word, const char *key)
{
    return sr_text_starts_with(word, key) && word[strlen(key)] == '='
               ? sr_text_or(word + strlen(key) + 1, NULL)
               : NULL;
}

static sr_error *bad_word(const char *word, const char *expectation, apr_pool_t *pool)
{
    return sr_fail(pool, SR_INVALID_PARAMETER, "expected %s, not %s", expectation,
                   sr_text_excerpt(word, pool));
}

static sr_error *add_ids_from_file(json_t *list, const char *path, const char *column,
                                   apr_pool_t *pool)
{
    apr_file_t *file = NULL;
    apr_array_header_t *ids = NULL;
    apr_status_t status = strcmp(path, "-") == 0
                              ? apr_file_open_stdin(&file, pool)
                              : apr_file_open(&file, path, APR_FOPEN_READ, APR_OS_DEFAULT, pool);
    if (status != APR_SUCCESS)
        return sr_fail(pool, SR_INVALID_BODY, "cannot open %s: %pm", path, (void *)&status);
    SR_TRY(sr_error_at(sr_id_file_read(&ids, file, column, pool), pool, "%s: ", path));
    for (int i = 0; i < ids->nelts; i++)
        json_array_append_new(list, json_integer(APR_ARRAY_IDX(ids, i, int64_t)));
    return NULL;
}

static sr_error *add_to_list(json_t *request, const known_word *known, const char *value,
                             const char *column, apr_pool_t *pool)
{
    if (!json_object_get(request, known->field))
        json_object_set_new(request, known->field, json_array());
    json_t *list = json_object_get(request, known->field);
    if (known->kind == ID_FILE)
        return add_ids_from_file(list, value, column, pool);
    const apr_array_header_t *items =
        apr_cstr_split(value, known->kind == LIST ? "," : "", true, pool);
    for (int i = 0; i < items->nelts; i++)
        json_array_append_new(list, json_string(APR_ARRAY_IDX(items, i, const char *)));
    return NULL;
}

static sr_error *add_word(json_t *request, const char *word, const char *column, apr_pool_t *pool)
{
    const known_word *known = WORDS;
    while (known < WORDS + SR_COUNT(WORDS) && !value_of(word, known->key) &&
           !value_of(word, known->field))
        known++;
    if (known == WORDS + SR_COUNT(WORDS) || !sr_utf8_is_valid(word))
        return bad_word(word, "a key=value such as sku=DECAF; man subremovectl lists them", pool);
    const char *value = strchr(word, '=') + 1;
    if (known->kind != TEXT && known->kind != TRUTH)
        return add_to_list(request, known, value, column, pool);
    if (json_object_get(request, known->field))
        return sr_fail(pool, SR_INVALID_PARAMETER, "%s= is given twice", known->key);
    if (known->kind == TRUTH && strcmp(value, "true") != 0 && strcmp(value, "false") != 0)
        return bad_word(word, "true or false", pool);
    json_object_set_new(request, known->field,
                        known->kind == TEXT ? json_string(value) : json_boolean(*value == 't'));
    return NULL;
}

sr_error *sr_request_from_words(json_t **request, int count, char *const words[], apr_pool_t *pool)
{
    *request = sr_json_own(json_object(), pool);
    const char *column = NULL;
    bool has_file = false;
    for (int i = 0; i < count; i++) {
        column = sr_text_or(value_of(words[i], "column"), column);
        has_file = has_file || value_of(words[i], "contracts");
    }
    if (column && !has_file)
        return sr_fail(pool, SR_INVALID_PARAMETER, "column= needs contracts=FILE");
    for (int i = 0; i < count; i++) {
        if (!value_of(words[i], "column"))
            SR_TRY(add_word(*request, words[i], column, pool));
    }
    return NULL;
}

sr_error *sr_order_from_words(sr_job_order *order, int count, char *const words[], apr_pool_t *pool)
{
    static const char *const EXPECTED[SR_JOB_ACTIONS] = {
        "limit=N, or at=TIME such as 2027-03-01T09:00:00Z", "nothing after the id", "limit=N"};
    for (int i = 0; i < count; i++) {
        const char *limit =
            order->action != SR_JOB_STOP && !order->limit ? value_of(words[i], "limit") : NULL;
        const char *at =
            order->action == SR_JOB_START && !order->at ? value_of(words[i], "at") : NULL;
        if (!(limit && sr_id_parse(&order->limit, limit)) && !(at && sr_time_parse(&order->at, at)))
            return bad_word(words[i], EXPECTED[order->action], pool);
        order->is_date = at ? strlen(at) == SR_DATE_LENGTH : order->is_date;
        order->at += at && !order->at; /* 0 stands for none */
    }
    return NULL;
}

sr_error *sr_filter_from_words(sr_job_row_filter *filter, int count, char *const words[],
                               apr_pool_t *pool)
{
    for (int i = 0; i < count; i++) {
        sr_bulk_outcome outcome =
            sr_bulk_outcome_named(sr_text_or(value_of(words[i], "outcome"), ""));
        if (strcmp(words[i], "mail=failed") == 0)
            filter->has_failed_mail = true;
        else if (outcome && !filter->outcome)
            filter->outcome = outcome;
        else
            return bad_word(words[i], "mail=failed, or one outcome= with " SR_BULK_OUTCOME_CHOICES,
                            pool);
    }
    return NULL;
}
