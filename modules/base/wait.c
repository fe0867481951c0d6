#include "base/wait.h"

#include "base/time/timestamp.h"

/* A place holds the end of its lease in milliseconds and, below that, part of the dependency and
 * whether it is stalled. The lease frees the places of a child that is killed. A note of a refusal
 * has the same form. */
enum {
    TAG_BITS = 24,
    TAG_MASK = (1 << TAG_BITS) - 1,
    STALLED = 1,
    LEASE_MS = 2000,
    REFUSAL_NOTE_MS = 1000
};

static const apr_interval_time_t PLACE_PAUSE = apr_time_from_msec(5);
static const char ROOM_IS_FULL[] = "too many requests are waiting already";

typedef struct waiter {
    sr_wait_policy policy;
    int depth;
    int64_t dependency;
    apr_time_t since;
    _Atomic uint64_t *place;
    uint64_t lease; /* what this thread last put there */
    bool insists;
    bool has_timed_out;
} waiter;

static _Thread_local waiter self;

static uint64_t now_ms(void)
{
    return (uint64_t)apr_time_as_msec(sr_monotonic_now());
}

static uint64_t tag_of(int64_t dependency)
{
    return (uint64_t)dependency << 1 & TAG_MASK;
}

static bool is_free(uint64_t lease, uint64_t now)
{
    return lease >> TAG_BITS < now;
}

/* Takes a place, or renews the one that the thread has. */
static bool hold_place(uint64_t tag)
{
    uint64_t now = now_ms();
    uint64_t held = self.lease;
    self.lease = (now + LEASE_MS) << TAG_BITS | tag;
    if (self.place && atomic_compare_exchange_strong(self.place, &held, self.lease))
        return true;
    for (int i = 0; i < self.policy.place_count; i++) {
        self.place = &self.policy.room->places[i];
        uint64_t seen = atomic_load(self.place);
        if (is_free(seen, now) && atomic_compare_exchange_strong(self.place, &seen, self.lease))
            return true;
    }
    self.place = NULL;
    return false;
}

static void leave_place(void)
{
    if (self.place)
        atomic_compare_exchange_strong(self.place, &self.lease, 0);
    self.place = NULL;
}

static _Atomic uint64_t *refusal_note(uint64_t tag)
{
    return &self.policy.room->refusals[tag % SR_REFUSAL_NOTES];
}

static bool was_just_refused(uint64_t tag, uint64_t now)
{
    uint64_t note = atomic_load(refusal_note(tag));
    return !is_free(note, now) && (note & TAG_MASK) == tag;
}

/* A tag without STALLED matches either kind. Places are taken from the front, so on a healthy
 * server this looks at one. */
static bool is_full_with(uint64_t tag, uint64_t now)
{
    bool has_tag = false;
    for (int i = 0; i < self.policy.place_count; i++) {
        uint64_t lease = atomic_load(&self.policy.room->places[i]);
        if (is_free(lease, now))
            return false;
        has_tag = has_tag || (lease & TAG_MASK) == tag || (lease & TAG_MASK) == (tag | STALLED);
    }
    return has_tag || (self.policy.room && was_just_refused(tag, now));
}

void sr_waits_govern(sr_wait_policy policy)
{
    leave_place();
    self = (waiter){.policy = policy};
}

const char *sr_wait_begin(int64_t dependency)
{
    if (self.depth == 0) {
        self.since = sr_monotonic_now();
        self.dependency = dependency;
        if (!self.insists &&
            is_full_with(tag_of(dependency) | STALLED, (uint64_t)apr_time_as_msec(self.since)))
            return ROOM_IS_FULL;
    }
    self.depth++;
    return NULL;
}

const char *sr_wait_check(void)
{
    if (self.depth == 0 || sr_monotonic_now() - self.since < SR_STALL_TIME)
        return NULL;
    if (self.has_timed_out && !self.insists)
        return "the request has waited too long";
    if (!self.policy.room)
        return self.policy.gives_up && *self.policy.gives_up && !self.insists
                   ? "the wait was called off"
                   : NULL;
    uint64_t tag = tag_of(self.dependency) | STALLED;
    if (hold_place(tag) || self.insists)
        return NULL;
    /* The room may be full of others. Without this, each request in a queue would stall anew. */
    atomic_store(refusal_note(tag), (now_ms() + REFUSAL_NOTE_MS) << TAG_BITS | tag);
    return ROOM_IS_FULL;
}

struct timespec sr_wait_next_tick(void)
{
    return sr_timespec(sr_monotonic_now() + SR_WAIT_TICK);
}

const char *sr_wait_sleep(apr_interval_time_t duration)
{
    apr_time_t until = sr_monotonic_now() + duration;
    const char *refusal = NULL;
    for (; !refusal && duration > 0; duration = until - sr_monotonic_now()) {
        apr_sleep(duration < SR_WAIT_TICK ? duration : SR_WAIT_TICK);
        refusal = sr_wait_check();
    }
    return refusal;
}

void sr_wait_take_precedence(void)
{
    if (!self.place && sr_monotonic_now() - self.since >= SR_STALL_TIME / 2)
        hold_place(tag_of(self.dependency));
}

void sr_wait_note_progress(void)
{
    self.since = sr_monotonic_now();
    if (!self.insists)
        leave_place();
}

void sr_wait_note_timeout(void)
{
    self.has_timed_out = self.policy.room != NULL;
}

void sr_wait_end(void)
{
    if (--self.depth == 0 && !self.insists)
        leave_place();
}

/* If others fill the room, a healthy dependency is not made to suffer for them. */
const char *sr_wait_insist(int64_t dependency)
{
    apr_time_t until = sr_monotonic_now() + SR_STALL_TIME;
    uint64_t tag = tag_of(dependency);
    while (!hold_place(tag) && is_full_with(tag, now_ms())) {
        if (sr_monotonic_now() >= until || is_full_with(tag | STALLED, now_ms()))
            return ROOM_IS_FULL;
        apr_sleep(PLACE_PAUSE);
    }
    /* One may have come free between the two looks. */
    hold_place(tag);
    self.insists = true;
    return NULL;
}

void sr_wait_relent(void)
{
    self.insists = false;
    if (self.depth == 0)
        leave_place();
}
