#include "service/portal/share.h"

#include "base/time/timestamp.h"

enum {
    SHOPPERS_PART = 2,
    CUSTOMERS_PART = 3,
    CUSTOMERS_PART_OF_BUCKET = 5
};

/* For an upstream without a bucket. At two calls a second, all shoppers' burst is then 60 calls,
 * and one customer's 24. */
static const apr_interval_time_t USUAL_FILL_TIME = apr_time_from_sec(60);

/* The place of a process that dies comes free after this. */
static const apr_interval_time_t LONGEST_STAY = apr_time_from_sec(120);

static bool is_idle(const struct sr_share *share, apr_time_t now)
{
    for (int i = 0; i < SR_REQUESTS_PER_SHARE; i++) {
        if (share->busy_until[i] > now)
            return false;
    }
    return share->debt <= now;
}

/* The customer's own, or else an idle one, so that nobody waits for a neighbour's debt. Two
 * requests of one customer search in the same order, and so meet. */
static struct sr_share *share_of(sr_shares *shares, int64_t customer_id, apr_time_t now)
{
    uint64_t start = (uint64_t)customer_id * 0x9E3779B97F4A7C15U >> 32;
    for (int takes_idle = 0; takes_idle < 2; takes_idle++) {
        for (uint64_t i = start; i < start + SR_SHARES; i++) {
            struct sr_share *share = &shares->each[i % SR_SHARES];
            int64_t holder = share->customer_id;
            if (takes_idle && is_idle(share, now) &&
                atomic_compare_exchange_strong(&share->customer_id, &holder, customer_id))
                return share;
            if (holder == customer_id)
                return share;
        }
    }
    return &shares->each[start % SR_SHARES];
}

int sr_stay_begin(sr_stay *stay, sr_shares *shares, int64_t customer_id, apr_pool_t *pool)
{
    apr_time_t now = sr_monotonic_now();
    struct sr_share *share = share_of(shares, customer_id, now);
    apr_interval_time_t credit = shares->fill_time ? shares->fill_time : USUAL_FILL_TIME;
    apr_interval_time_t own =
        share->debt - credit * CUSTOMERS_PART / CUSTOMERS_PART_OF_BUCKET - now;
    apr_interval_time_t all = shares->debt - credit - now;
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
