/* The way that every change goes: decide, then commit with its events and its idempotency key.
 * A dry run stops after deciding. */
#ifndef SR_SERVICE_CHANGE_H
#define SR_SERVICE_CHANGE_H

#include "service/events.h"

typedef struct sr_decision {
    const sr_call *call;
    void *request;
    sr_answer answer;
    sr_events events;
    bool needs_applying;
    bool is_stale; /* set by apply(), having written nothing: decide again */
} sr_decision;

typedef sr_error *sr_change_step(sr_decision *decision, sr_db *db, apr_pool_t *pool);

typedef struct sr_change {
    /* A refusal that it returns becomes the answer. It may be called more than once. */
    sr_change_step *decide;
    sr_change_step *apply; /* NULL if the events are all there is to write */
    int64_t subject;
    /* Decide on the caller's thread, outside the lock. If that proves stale, the second decision
     * is made under the lock, so a conflict never reaches the caller and no request can starve. */
    bool decides_early;
    bool is_exclusive;
    /* decide() writes, so a refusal rolls back like any error, and is not kept as an answer. */
    bool writes_as_it_decides;
} sr_change;

sr_error *sr_change_run(sr_answer *answer, const sr_call *call, const sr_change *change,
                        void *request, apr_pool_t *pool);

/* Answers with the refusal, and keeps that for the call's idempotency key. */
sr_error *sr_change_refuse(sr_answer *answer, const sr_call *call, sr_error *refusal,
                           apr_pool_t *pool);

/* If the call's idempotency key has an answer, gives that, with is_replay set. */
sr_error *sr_replay_find(sr_answer *answer, sr_db *db, const sr_call *call, apr_pool_t *pool);
/* The same, outside a transaction. */
sr_error *sr_replay_look_up(sr_answer *answer, const sr_call *call, apr_pool_t *pool);
/* The first leaves out a 5xx, so that a repeat is carried out. */
sr_error *sr_replay_keep(sr_db *db, const sr_call *call, const sr_answer *answer, apr_pool_t *pool);
sr_error *sr_replay_keep_any(sr_db *db, const sr_call *call, const sr_answer *answer,
                             apr_pool_t *pool);

/* A write that excludes others on the subject, and others with the call's idempotency key or job.
 */
sr_write sr_call_write(const sr_call *call, int64_t subject, sr_db_work *work, void *baton);

/* True of an error that the rules or the data gave, and that a repeat would be given too. */
bool sr_error_is_refusal(const sr_error *error);

#endif
