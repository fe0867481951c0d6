#include "outbox/courier.h"

#include "base/log.h"
#include "base/timestamp.h"

enum {
    WEBHOOKS_AT_ONCE = 16,
    MAILDIR_FILES_AT_ONCE = 4,
    WAIT_MS = 50
};

static const apr_interval_time_t TRANSFER_TIMEOUT = apr_time_from_sec(15);
/* Outlasts a transfer and the wait to record it. */
static const apr_interval_time_t LEASE = apr_time_from_sec(30);
static const apr_interval_time_t IDLE_PAUSE = apr_time_from_msec(250);
static const apr_interval_time_t FAILURE_PAUSE = apr_time_from_sec(1);
static const apr_interval_time_t RUN_TIME = apr_time_from_sec(1);
static const apr_interval_time_t STOP_TIME = apr_time_from_sec(2);

/* Messages that were leased together share a pool. */
typedef struct batch {
    apr_pool_t *pool;
    int unsettled;
} batch;

typedef struct delivery {
    batch *batch;
    const sr_lane *lane;
    sr_leased_message *leased;
    CURL *handle; /* NULL once the outcome is known */
    sr_outcome outcome;
} delivery;

typedef struct lane_state {
    const sr_lane *lane;
    delivery *deliveries[WEBHOOKS_AT_ONCE];
    int delivery_count;
    apr_time_t lease_at; /* on the monotonic clock, as is settle_at */
    apr_time_t settle_at;
    bool is_receiver_failing;
    bool is_store_failing;
} lane_state;

struct sr_courier {
    apr_pool_t *pool;
    CURLM *transfers;
    lane_state *lanes;
    int lane_count;
};

sr_courier *sr_courier_make(const apr_array_header_t *lanes, apr_pool_t *parent_pool)
{
    apr_pool_t *pool = NULL;
    apr_pool_create(&pool, parent_pool);
    sr_courier *courier = apr_palloc(pool, sizeof *courier);
    *courier =
        (sr_courier){pool, curl_multi_init(),
                     apr_pcalloc(pool, sizeof(lane_state) * (size_t)lanes->nelts), lanes->nelts};
    for (int i = 0; i < lanes->nelts; i++)
        courier->lanes[i].lane = &APR_ARRAY_IDX(lanes, i, sr_lane);
    return courier;
}

/* Only the first of a run of failures is logged as a warning, or an outage would fill the log. */
static void note_failure(bool *is_failing, const sr_lane *lane, const char *failure)
{
    if (failure)
        sr_log(*is_failing ? SR_LOG_DEBUG : SR_LOG_WARNING,
               "delivery for %s to %s failed, and will be retried: %s", lane->shop,
               lane->destination, failure);
    *is_failing = failure != NULL;
}

static void start_delivery(sr_courier *courier, lane_state *state, batch *owner,
                           sr_leased_message *leased)
{
    delivery *item = apr_pcalloc(owner->pool, sizeof *item);
    *item =
        (delivery){.batch = owner, .lane = state->lane, .leased = leased, .outcome.leased = leased};
    state->deliveries[state->delivery_count++] = item;
    sr_error *error = sr_lane_dispatch(&item->handle, state->lane, &leased->message,
                                       TRANSFER_TIMEOUT, owner->pool);
    if (error)
        item->outcome.failure = error->message;
    if (!item->handle)
        return;
    curl_easy_setopt(item->handle, CURLOPT_PRIVATE, item);
    curl_multi_add_handle(courier->transfers, item->handle);
}

/* libcurl blocks while an SMTP server considers a message. Others would spend their time waiting
 * behind it, time out after they had been sent, and be sent again. */
static int capacity_of(const sr_lane *lane)
{
    if (lane->webhook)
        return WEBHOOKS_AT_ONCE;
    return lane->mailer->maildir ? MAILDIR_FILES_AT_ONCE : 1;
}

static void fill_lane(sr_courier *courier, lane_state *state)
{
    int room = capacity_of(state->lane) - state->delivery_count;
    if (room == 0 || sr_monotonic_now() < state->lease_at)
        return;
    apr_pool_t *pool = NULL;
    apr_pool_create(&pool, courier->pool);
    apr_array_header_t *leased = NULL;
    sr_error *error = sr_lane_lease(&leased, state->lane, room, LEASE, pool);
    note_failure(&state->is_store_failing, state->lane, error ? sr_error_detail(error) : NULL);
    if (error || leased->nelts == 0) {
        state->lease_at = sr_monotonic_now() + (error ? FAILURE_PAUSE : IDLE_PAUSE);
        apr_pool_destroy(pool);
        return;
    }
    batch *owner = apr_palloc(pool, sizeof *owner);
    *owner = (batch){pool, leased->nelts};
    for (int i = 0; i < leased->nelts; i++)
        start_delivery(courier, state, owner, &APR_ARRAY_IDX(leased, i, sr_leased_message));
}

static void end_transfer(sr_courier *courier, delivery *item, const char *failure)
{
    item->outcome.failure = failure;
    item->leased->may_have_arrived = failure && sr_transfer_may_have_arrived(item->handle);
    curl_multi_remove_handle(courier->transfers, item->handle);
    curl_easy_cleanup(item->handle);
    item->handle = NULL;
}

/* Returns how many transfers are still running. */
static int advance_transfers(sr_courier *courier)
{
    int running = 0;
    int waiting = 0;
    curl_multi_perform(courier->transfers, &running);
    for (const CURLMsg *news = curl_multi_info_read(courier->transfers, &waiting); news;
         news = curl_multi_info_read(courier->transfers, &waiting)) {
        char *private_data = NULL;
        curl_easy_getinfo(news->easy_handle, CURLINFO_PRIVATE, &private_data);
        delivery *item = (delivery *)(void *)private_data;
        end_transfer(
            courier, item,
            sr_lane_failure(item->lane, item->handle, news->data.result, item->batch->pool));
    }
    return running;
}

static void forget_settled(lane_state *state)
{
    int kept = 0;
    bool any_delivered = false;
    for (int i = 0; i < state->delivery_count; i++) {
        delivery *item = state->deliveries[i];
        if (item->handle) {
            state->deliveries[kept++] = item;
            continue;
        }
        any_delivered = any_delivered || !item->outcome.failure;
        if (!item->outcome.is_interrupted)
            note_failure(&state->is_receiver_failing, state->lane, item->outcome.failure);
        if (--item->batch->unsettled == 0)
            apr_pool_destroy(item->batch->pool);
    }
    state->delivery_count = kept;
    /* A delivery may have unblocked the contract's next message. */
    state->lease_at = any_delivered ? 0 : sr_monotonic_now() + FAILURE_PAUSE;
}

/* Outcomes that cannot be recorded are kept for the next round. True if any were recorded. */
static bool settle_lane(sr_courier *courier, lane_state *state)
{
    if (state->delivery_count == 0 || sr_monotonic_now() < state->settle_at)
        return false;
    apr_pool_t *pool = NULL;
    apr_pool_create(&pool, courier->pool);
    apr_array_header_t *outcomes = apr_array_make(pool, state->delivery_count, sizeof(sr_outcome));
    for (int i = 0; i < state->delivery_count; i++) {
        if (!state->deliveries[i]->handle)
            APR_ARRAY_PUSH(outcomes, sr_outcome) = state->deliveries[i]->outcome;
    }
    sr_error *error = outcomes->nelts ? sr_lane_settle(state->lane, outcomes, pool) : NULL;
    bool has_settled = outcomes->nelts && !error;
    if (error) {
        note_failure(&state->is_store_failing, state->lane, sr_error_detail(error));
        state->settle_at = sr_monotonic_now() + FAILURE_PAUSE;
    }
    apr_pool_destroy(pool);
    if (has_settled)
        forget_settled(state);
    return has_settled;
}

/* Without `must_stop`, only finishes what has been started. */
static void work_for(sr_courier *courier, apr_interval_time_t duration,
                     const atomic_bool *must_stop)
{
    bool takes_more = must_stop != NULL;
    apr_time_t until = sr_monotonic_now() + duration;
    do {
        for (int i = 0; takes_more && i < courier->lane_count; i++)
            fill_lane(courier, &courier->lanes[i]);
        int running = advance_transfers(courier);
        bool has_settled = false;
        for (int i = 0; i < courier->lane_count; i++)
            has_settled = settle_lane(courier, &courier->lanes[i]) || has_settled;
        if (!has_settled && running == 0)
            return;
        if (!has_settled)
            curl_multi_poll(courier->transfers, NULL, 0, WAIT_MS, NULL);
    } while (sr_monotonic_now() < until && !(must_stop && *must_stop));
}

void sr_courier_run(sr_courier *courier, const atomic_bool *must_stop)
{
    work_for(courier, RUN_TIME, must_stop);
}

void sr_courier_stop(sr_courier *courier)
{
    work_for(courier, STOP_TIME, NULL);
    for (int i = 0; i < courier->lane_count; i++) {
        lane_state *state = &courier->lanes[i];
        for (int j = 0; j < state->delivery_count; j++) {
            delivery *item = state->deliveries[j];
            item->outcome.is_interrupted = item->handle != NULL;
            if (item->handle)
                end_transfer(courier, item, "the server was stopping");
        }
        settle_lane(courier, state);
    }
    curl_multi_cleanup(courier->transfers);
    apr_pool_destroy(courier->pool);
}
