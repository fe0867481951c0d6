#include "store/tables/answers.h"

#include <apr_encode.h>

#include "statements.h"

sr_error *sr_kept_answer_load(sr_kept_answer *answer, sr_db *db, const char *shop, const char *key,
                              apr_time_t now, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ANSWER_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_INT(now - SR_ANSWER_LIFETIME)),
                            pool));
    *answer = (sr_kept_answer){0};
    if (!row)
        return NULL;
    *answer = (sr_kept_answer){
        row[0].text, (int)row[1].number,  sr_code_named(row[2].text),   row[3].number,
        row[4].text, strlen(row[4].text), sr_text_or(row[5].text, NULL)};
    if (row[6].number)
        answer->body = apr_pdecode_base64(pool, row[4].text, APR_ENCODE_STRING, APR_ENCODE_NONE,
                                          &answer->length);
    return NULL;
}

sr_error *sr_kept_answer_save(sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool)
{
    bool is_binary = answer->content_type &&
                     (strlen(answer->body) != answer->length || !sr_utf8_is_valid(answer->body));
    const char *body = is_binary
                           ? apr_pencode_base64(pool, answer->body, (apr_ssize_t)answer->length,
                                                APR_ENCODE_NONE, NULL)
                           : answer->body;
    return sr_db_run(NULL, db, SQL_ANSWER_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_TEXT(answer->fingerprint), SR_INT(now),
                             SR_INT(answer->status), SR_TEXT(sr_code_name(answer->code)),
                             SR_INT(answer->revision), SR_TEXT(body), SR_TEXT(answer->content_type),
                             SR_INT(is_binary)),
                     pool);
}

sr_error *sr_kept_answer_delete(sr_db *db, const char *shop, const char *key, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ANSWER_DELETE, SR_ARGS(SR_TEXT(shop), SR_TEXT(key)), pool);
}
