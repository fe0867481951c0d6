/* A shop's changes in the order of their commits. Each has a position, counted from 1, which never
 * moves. On PostgreSQL it is negative until the transaction that made the change commits. */
#ifndef SR_STORE_TABLES_FEED_H
#define SR_STORE_TABLES_FEED_H

#include <apr_tables.h>

#include "store/tables/changes.h"

/* A cursor names a position, and also the shop and the change that is there. So another history is
 * told apart even when it is as long. */
typedef struct sr_feed_place {
    int64_t position; /* 0 before the first change */
    const char *id;   /* of that change; empty at 0 */
} sr_feed_place;

const char *sr_feed_cursor(const char *shop, sr_feed_place place, apr_pool_t *pool);

/* The position of the last change that a reader with that cursor has seen. Every later one is
 * still there. If not, it is CURSOR_EXPIRED. A cursor of another shop or history is CURSOR_UNKNOWN,
 * and any other text INVALID_PARAMETER. */
sr_error *sr_feed_position(int64_t *position, sr_db *db, const char *shop, const char *cursor,
                           apr_pool_t *pool);

/* Where a reader without a cursor starts, and since when no change is missing, or 0. */
sr_error *sr_feed_start(sr_feed_place *start, apr_time_t *complete_from, sr_db *db,
                        const char *shop, apr_pool_t *pool);

/* Of sr_change_row, without what only puts a change back. */
sr_error *sr_feed_page(apr_array_header_t **changes, sr_db *db, const char *shop, int64_t after,
                       int limit, apr_pool_t *pool);

/* A change's id in the feed. The steps of one request share its own. */
const char *sr_feed_id(const sr_change_row *change, apr_pool_t *pool);

/* By that id. Leaves *change as it was if there is none. */
sr_error *sr_feed_find(sr_change_row *change, sr_db *db, const char *shop, const char *feed_id,
                       apr_pool_t *pool);

/* Drops up to `limit` of the changes that were made before that time, from the feed's start on. */
sr_error *sr_feed_prune(bool *has_more, sr_db *db, const char *shop, apr_time_t before, int limit,
                        apr_pool_t *pool);

#endif
