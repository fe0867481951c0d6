#include "outbox/dispatcher.h"

#include "base/log.h"
#include "base/time/timestamp.h"
#include "base/wait.h"

enum {
    WEBHOOKS_AT_ONCE = 16,
    MOST_WEBHOOKS_LEASED = 256,
    POLL_MS = 100
};

static const apr_interval_time_t WEBHOOK_TIMEOUT = apr_time_from_sec(15);
static const apr_interval_time_t LEASE = apr_time_from_sec(30);
static const apr_interval_time_t RENEWAL_INTERVAL = apr_time_from_sec(5);
static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(1);
static const apr_interval_time_t STOP_TIME = apr_time_from_sec(2);

/* After the last delivery, so that the next can use its connection. */
static const apr_interval_time_t LINGERING_TIME = apr_time_from_sec(2);

/* Between two commits, while leased webhooks are waiting for their turn. */
static const apr_interval_time_t LONGEST_ROUND = apr_time_from_msec(500);

/* Messages that were leased together share a pool. */
typedef struct batch {
    apr_pool_t *pool;
    int unsettled;
} batch;

/* Waits, or has a handle or a sending, until its outcome is known. */
typedef struct delivery {
    batch *batch;
    bool is_waiting;
    apr_pool_t *transfer_pool;
    CURL *handle;
    sr_sending *sending;
    sr_outcome outcome;
} delivery;

/* Times are on the monotonic clock. */
typedef struct queue_state {
    const sr_queue *queue;
    atomic_bool is_due;
    delivery **deliveries; /* NULL until a run needs them */
    int delivery_count;
    int waiting_count;
    /* How many may be leased. It grows while a receiver is quick, so that one commit serves many.
     */
    int capacity;
    apr_time_t round_ends_at;
    apr_time_t lease_at;
    apr_time_t renew_at;
    bool is_receiver_failing;
    bool is_store_failing;
} queue_state;

struct sr_dispatcher {
    apr_pool_t *pool;             /* of the run */
    const atomic_bool *must_stop; /* NULL once the store is used for the last time */
    CURLM *transfers;
    int running_webhooks;
    queue_state *queues;
    int queue_count;
    int next_queue;
    apr_time_t store_pause_until; /* 0 unless the store has just failed */
    apr_time_t lingers_until;
};

static int at_once(const sr_queue *queue)
{
    return queue->webhook ? WEBHOOKS_AT_ONCE : queue->mailer->connections;
}

static int most_leased(const sr_queue *queue)
{
    return queue->webhook ? MOST_WEBHOOKS_LEASED : at_once(queue);
}

static bool is_under_way(const delivery *item)
{
    return item->is_waiting || item->handle || item->sending;
}

/* Only the first of a run of failures is a warning, or an outage would fill the log. */
static sr_log_level level_after(bool was_failing)
{
    return was_failing ? SR_LOG_DEBUG : SR_LOG_WARNING;
}

static sr_error *start_delivery(sr_dispatcher *self, const sr_queue *queue, delivery *item)
{
    apr_pool_t *pool = item->batch->pool;
    const sr_message *message = &item->outcome.leased->message;
    if (queue->webhook) {
        apr_pool_create(&item->transfer_pool, pool);
        SR_TRY(sr_queue_prepare_webhook(&item->handle, queue, message, WEBHOOK_TIMEOUT,
                                        item->transfer_pool));
        curl_easy_setopt(item->handle, CURLOPT_PRIVATE, item);
        curl_multi_add_handle(self->transfers, item->handle);
        return NULL;
    }
    sr_mail mail;
    SR_TRY(sr_queue_write_mail(&mail, queue, message, pool));
    item->sending = apr_palloc(pool, sizeof *item->sending);
    *item->sending =
        (sr_sending){.mail = mail, .ca_file = queue->ca_file, .sleeper = self->transfers};
    sr_senders_add(queue->senders, item->sending);
    return NULL;
}

static void start_waiting(sr_dispatcher *self, queue_state *state)
{
    int running = 0;
    for (int i = 0;
         i < state->delivery_count && state->waiting_count > 0 && running < at_once(state->queue);
         i++) {
        delivery *item = state->deliveries[i];
        if (item->is_waiting) {
            const sr_error *failure = start_delivery(self, state->queue, item);
            item->outcome.result.failure = failure ? failure->message : NULL;
            item->is_waiting = false;
            state->waiting_count--;
        }
        running += is_under_way(item);
    }
}

/* Shops share their mailer's connections, and one with nothing under way may always queue a mail,
 * so that another's backlog cannot shut it out. */
static int room_in(const queue_state *state)
{
    int room = state->capacity - state->delivery_count;
    int shared = state->queue->senders ? sr_senders_room(state->queue->senders) : room;
    if (shared <= 0)
        return state->delivery_count == 0;
    return shared < room ? shared : room;
}

static sr_error *fill_queue(sr_dispatcher *self, queue_state *state, apr_pool_t *scratch_pool)
{
    int room = state->is_due && sr_monotonic_now() >= state->lease_at ? room_in(state) : 0;
    if (room <= 0)
        return NULL;
    apr_pool_t *pool = NULL;
    apr_pool_create(&pool, self->pool);
    apr_array_header_t *leased = NULL;
    sr_error *error =
        sr_error_copy(sr_queue_lease(&leased, state->queue, room, LEASE, pool), scratch_pool);
    state->is_store_failing = state->is_store_failing && error;
    if (error || leased->nelts == 0) {
        state->is_due = error != NULL;
        apr_pool_destroy(pool);
        return error;
    }
    if (!state->deliveries)
        state->deliveries =
            apr_palloc(self->pool, sizeof(void *) * (size_t)most_leased(state->queue));
    if (state->delivery_count == 0)
        state->renew_at = sr_monotonic_now() + RENEWAL_INTERVAL;
    batch *owner = apr_palloc(pool, sizeof *owner);
    *owner = (batch){pool, leased->nelts};
    for (int i = 0; i < leased->nelts; i++) {
        delivery *item = state->deliveries[state->delivery_count++] =
            apr_palloc(pool, sizeof *item);
        *item = (delivery){.batch = owner,
                           .is_waiting = true,
                           .outcome.leased = &APR_ARRAY_IDX(leased, i, sr_leased_message)};
    }
    state->waiting_count += leased->nelts;
    state->round_ends_at = sr_monotonic_now() + LONGEST_ROUND;
    start_waiting(self, state);
    return NULL;
}

static void end_webhook(sr_dispatcher *self, delivery *item, CURLcode result)
{
    item->outcome.result = sr_webhook_result(item->handle, result, item->batch->pool);
    curl_multi_remove_handle(self->transfers, item->handle);
    curl_easy_cleanup(item->handle);
    apr_pool_destroy(item->transfer_pool);
    item->handle = NULL;
}

/* Returns how many deliveries are still under way. */
static int advance(sr_dispatcher *self)
{
    int waiting = 0;
    curl_multi_perform(self->transfers, &self->running_webhooks);
    for (const CURLMsg *news = curl_multi_info_read(self->transfers, &waiting); news;
         news = curl_multi_info_read(self->transfers, &waiting)) {
        char *item = NULL;
        curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &item);
        end_webhook(self, (delivery *)(void *)item, news->data.result);
    }
    int under_way = 0;
    for (queue_state *state = self->queues; state < self->queues + self->queue_count; state++) {
        start_waiting(self, state);
        for (int i = 0; i < state->delivery_count; i++) {
            delivery *item = state->deliveries[i];
            if (item->sending &&
                sr_sending_result(&item->outcome.result, state->queue->senders, item->sending))
                item->sending = NULL;
            under_way += is_under_way(item);
        }
    }
    return under_way;
}

/* True if the item is done with, one way or the other. */
static bool note_result(queue_state *state, const sr_attempt_result *result)
{
    if (result->is_interrupted || result->is_permanent)
        return result->is_permanent;
    if (result->failure)
        sr_log(level_after(state->is_receiver_failing),
               "delivery for %s to %s failed, and will be retried: %s", state->queue->shop,
               state->queue->destination, result->failure);
    state->is_receiver_failing = result->failure != NULL;
    return !result->failure;
}

static void adapt_capacity(queue_state *state)
{
    bool keeps_up = !state->is_receiver_failing && sr_monotonic_now() < state->round_ends_at;
    int capacity = keeps_up ? state->capacity + state->capacity / 2 : state->capacity / 4;
    capacity = capacity < most_leased(state->queue) ? capacity : most_leased(state->queue);
    state->capacity = capacity > at_once(state->queue) ? capacity : at_once(state->queue);
    state->round_ends_at = sr_monotonic_now() + LONGEST_ROUND;
}

static void forget_settled(queue_state *state)
{
    int kept = 0;
    bool any_is_done = false;
    for (int i = 0; i < state->delivery_count; i++) {
        delivery *item = state->deliveries[i];
        if (is_under_way(item)) {
            state->deliveries[kept++] = item;
            continue;
        }
        any_is_done = note_result(state, &item->outcome.result) || any_is_done;
        if (--item->batch->unsettled == 0)
            apr_pool_destroy(item->batch->pool);
    }
    state->delivery_count = kept;
    /* That may have unblocked the contract's next message. */
    state->is_due = true;
    state->lease_at = any_is_done ? 0 : sr_monotonic_now() + FAILURE_PAUSE;
}

/* Records what has ended, and keeps the leases of the rest. After an error, all is still held. */
static sr_error *account_for_queue(queue_state *state, apr_pool_t *pool)
{
    apr_array_header_t *outcomes = apr_array_make(pool, state->delivery_count, sizeof(sr_outcome));
    apr_array_header_t *held = apr_array_make(pool, state->delivery_count, sizeof(void *));
    for (int i = 0; i < state->delivery_count; i++) {
        const delivery *item = state->deliveries[i];
        if (is_under_way(item))
            APR_ARRAY_PUSH(held, const sr_leased_message *) = item->outcome.leased;
        else
            APR_ARRAY_PUSH(outcomes, sr_outcome) = item->outcome;
    }
    if (outcomes->nelts > 0) {
        SR_TRY(sr_queue_settle(state->queue, outcomes, pool));
        forget_settled(state);
        adapt_capacity(state);
    }
    if (held->nelts > 0 && sr_monotonic_now() >= state->renew_at) {
        SR_TRY(sr_queue_renew(state->queue, held, LEASE, pool));
        state->renew_at = sr_monotonic_now() + RENEWAL_INTERVAL;
    }
    return NULL;
}

/* A store that has failed may block for seconds. It is left alone while webhooks are running, or
 * they would time out, and a healthy receiver would get the blame and a repeat. */
static void use_store(sr_dispatcher *self, bool takes_more)
{
    if (self->store_pause_until &&
        (self->running_webhooks > 0 || sr_monotonic_now() < self->store_pause_until))
        return;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, self->pool);
    sr_error *error = NULL;
    for (int i = 0; i < self->queue_count && !error; i++) {
        apr_pool_clear(iterpool);
        queue_state *state = &self->queues[self->next_queue];
        self->next_queue = (self->next_queue + 1) % self->queue_count;
        if (state->waiting_count > 0 && sr_monotonic_now() < state->round_ends_at)
            continue;
        error = state->delivery_count ? account_for_queue(state, iterpool) : NULL;
        if (!error && takes_more)
            error = fill_queue(self, state, iterpool);
        /* A wait that the stop cut short is made up for. */
        if (error && !(self->must_stop && *self->must_stop)) {
            sr_log(level_after(state->is_store_failing), "%s, so deliveries for %s wait: %s",
                   sr_code_name(error->code), state->queue->shop, sr_error_detail(error));
            state->is_store_failing = true;
        }
    }
    self->store_pause_until = error ? sr_monotonic_now() + FAILURE_PAUSE : 0;
    apr_pool_destroy(iterpool);
}

static void interrupt_all(sr_dispatcher *self)
{
    for (queue_state *state = self->queues; state < self->queues + self->queue_count; state++) {
        state->waiting_count = 0;
        for (int i = 0; i < state->delivery_count; i++) {
            delivery *item = state->deliveries[i];
            if (item->is_waiting)
                item->outcome.result = sr_attempt_interrupted(false);
            item->is_waiting = false;
            if (item->sending)
                sr_sending_stop(state->queue->senders, item->sending);
            if (!item->handle)
                continue;
            end_webhook(self, item, CURLE_ABORTED_BY_CALLBACK);
            item->outcome.result = sr_attempt_interrupted(item->outcome.result.may_have_arrived);
        }
    }
}

static void wind_up(sr_dispatcher *self)
{
    apr_time_t interrupt_at = sr_monotonic_now() + STOP_TIME;
    while (advance(self) > 0) {
        use_store(self, false);
        if (sr_monotonic_now() >= interrupt_at)
            interrupt_all(self);
        curl_multi_poll(self->transfers, NULL, 0, POLL_MS, NULL);
    }
    /* The last chance to record what was sent is worth the store's whole wait. */
    sr_waits_govern((sr_wait_policy){0});
    self->must_stop = NULL;
    self->store_pause_until = 0;
    use_store(self, false);
}

static bool has_work(sr_dispatcher *self)
{
    bool is_busy = false;
    for (queue_state *state = self->queues; state < self->queues + self->queue_count; state++) {
        is_busy = is_busy || state->is_due || state->delivery_count > 0;
        if (state->delivery_count > 0)
            self->lingers_until = sr_monotonic_now() + LINGERING_TIME;
    }
    return is_busy || sr_monotonic_now() < self->lingers_until;
}

sr_dispatcher *sr_dispatcher_make(const apr_array_header_t *queues, apr_pool_t *pool)
{
    sr_dispatcher *self = apr_palloc(pool, sizeof *self);
    *self =
        (sr_dispatcher){.queues = apr_pcalloc(pool, sizeof(queue_state) * (size_t)queues->nelts),
                        .queue_count = queues->nelts};
    for (int i = 0; i < queues->nelts; i++)
        self->queues[i].queue = &APR_ARRAY_IDX(queues, i, sr_queue);
    return self;
}

void sr_dispatcher_note_due(sr_dispatcher *self, int index)
{
    self->queues[index].is_due = true;
}

void sr_dispatcher_run(sr_dispatcher *self, const atomic_bool *must_stop, apr_pool_t *pool)
{
    self->pool = pool;
    self->must_stop = must_stop;
    self->transfers = sr_transfers_make();
    for (queue_state *state = self->queues; state < self->queues + self->queue_count; state++) {
        state->deliveries = NULL;
        state->capacity = at_once(state->queue);
    }
    while (!*must_stop) {
        advance(self);
        use_store(self, true);
        if (!has_work(self))
            break;
        curl_multi_poll(self->transfers, NULL, 0, POLL_MS, NULL);
    }
    if (*must_stop)
        wind_up(self);
    curl_multi_cleanup(self->transfers);
}
