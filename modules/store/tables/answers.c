#include "store/tables/answers.h"

#include "statements.h"
#include "store/codec/packing.h"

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
    if (answer->code == SR_ANSWER_ERASED && row[5].size == 0)
        return NULL;
    SR_TRY(sr_unpack_bytes(&body, &answer->length, db, &row[5], pool));
    answer->body = body;
    return body ? NULL : sr_fail_store(pool, "the answer kept for an Idempotency-Key is damaged");
}

sr_error *sr_kept_answer_save(bool *is_new, sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool)
{
    sr_value packed = answer->packed;
    if (!packed.size)
        SR_TRY(sr_pack_bytes(&packed, db, answer->body, answer->length, pool));
    sr_arguments arguments =
        SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_TEXT(answer->fingerprint), SR_INT(now),
                SR_INT(answer->status), SR_TEXT(sr_code_name(answer->code)),
                SR_INT(answer->revision), SR_TEXT(answer->content_type),
                SR_INT(answer->contract_id), SR_INT(answer->customer_id), packed);
    return is_new ? sr_db_run_likely(is_new, db, SQL_ANSWER_ADD, arguments, pool)
                  : sr_db_run(NULL, db, SQL_ANSWER_PUT, arguments, pool);
}

sr_error *sr_kept_answer_delete(sr_db *db, const char *shop, const char *key, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ANSWER_DELETE, SR_ARGS(SR_TEXT(shop), SR_TEXT(key)), pool);
}
