/* Whether a thread may go on waiting for a database or an upstream. A wait that has lasted
 * SR_STALL_TIME is stalled, and a stalled request needs one of the waiting room's places, which all
 * of httpd's children share. The state is the calling thread's own, and a thread without a policy
 * may always wait. The functions that return text give the reason to stop, or NULL. */
#ifndef SR_BASE_WAIT_H
#define SR_BASE_WAIT_H

#include <apr_time.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

/* A queue can pass two stalls in a row, a write's and a read's, and must still move within 2 s. */
#define SR_STALL_TIME apr_time_from_msec(800)

/* How often a wait calls sr_wait_check(). */
#define SR_WAIT_TICK_MS 50
#define SR_WAIT_TICK apr_time_from_msec(SR_WAIT_TICK_MS)

#define SR_WAITING_PLACES 20000
#define SR_REFUSAL_NOTES 61

/* Starts as zeros. */
typedef struct sr_waiting_room {
    _Atomic uint64_t refusals[SR_REFUSAL_NOTES];
    _Atomic uint64_t places[SR_WAITING_PLACES];
} sr_waiting_room;

typedef struct sr_wait_policy {
    sr_waiting_room *room;       /* for a request */
    int place_count;             /* how many of its places may be used */
    const atomic_bool *gives_up; /* for other threads: ends a stalled wait */
} sr_wait_policy;

/* Until it is called again. */
void sr_waits_govern(sr_wait_policy policy);

/* Refuses at once if the room is full, and someone is stalled on the same `dependency` or has just
 * been turned away from it. Otherwise sr_wait_end() must follow. A wait inside another is part of
 * that one. */
const char *sr_wait_begin(int64_t dependency);
const char *sr_wait_check(void);
/* When the next check is due, on the monotonic clock. */
struct timespec sr_wait_next_tick(void);
const char *sr_wait_sleep(apr_interval_time_t duration);
/* For a wait that perhaps cannot be ended: takes a place ahead of those that can. */
void sr_wait_take_precedence(void);
/* The queue has moved, so this is no stall. */
void sr_wait_note_progress(void);
/* So that timeouts do not add up, the request's later waits end as soon as they stall. */
void sr_wait_note_timeout(void);
void sr_wait_end(void);

/* Ahead of a step that must not be abandoned: takes a place now, and until sr_wait_relent() no wait
 * is refused. */
const char *sr_wait_insist(int64_t dependency);
void sr_wait_relent(void);

#endif
