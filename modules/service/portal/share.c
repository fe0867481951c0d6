#include "service/portal/share.h"

#include "base/time/timestamp.h"

enum {
    SHOPPERS_PART = 2,
    CUSTOMERS_PART = 3
};

/* At two calls a second: 60 calls for all shoppers, and 24 for one. */
static const apr_interval_time_t SHOPPERS_CREDIT = apr_time_from_sec(60);
static const apr_interval_time_t CUSTOMERS_CREDIT = apr_time_from_sec(36);

/* The place of a process that dies comes free after this. */
static const apr_interval_time_t LONGEST_STAY = apr_time_from_sec(120);

int sr_stay_begin(sr_stay *stay, sr_shares *shares, int64_t customer_id, apr_pool_t *pool)
{
    apr_time_t now = sr_monotonic_now();
    uint64_t hash = (uint64_t)customer_id * 0x9E3779B97F4A7C15U >> 32;
    struct sr_share *share = &shares->each[hash % SR_SHARES];
    apr_interval_time_t own = share->debt - CUSTOMERS_CREDIT - now;
    apr_interval_time_t all = shares->debt - SHOPPERS_CREDIT - now;
    if (own > 0 || all > 0)
        return (int)apr_time_sec(own > all ? own : all) + 1;
    for (int i = 0; i < SR_REQUESTS_PER_SHARE; i++) {
        apr_time_t until = share->busy_until[i];
        if (until > now ||
            !atomic_compare_exchange_strong(&share->busy_until[i], &until, now + LONGEST_STAY))
            continue;
        *stay = (sr_stay){shares, share, &share->busy_until[i], now + LONGEST_STAY,
                          apr_hash_make(pool)};
        return 0;
    }
    return 1;
}

void sr_stay_end(const sr_stay *stay)
{
    apr_time_t until = stay->place_until;
    atomic_compare_exchange_strong(stay->place, &until, 0);
}

static void add_debt(_Atomic apr_time_t *debt, apr_interval_time_t amount)
{
    apr_time_t now = sr_monotonic_now();
    apr_time_t seen = *debt;
    while (!atomic_compare_exchange_weak(debt, &seen, (seen > now ? seen : now) + amount))
        continue;
}

void sr_stay_charge(const sr_stay *stay, apr_interval_time_t interval)
{
    add_debt(&stay->shares->debt, SHOPPERS_PART * interval);
    add_debt(&stay->share->debt, CUSTOMERS_PART * interval);
}
