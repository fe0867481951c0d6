/* How much of an upstream's rate shoppers get: half of it together, and a third each. In a
 * burst they get half of its bucket, and a fifth each. All processes keep the count together, with
 * atomics only. */
#ifndef SR_SERVICE_PORTAL_SHARE_H
#define SR_SERVICE_PORTAL_SHARE_H

#include <apr_hash.h>
#include <apr_time.h>
#include <stdatomic.h>
#include <stdbool.h>

/* With more customers than this in debt at once, some have one share between them. */
#define SR_SHARES 128
#define SR_REQUESTS_PER_SHARE 3

/* Times are on the monotonic clock. A debt is the moment until which calls have been paid for. */
typedef struct sr_shares {
    _Atomic apr_time_t debt;
    _Atomic apr_interval_time_t fill_time; /* of the upstream's bucket; 0 if it has shown none */
    struct sr_share {
        _Atomic int64_t customer_id;
        _Atomic apr_time_t debt;
        _Atomic apr_time_t busy_until[SR_REQUESTS_PER_SHARE];
    } each[SR_SHARES];
} sr_shares;

/* One request of a shopper to an upstream. */
typedef struct sr_stay {
    sr_shares *shares;
    struct sr_share *share;
    _Atomic apr_time_t *place;
    apr_time_t place_until;
    apr_hash_t *reads; /* what the upstream has shown it, by path */
} sr_stay;

/* Returns 0, after which sr_stay_end() must follow, or else the seconds to wait. */
int sr_stay_begin(sr_stay *stay, sr_shares *shares, int64_t customer_id, apr_pool_t *pool);
void sr_stay_end(const sr_stay *stay);

/* For a call that takes that much of the upstream's time. A request that has begun is finished. */
void sr_stay_charge(const sr_stay *stay, apr_interval_time_t interval);

#endif
