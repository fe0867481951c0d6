/* What has been written in a shop since some moment. The feed tells of edits. Imports and erasures
 * are not in it, and note their subjects here, where the latest 10,000 are kept. */
#ifndef SR_STORE_TABLES_REWRITES_H
#define SR_STORE_TABLES_REWRITES_H

#include <apr_tables.h>

#include "store/engine/db.h"

/* Any other subject is a contract's id, or a group's or a collection's negated. */
#define SR_WHOLE_SHOP 0

/* Only in an exclusive write, so that notes become visible in order. */
sr_error *sr_rewrite_note(sr_db *db, const char *shop, int64_t subject, apr_pool_t *pool);

typedef struct sr_watch {
    int64_t position; /* in the feed */
    int64_t serial;
} sr_watch;

typedef struct sr_written {
    int64_t subject; /* the whole shop, where some have been forgotten */
    sr_watch after;
} sr_written;

sr_error *sr_watch_start(sr_watch *watch, sr_db *db, const char *shop, apr_pool_t *pool);

/* Of sr_written: the next few. */
sr_error *sr_watch_next(apr_array_header_t **written, bool *has_more, sr_db *db, const char *shop,
                        sr_watch watch, apr_pool_t *pool);

#endif
