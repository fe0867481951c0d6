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

/* How far a reader has come. */
typedef struct sr_bookmark {
    int64_t position; /* in the feed */
    int64_t serial;
} sr_bookmark;

typedef struct sr_written {
    int64_t subject; /* the whole shop, where some have been forgotten */
    sr_bookmark after;
} sr_written;

sr_error *sr_bookmark_now(sr_bookmark *bookmark, sr_db *db, const char *shop, apr_pool_t *pool);

/* Of sr_written: the next few. */
sr_error *sr_written_since(apr_array_header_t **written, bool *has_more, sr_db *db,
                           const char *shop, sr_bookmark bookmark, apr_pool_t *pool);

#endif
