#include "store/tables/answers.h"

#include "statements.h"

sr_error *sr_kept_answer_load(sr_kept_answer *answer, sr_db *db, const char *shop, const char *key,
                              apr_time_t now, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_ANSWER_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_INT(now - SR_ANSWER_LIFETIME)),
                            pool));
    *answer = row ? (sr_kept_answer){row[0].text, (int)row[1].number, sr_code_named(row[2].text),
                                     row[3].number, row[4].text}
                  : (sr_kept_answer){0};
    return NULL;
}

sr_error *sr_kept_answer_save(sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_ANSWER_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_TEXT(key), SR_TEXT(answer->fingerprint), SR_INT(now),
                             SR_INT(answer->status), SR_TEXT(sr_code_name(answer->code)),
                             SR_INT(answer->revision), SR_TEXT(answer->body)),
                     pool);
}
