#include "backends/remote/turn.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "base/log.h"
#include "base/time/timestamp.h"

/* Time to record the outcome after the last call has timed out. */
static const apr_interval_time_t TURN_MARGIN = apr_time_from_sec(10);

/* A waiter that dies holds the queue up for this long. */
static const apr_interval_time_t PLACE_LEASE = apr_time_from_sec(5);

static sr_error *write_turn(sr_db_work *work, sr_turn *turn, apr_pool_t *pool)
{
    sr_write write = {.work = work,
                      .baton = turn,
                      .subjects = {sr_contract_subject(turn->lease.shop, turn->lease.subject)}};
    return sr_store_write(turn->session->shop->store, &write, pool);
}

static sr_error *try_taking(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_turn *turn = baton;
    return sr_lease_take(&turn->intent, db, &turn->lease, pool);
}

/* An owner is a unique id, a space, and its idempotency key if it has one. */
static sr_error *turn_is_busy(const sr_turn *turn, const char *holder, apr_pool_t *pool)
{
    const sr_upstream *upstream = turn->session->upstream;
    const char *holders_key = holder ? strchr(holder, ' ') : NULL;
    if (holders_key && holders_key[1] && sr_text_equal(holders_key, strchr(turn->lease.owner, ' ')))
        return sr_fail(pool, SR_IDEMPOTENCY_KEY_IN_USE,
                       "The first request with this Idempotency-Key is still running.");
    return sr_fail(pool, upstream->unavailable,
                   "An earlier edit is still waiting for %s; try again shortly.", upstream->name);
}

static sr_error *turned_away(const sr_turn *turn, const char *refusal, apr_pool_t *pool)
{
    const sr_upstream *upstream = turn->session->upstream;
    return sr_fail(pool, upstream->unavailable,
                   "An earlier edit is still waiting for %s, and %s; try again shortly.",
                   upstream->name, refusal);
}

/* Until nobody has the turn. *last is who had it at the last look. */
static sr_error *await_vacancy(const char **last, const sr_turn *turn, apr_pool_t *pool)
{
    for (;;) {
        const char *holder = NULL;
        SR_TRY(sr_lease_holder(&holder, turn->session->shop->store, &turn->lease, pool));
        if (!holder)
            return NULL;
        if (!sr_text_equal(*last, holder))
            sr_wait_note_progress();
        *last = holder;
        if (sr_monotonic_now() >= turn->session->deadline)
            return turn_is_busy(turn, holder, pool);
        const char *refusal = sr_wait_sleep(apr_time_from_msec(10 + sr_random_below(40)));
        if (refusal)
            return turned_away(turn, refusal, pool);
    }
}

static sr_error *take_when_vacant(sr_turn *turn, apr_pool_t *pool)
{
    const char *holder = NULL;
    do {
        const char *refusal =
            sr_wait_begin(sr_contract_subject(turn->lease.shop, turn->lease.subject));
        if (refusal)
            return turned_away(turn, refusal, pool);
        sr_error *error = await_vacancy(&holder, turn, pool);
        sr_wait_end();
        SR_TRY(error ? error : write_turn(try_taking, turn, pool));
    } while (!turn->intent && sr_monotonic_now() < turn->session->deadline);
    if (!turn->intent)
        return turn_is_busy(turn, NULL, pool);
    /* A token is renewed in the middle of other work, whose own turn is running out. */
    if (turn->lease.subject != SR_TOKEN_TURN)
        sr_session_restart_clock(turn->session);
    return NULL;
}

typedef struct waiter {
    sr_turn *turn;
    int64_t place;
    bool is_due;
} waiter;

static sr_error *look_ahead(sr_db *db, void *baton, apr_pool_t *pool)
{
    waiter *self = baton;
    return sr_lease_is_due(&self->is_due, db, &self->turn->lease, self->place,
                           self->turn->session->upstream->writes, pool);
}

static sr_error *leave_queue(sr_db *db, void *baton, apr_pool_t *pool)
{
    const waiter *self = baton;
    return self->place ? sr_lease_stop_waiting(db, &self->turn->lease, pool) : NULL;
}

static sr_error *take_or_wait(sr_db *db, void *baton, apr_pool_t *pool)
{
    waiter *self = baton;
    SR_TRY(look_ahead(db, self, pool));
    if (self->is_due)
        SR_TRY(try_taking(db, self->turn, pool));
    if (self->turn->intent)
        return leave_queue(db, self, pool);
    return sr_lease_wait(&self->place, db, &self->turn->lease, PLACE_LEASE, pool);
}

static sr_error *write_queue(sr_db_work *work, waiter *self, apr_pool_t *pool)
{
    const sr_lease *lease = &self->turn->lease;
    sr_write write = {.work = work,
                      .baton = self,
                      .subjects = {sr_contract_subject(lease->shop, lease->subject),
                                   sr_subject(lease->shop, "queue", 0)}};
    return sr_store_write(self->turn->session->shop->store, &write, pool);
}

/* That the queue moves is no progress here: at a few calls a second, a long one would otherwise
 * take every worker. */
static sr_error *queue_up(waiter *self, apr_pool_t *pool)
{
    sr_turn *turn = self->turn;
    sr_store *store = turn->session->shop->store;
    for (apr_time_t renew_at = 0;;) {
        if (self->is_due || sr_monotonic_now() >= renew_at) {
            SR_TRY(write_queue(take_or_wait, self, pool));
            renew_at = sr_monotonic_now() + PLACE_LEASE / 4;
        }
        if (turn->intent)
            return NULL;
        SR_TRY(sr_session_check_client(turn->session, pool));
        if (sr_monotonic_now() >= turn->session->deadline) {
            const char *holder = NULL;
            SR_TRY(sr_lease_holder(&holder, store, &turn->lease, pool));
            return turn_is_busy(turn, holder, pool);
        }
        const char *refusal = sr_wait_sleep(apr_time_from_msec(10 + sr_random_below(20)));
        if (refusal)
            return turned_away(turn, refusal, pool);
        SR_TRY(sr_store_read(store, look_ahead, self, pool));
    }
}

static sr_error *take_in_order(sr_turn *turn, apr_pool_t *pool)
{
    waiter self = {.turn = turn};
    SR_TRY(sr_session_begin_wait(turn->session, pool));
    sr_error *error = queue_up(&self, pool);
    if (error && self.place) {
        /* So that this write is not turned away too. If it fails, the place runs out. */
        sr_wait_note_progress();
        write_queue(leave_queue, &self, pool);
    }
    sr_wait_end();
    return error;
}

sr_error *sr_turn_take(sr_turn *turn, sr_session *session, int64_t subject,
                       const char *idempotency_key, apr_pool_t *pool)
{
    const char *owner = apr_pstrcat(pool, sr_uuid_make(pool), " ", idempotency_key, NULL);
    *turn = (sr_turn){.session = session,
                      .lease = {session->shop->domain, subject, owner,
                                session->upstream->deadline + TURN_MARGIN}};
    return session->upstream->writes ? take_in_order(turn, pool) : take_when_vacant(turn, pool);
}

sr_error *sr_turn_renew_in(sr_db *db, const sr_turn *turn, const char *intent, apr_pool_t *pool)
{
    bool is_held = false;
    SR_TRY(sr_lease_renew(&is_held, db, &turn->lease, intent, pool));
    if (is_held)
        return NULL;
    return sr_fail(pool, turn->session->upstream->unavailable,
                   "The edit took so long that another edit went ahead of it; try again.");
}

static sr_error *renew(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_turn *renewed = baton;
    return sr_turn_renew_in(db, renewed, renewed->intent, pool);
}

sr_error *sr_turn_renew(sr_turn *turn, const char *intent, apr_pool_t *pool)
{
    SR_TRY(write_turn(renew, &(sr_turn){turn->session, turn->lease, intent}, pool));
    turn->intent = intent;
    return NULL;
}

static sr_error *release(sr_db *db, void *turn, apr_pool_t *pool)
{
    return sr_lease_end(db, &((const sr_turn *)turn)->lease, pool);
}

void sr_turn_release(const sr_turn *turn, apr_pool_t *pool)
{
    sr_error *error = write_turn(release, (sr_turn *)turn, pool);
    if (error)
        sr_log(SR_LOG_WARNING, "%s: the lock on an edit at %s could not be released: %s",
               turn->lease.shop, turn->session->upstream->name, sr_error_detail(error));
}
