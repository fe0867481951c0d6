/* The answers kept for idempotency keys. */
#ifndef SR_STORE_TABLES_ANSWERS_H
#define SR_STORE_TABLES_ANSWERS_H

#include <apr_time.h>

#include "store/engine/db.h"

#define SR_ANSWER_LIFETIME apr_time_from_sec(24 * 3600)

typedef struct sr_kept_answer {
    const char *fingerprint; /* NULL if none is kept */
    int status;
    sr_code code;
    int64_t revision;
    const char *body; /* NULL if it has been erased */
    size_t length;
    const char *content_type; /* NULL unless the answer is an upstream's */
    int64_t contract_id;      /* these three are for saving, and may be 0 */
    int64_t customer_id;
    sr_value packed; /* the body, if sr_pack_bytes() has had it already */
} sr_kept_answer;

sr_error *sr_kept_answer_load(sr_kept_answer *answer, sr_db *db, const char *shop, const char *key,
                              apr_time_t now, apr_pool_t *pool);

/* With `is_new`, any answer that the key has, however old, is left. Without, it is replaced. */
sr_error *sr_kept_answer_save(bool *is_new, sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool);
sr_error *sr_kept_answer_delete(sr_db *db, const char *shop, const char *key, apr_pool_t *pool);

#endif
