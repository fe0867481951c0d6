#include "store/tables/answers.h"

#include <apr_strings.h>

#include "domain/contract/contract_json.h"
#include "statements.h"
#include "store/codec/codec.h"
#include "store/codec/packing.h"

enum {
    BODY,
    PACKED,
    STATE,
    HAS_EDGES,
    DOCUMENT_STAMP,
    DOCUMENT
};

static sr_error *follow_recipe(char **body, size_t *length, sr_db *db, const sr_value *cells,
                               apr_pool_t *pool)
{
    char *document = NULL;
    sr_contract contract;
    *body = NULL;
    SR_TRY(sr_unpack(&document, db, &cells[DOCUMENT], pool));
    if (sr_packed_stamp(&cells[DOCUMENT]) != cells[DOCUMENT_STAMP].number ||
        sr_contract_decode(&contract, document, apr_pstrdup(pool, cells[STATE].text), pool))
        return NULL;
    sr_buffer *text = sr_contract_buffer(&contract, pool);
    sr_put_contract_open(text, &contract, cells[HAS_EDGES].number != 0);
    sr_put(text, cells[BODY].text);
    *body = text->data;
    *length = text->length;
    return NULL;
}

sr_error *sr_kept_body_read(char **body, size_t *length, sr_db *db, const sr_value *cells,
                            apr_pool_t *pool)
{
    if (*cells[STATE].text)
        return follow_recipe(body, length, db, cells, pool);
    if (cells[PACKED].size > 0)
        return sr_unpack_bytes(body, length, db, &cells[PACKED], pool);
    *body = apr_pstrdup(pool, cells[BODY].text);
    *length = strlen(*body);
    return NULL;
}

sr_error *sr_kept_answer_load(sr_kept_answer *answer, sr_db *db, const char *shop, const char *key,
                              apr_time_t now, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    char *body = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ANSWER_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_INT(now - SR_ANSWER_LIFETIME)),
                            pool));
    *answer = (sr_kept_answer){0};
    if (!row)
        return NULL;
    *answer = (sr_kept_answer){.fingerprint = row[0].text,
                               .status = (int)row[1].number,
                               .code = sr_code_named(row[2].text),
                               .revision = row[3].number,
                               .content_type = sr_text_or(row[4].text, NULL)};
    SR_TRY(sr_kept_body_read(&body, &answer->length, db, &row[5], pool));
    answer->body = body;
    return body ? NULL : sr_fail_store(pool, "the answer kept for an Idempotency-Key is damaged");
}

sr_error *sr_kept_answer_save(bool *is_new, sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool)
{
    const sr_recipe *recipe = &answer->recipe;
    /* PostgreSQL types a parameter by its first value, and only what has a size counts as bytes. */
    sr_value packed = {"", 0, 1};
    if (!recipe->state)
        SR_TRY(sr_pack_bytes(&packed, db, answer->body, answer->length, pool));
    sr_arguments arguments = SR_ARGS(
        SR_TEXT(shop), SR_TEXT(key), SR_TEXT(answer->fingerprint),
        SR_INT(recipe->state ? recipe->answered_at : now), SR_INT(answer->status),
        SR_TEXT(sr_code_name(answer->code)), SR_INT(answer->revision),
        SR_TEXT(answer->content_type), SR_TEXT(recipe->ending), packed, SR_TEXT(recipe->state),
        SR_INT(recipe->has_edges), SR_INT(recipe->document_stamp), SR_INT(recipe->contract_row),
        SR_INT(recipe->earlier_at), SR_INT(is_new ? now - SR_ANSWER_LIFETIME : INT64_MAX));
    return is_new ? sr_db_run_likely(is_new, db, SQL_ANSWER_PUT, arguments, pool)
                  : sr_db_run(NULL, db, SQL_ANSWER_PUT, arguments, pool);
}

static sr_error *complete(sr_db *db, const sr_value *row, apr_pool_t *pool)
{
    const sr_value *cells = &row[3];
    char *body = NULL;
    size_t length = 0;
    sr_value packed;
    if (*cells[STATE].text)
        SR_TRY(follow_recipe(&body, &length, db, cells, pool));
    if (!body)
        return NULL;
    SR_TRY(sr_pack_bytes(&packed, db, body, length, pool));
    return sr_db_run(NULL, db, SQL_ANSWER_COMPLETE,
                     SR_ARGS(SR_TEXT(row[0].text), SR_TEXT(row[1].text), packed), pool);
}

/* A link goes missing only once it has expired, and then so have those before it. */
sr_error *sr_kept_answers_complete(sr_db *db, int64_t contract_row, apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    apr_time_t at = 0;
    do {
        const sr_value *row = NULL;
        apr_pool_clear(iterpool);
        SR_TRY(sr_db_select_one(&row, db, SQL_ANSWER_IN_CHAIN,
                                SR_ARGS(SR_INT(contract_row), SR_INT(at)), iterpool));
        if (row)
            SR_TRY(complete(db, row, iterpool));
        at = row && (at == 0 || row[2].number < at) ? row[2].number : 0;
    } while (at != 0);
    apr_pool_destroy(iterpool);
    return NULL;
}

sr_error *sr_kept_answer_delete(sr_db *db, const char *shop, const char *key, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ANSWER_DELETE, SR_ARGS(SR_TEXT(shop), SR_TEXT(key)), pool);
}
