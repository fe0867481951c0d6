/* The activity log, and the answers kept for idempotency keys. */
#ifndef SR_STORE_JOURNAL_H
#define SR_STORE_JOURNAL_H

#include <apr_time.h>

#include "store/db.h"

#define SR_ANSWER_LIFETIME apr_time_from_sec(24 * 3600)

/* Only what has happened is logged, so every row has this status. */
#define SR_ACTIVITY_STATUS "SUCCESS"
/* A row's source, with and without an actor. */
#define SR_SOURCE_API "MERCHANT_EXTERNAL_API"
#define SR_SOURCE_SYSTEM "SYSTEM_EVENT"

typedef struct sr_activity {
    const char *entity_type;
    int64_t entity_id;
    const char *event_type;
    apr_time_t created_at;
    const char *actor;
    const char *client_ip;
    const char *info; /* JSON */
} sr_activity;

typedef struct sr_kept_answer {
    const char *fingerprint; /* NULL if none is kept */
    int status;
    sr_code code;
    int64_t revision;
    const char *body;
} sr_kept_answer;

sr_error *sr_activity_insert(sr_db *db, const char *shop, const sr_activity *activity,
                             apr_pool_t *pool);

sr_error *sr_kept_answer_load(sr_kept_answer *answer, sr_db *db, const char *shop, const char *key,
                              apr_time_t now, apr_pool_t *pool);
sr_error *sr_kept_answer_save(sr_db *db, const char *shop, const char *key,
                              const sr_kept_answer *answer, apr_time_t now, apr_pool_t *pool);

#endif
