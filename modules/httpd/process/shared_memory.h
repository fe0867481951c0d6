/* Memory that all children share: rate budgets, counters and the waiting room. It outlives
 * restarts, so that old and new children count together and a reload refills nobody's budget.
 * Updates are atomic and take no lock, so a killed child can leave none held. */
#ifndef SR_HTTPD_PROCESS_SHARED_MEMORY_H
#define SR_HTTPD_PROCESS_SHARED_MEMORY_H

#include <httpd.h>
#include <stdatomic.h>

#include "base/error.h"
#include "base/wait.h"
#include "service/call.h"
#include "service/portal/budgets.h"

#define SR_MAX_RATE 10000000
#define SR_MAX_ROUTES 80
#define SR_LATENCY_BUCKETS 12

/* The upper bounds, in microseconds. One more bucket takes the rest. */
extern const apr_interval_time_t SR_LATENCY_BOUNDS[SR_LATENCY_BUCKETS];

typedef _Atomic uint64_t sr_counter;

/* The column after the codes counts 207s. */
#define SR_PARTIAL_COLUMN SR_CODE_COUNT

typedef struct sr_route_counters {
    sr_counter answers[SR_CODE_COUNT + 1];
    sr_counter latency[SR_LATENCY_BUCKETS + 1];
    sr_counter microseconds;
} sr_route_counters;

typedef struct sr_counters {
    sr_shop_counters shop;
    sr_route_counters routes[SR_MAX_ROUTES];
} sr_counters;

static inline sr_counters *sr_counters_of(const sr_shop *shop)
{
    return (sr_counters *)shop->counters;
}

typedef sr_counter sr_budget;

/* In the parent, before the other calls. */
sr_error *sr_shared_attach(server_rec *server, apr_pool_t *pool);

/* In the parent. The same name always gets the same place; NULL once the places have run out.
 * Hosts share a key's budget only if their windows are equally long. */
sr_counters *sr_shared_counters(const char *shop);
sr_budget *sr_shared_budget(const char *shop, const char *key_name, int64_t seconds);

sr_waiting_room *sr_shared_waiting_room(void);
sr_customer_budgets *sr_shared_customer_budgets(void);

/* When the worker's threads were last seen running, on the monotonic clock; 0 if never. */
_Atomic apr_time_t *sr_shared_worker_seen_at(void);

/* Spends one request of the window that opened with the budget's first. Returns 0, or the seconds
 * until that window ends. */
int sr_budget_spend(sr_budget *budget, int64_t requests, int64_t seconds);

void sr_count_answer(sr_counters *counters, int route, int column, apr_interval_time_t duration);
#endif
