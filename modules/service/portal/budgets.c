#include "service/portal/budgets.h"

#include <string.h>

#include "base/crypto.h"
#include "base/time/timestamp.h"

/* A place is one word: part of the name's hash, the window's end in seconds, and what is spent. */
enum {
    COUNT_BITS = 12,
    END_BITS = 30,
    TAG_SHIFT = COUNT_BITS + END_BITS
};

_Static_assert(SR_MAX_CUSTOMER_BUDGET < 1 << COUNT_BITS, "a count must fit its bits");

typedef struct search {
    _Atomic uint64_t *row;
    uint64_t tag;
    int64_t now;
    _Atomic uint64_t *place;
    uint64_t seen; /* in that place */
} search;

static int64_t end_of(uint64_t word)
{
    return (int64_t)(word >> COUNT_BITS & ((1U << END_BITS) - 1));
}

/* Nothing, once the window has ended. */
static int64_t spent_of(uint64_t word, int64_t now)
{
    return end_of(word) > now ? (int64_t)(word & ((1U << COUNT_BITS) - 1)) : 0;
}

static search search_for(const sr_customer_budget *budget)
{
    sr_digest digest = sr_sha256(budget->name, strlen(budget->name));
    uint64_t hash = 0;
    memcpy(&hash, digest.bytes, sizeof hash);
    return (search){.row = budget->table->rows[hash % SR_BUDGET_ROWS],
                    .tag = hash >> TAG_SHIFT,
                    .now = apr_time_sec(sr_monotonic_now())};
}

/* Finds the budget's own place. Otherwise false, with the first that has spent least: two threads
 * that open one budget together then meet there. */
static bool find_place(search *work)
{
    work->place = NULL;
    for (int i = 0; i < SR_BUDGETS_IN_A_ROW; i++) {
        uint64_t word = atomic_load(&work->row[i]);
        int64_t spent = spent_of(word, work->now);
        bool is_own = spent > 0 && word >> TAG_SHIFT == work->tag;
        if (is_own || !work->place || spent < spent_of(work->seen, work->now)) {
            work->place = &work->row[i];
            work->seen = word;
        }
        if (is_own)
            return true;
    }
    return false;
}

int sr_customer_budget_spend(const sr_customer_budget *budget)
{
    search work = search_for(budget);
    uint64_t opened =
        work.tag << TAG_SHIFT | (uint64_t)(work.now + budget->seconds) << COUNT_BITS | 1;
    for (;;) {
        bool is_open = find_place(&work);
        if (is_open && spent_of(work.seen, work.now) >= budget->limit)
            return (int)(end_of(work.seen) - work.now);
        if (atomic_compare_exchange_weak(work.place, &work.seen, is_open ? work.seen + 1 : opened))
            return 0;
    }
}

void sr_customer_budget_refund(const sr_customer_budget *budget)
{
    search work = search_for(budget);
    while (find_place(&work) &&
           !atomic_compare_exchange_weak(work.place, &work.seen, work.seen - 1))
        continue;
}
