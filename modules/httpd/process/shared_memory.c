#include "httpd/process/shared_memory.h"

#include <apr_shm.h>
#include <apr_strings.h>
#include <http_config.h>

#include "base/time/timestamp.h"
#include "base/version.h"

enum {
    MAX_SHOPS = 4096,
    MAX_BUDGETS = 16384,
    COUNT_BITS = 24
};

const apr_interval_time_t SR_LATENCY_BOUNDS[SR_LATENCY_BUCKETS] = {
    500, 1000, 2500, 5000, 10000, 25000, 50000, 100000, 250000, 1000000, 5000000, 30000000};

/* Pages that are never touched cost nothing. A name's hash of 0 marks a free place. */
typedef struct shared_memory {
    int64_t shop_names[MAX_SHOPS];
    int64_t budget_names[MAX_BUDGETS];
    sr_budget budgets[MAX_BUDGETS];
    sr_waiting_room waiting_room;
    _Atomic apr_time_t worker_seen_at;
    sr_customer_budgets customer_budgets;
    sr_counters counters[MAX_SHOPS];
} shared_memory;

static shared_memory *shared;

sr_error *sr_shared_attach(server_rec *server, apr_pool_t *pool)
{
    /* A reload may bring in another release of the module, which must not reuse this layout. */
    const char *key =
        apr_psprintf(pool, "mod_subremove " SR_VERSION " %" APR_SIZE_T_FMT, sizeof(shared_memory));
    shared_memory **retained = ap_retained_data_get(key);
    if (!retained)
        retained = ap_retained_data_create(apr_pstrdup(server->process->pool, key),
                                           sizeof(shared_memory *));
    if (!*retained) {
        apr_shm_t *segment = NULL;
        apr_status_t status =
            apr_shm_create(&segment, sizeof(shared_memory), NULL, server->process->pool);
        if (status != APR_SUCCESS)
            return sr_fail(pool, SR_INTERNAL_ERROR, "no shared memory: %pm", (void *)&status);
        *retained = apr_shm_baseaddr_get(segment);
    }
    shared = *retained;
    return NULL;
}

static int place_of(int64_t *names, int count, int64_t name)
{
    for (int i = 0; i < count; i++) {
        if (names[i] == 0)
            names[i] = name;
        if (names[i] == name)
            return i;
    }
    return -1;
}

sr_counters *sr_shared_counters(const char *shop)
{
    int place = place_of(shared->shop_names, MAX_SHOPS, sr_subject(shop, "", 0));
    return place < 0 ? NULL : &shared->counters[place];
}

sr_budget *sr_shared_budget(const char *shop, const char *key_name, int64_t seconds)
{
    int place = place_of(shared->budget_names, MAX_BUDGETS, sr_subject(shop, key_name, seconds));
    return place < 0 ? NULL : &shared->budgets[place];
}

sr_waiting_room *sr_shared_waiting_room(void)
{
    return &shared->waiting_room;
}

_Atomic apr_time_t *sr_shared_worker_seen_at(void)
{
    return &shared->worker_seen_at;
}

sr_customer_budgets *sr_shared_customer_budgets(void)
{
    return &shared->customer_budgets;
}

/* One word holds the window's end in milliseconds and, below it, the requests spent. */
int sr_budget_spend(sr_budget *budget, int64_t requests, int64_t seconds)
{
    uint64_t seen = atomic_load(budget);
    for (;;) {
        uint64_t now = (uint64_t)apr_time_as_msec(sr_monotonic_now());
        uint64_t ends_at = seen >> COUNT_BITS;
        uint64_t next = seen + 1;
        if (now >= ends_at)
            next = (now + (uint64_t)seconds * 1000) << COUNT_BITS | 1;
        else if ((seen & ((1U << COUNT_BITS) - 1)) >= (uint64_t)requests)
            return (int)((ends_at - now + 999) / 1000);
        if (atomic_compare_exchange_weak(budget, &seen, next))
            return 0;
    }
}

static void add(sr_counter *counter, uint64_t amount)
{
    atomic_fetch_add_explicit(counter, amount, memory_order_relaxed);
}

void sr_count_answer(sr_counters *counters, int route, int column, apr_interval_time_t duration)
{
    int bucket = 0;
    while (bucket < SR_LATENCY_BUCKETS && duration > SR_LATENCY_BOUNDS[bucket])
        bucket++;
    add(&counters->routes[route].answers[column], 1);
    add(&counters->routes[route].latency[bucket], 1);
    add(&counters->routes[route].microseconds, duration > 0 ? (uint64_t)duration : 0);
}
