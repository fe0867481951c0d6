/* Reading a record from Appstle, whose reads can lag behind its writes. What our last removal
 * returned is remembered briefly: it shows when a read lags, and saves the next removal one. */
#ifndef SR_BACKENDS_APPSTLE_READING_H
#define SR_BACKENDS_APPSTLE_READING_H

#include "backends/appstle/client.h"
#include "backends/appstle/views.h"

/* How far apart one looks while a read may be lagging. */
#define SR_LAG_PAUSE apr_time_from_msec(400)

typedef struct sr_source {
    const sr_view_kind *kind;
    const char *path;    /* of the GET that gives the record */
    int64_t contract_id; /* 0 for groups, of which nothing is remembered */
} sr_source;

sr_source sr_contract_source(int64_t id, apr_pool_t *pool);

/* One GET, unless the session has its answer. Appstle's refusal is an error with its words. *json
 * is NULL if the reply is not JSON. */
sr_error *sr_appstle_get(json_t **json, sr_session *session, const char *path, apr_pool_t *pool);

/* Reads until the record no longer shows what we have just removed. */
sr_error *sr_source_read(json_t **record, sr_session *session, const sr_source *source,
                         apr_pool_t *pool);

/* The remembered view, if it knows of the target and a read since `asked_at` would be no fresher;
 * otherwise NULL. */
sr_error *sr_source_recall(json_t **view, const sr_shop *shop, const sr_source *source,
                           const json_t *target, apr_time_t asked_at, apr_pool_t *pool);

/* `record` is what the removal of the target left. */
sr_error *sr_source_remember(sr_db *db, const sr_shop *shop, const sr_source *source,
                             const json_t *record, const json_t *target, apr_pool_t *pool);

/* After any other change. Notes whose the contract is, if `reply` shows that. */
sr_error *sr_source_forget(sr_db *db, const sr_shop *shop, int64_t contract_id, const json_t *reply,
                           apr_pool_t *pool);

#endif
