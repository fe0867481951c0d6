/* The activity log. */
#ifndef SR_STORE_TABLES_ACTIVITY_H
#define SR_STORE_TABLES_ACTIVITY_H

#include <apr_time.h>

#include "store/engine/db.h"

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

sr_error *sr_activity_insert(sr_db *db, const char *shop, const sr_activity *activity,
                             apr_pool_t *pool);

#endif
