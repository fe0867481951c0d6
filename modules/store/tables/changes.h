/* A row for every change that was made here. A request that an upstream takes in several steps has
 * one for each, under one id; the last of them speaks for the whole. */
#ifndef SR_STORE_TABLES_CHANGES_H
#define SR_STORE_TABLES_CHANGES_H

#include "domain/edit/undo.h"
#include "store/engine/db.h"

/* Text that does not apply is NULL or empty, and a number 0. */
typedef struct sr_change_row {
    const char *id;   /* a removal's is the one that clients see */
    int64_t step;     /* how many of the request's lines went in earlier steps */
    int64_t position; /* see feed.h; set only in what is read */
    const char *type; /* as in the activity log */
    int64_t subject;  /* a contract's id, or a group's negated */
    int64_t customer_id;
    apr_time_t created_at;
    const char *actor; /* see principal.h */
    const char *reason;
    int64_t job_id;
    const char *reverses; /* the id of the change that it puts back */
    const char *currency;
    const char *totals_before; /* from sr_totals_text() */
    const char *totals_after;
    const char *details; /* from sr_details_text() */
    /* The rest is as in sr_undo_point. */
    int64_t mail_count;
    int64_t revision_after;
    int64_t cycle;
    const char *source_revision;
    const char *state_before;
    const char *taken;
} sr_change_row;

sr_error *sr_change_insert(sr_db *db, const char *shop, const sr_change_row *change,
                           apr_pool_t *pool);

/* UNDO_UNAVAILABLE if no contract has such a change. The second also if it cannot be undone. */
sr_error *sr_removal_load(sr_undo_point *point, sr_db *db, const char *shop, const char *id,
                          apr_pool_t *pool);
sr_error *sr_undo_point_load(sr_undo_point *point, sr_db *db, const char *shop, const char *id,
                             apr_pool_t *pool);

/* Moves the revision in Shopify at which the change can be undone. A `to` of "" ends that, and a
 * `from` of "" is any. */
sr_error *sr_undo_point_move(sr_db *db, const char *shop, const char *id, const char *from,
                             const char *to, apr_pool_t *pool);

#endif
