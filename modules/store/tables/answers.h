/* The answers kept for idempotency keys. */
#ifndef SR_STORE_TABLES_ANSWERS_H
#define SR_STORE_TABLES_ANSWERS_H

#include <apr_time.h>

#include "store/engine/db.h"

#define SR_ANSWER_LIFETIME apr_time_from_sec(24 * 3600)

/* An answer that begins with a stored contract need not be compressed and kept whole: the state and
 * what follows the contract will do, for as long as the document stays. */
typedef struct sr_recipe {
    const char *state; /* NULL if there is no recipe */
    const char *ending;
    bool has_edges;
    int64_t document_stamp;
    int64_t contract_row;
    /* The contract's `answered_at` after the change, and before. */
    apr_time_t answered_at;
    apr_time_t earlier_at;
} sr_recipe;

typedef struct sr_kept_answer {
    const char *fingerprint; /* NULL if none is kept */
    int status;
    sr_code code;
    int64_t revision;
    const char *body;
    size_t length;
    const char *content_type; /* NULL unless the answer is an upstream's */
    sr_recipe recipe;         /* for saving */
} sr_kept_answer;

sr_error *sr_kept_answer_load(sr_kept_answer *answer, sr_db *db, const char *shop, const char *key,
                              apr_time_t now, apr_pool_t *pool);

/* With `is_new`, an answer that the key still has is left as it is. Without, it is replaced. */
sr_error *sr_kept_answer_save(bool *is_new, sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool);
sr_error *sr_kept_answer_delete(sr_db *db, const char *shop, const char *key, apr_pool_t *pool);

/* Turns a contract's recipes into whole answers, ahead of replacing its document. */
sr_error *sr_kept_answers_complete(sr_db *db, int64_t contract_row, apr_pool_t *pool);

/* From the columns that answers.sql lists. *body is NULL if the answer is damaged. */
sr_error *sr_kept_body_read(char **body, size_t *length, sr_db *db, const sr_value *cells,
                            apr_pool_t *pool);

#endif
