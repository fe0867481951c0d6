/* Finds out what background work a database holds, whichever program put it there. It has a
 * connection of its own, and none while a SQLite database lies still. For one thread at a time. */
#ifndef SR_STORE_LOOKOUT_H
#define SR_STORE_LOOKOUT_H

#include <apr_tables.h>

#include "store/store.h"

/* sql/agenda.sql has these numbers. */
typedef enum sr_work_kind {
    SR_WORK_MESSAGE,
    SR_WORK_BULK_JOB,
    SR_WORK_TURN,  /* at an upstream; due when its lease ends */
    SR_WORK_IMPORT /* of no shop; due for as long as it is there */
} sr_work_kind;

typedef struct sr_agenda_item {
    sr_work_kind kind;
    const char *shop;
    const char *destination; /* a message's */
    apr_time_t due_at;
} sr_agenda_item;

typedef struct sr_lookout sr_lookout;

/* The pool must go before the store does. */
sr_lookout *sr_lookout_make(sr_store *store, apr_pool_t *pool);

/* An array of sr_agenda_item, with only the first message of each queue. Unless `must_read`, it is
 * NULL if nothing can have changed since the last one; finding that out costs two stat() calls.
 * Call it at least twice a second, since it also guards the connection. */
sr_error *sr_lookout_read(apr_array_header_t **agenda, sr_lookout *lookout, bool must_read,
                          apr_pool_t *pool);

/* Whether the files have changed in the last few seconds. Never on PostgreSQL. */
bool sr_lookout_has_seen_writes(const sr_lookout *lookout);

#endif
