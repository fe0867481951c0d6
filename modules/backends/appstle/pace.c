#include "backends/appstle/pace.h"

#include "backends/appstle/settings.h"
#include "base/time/timestamp.h"

static const apr_interval_time_t LONGEST_COOL_DOWN = apr_time_from_sec(300);

/* How far ahead a moment may be reserved. A read earns that by waiting, so one that is turned away
 * as stalled has wasted none, and older reads go first. Changes are few, and have queued already.
 */
static apr_interval_time_t reach(const sr_session *session, bool is_change,
                                 apr_interval_time_t waited)
{
    return is_change ? session->upstream->deadline : SR_STALL_TIME / 2 + waited;
}

bool sr_pace_wait(sr_session *session, bool is_change, apr_interval_time_t time_needed)
{
    sr_shop_counters *shared = session->shop->counters;
    if (session->stay)
        sr_stay_charge(session->stay, sr_appstle_of(session->shop)->call_interval);
    for (apr_time_t start = sr_monotonic_now();;) {
        apr_time_t now = sr_monotonic_now();
        apr_time_t next = shared->next_call_at;
        apr_time_t quiet_until = shared->quiet_until;
        apr_time_t moment = next > now ? next : now;
        moment = quiet_until > moment ? quiet_until : moment;
        if (moment + time_needed >= session->deadline)
            return false;
        if (moment - now > reach(session, is_change, now - start)) {
            if (!sr_session_wait(session, SR_WAIT_TICK / 2))
                return false;
        } else if (atomic_compare_exchange_strong(
                       &shared->next_call_at, &next,
                       moment + sr_appstle_of(session->shop)->call_interval)) {
            if (!sr_session_wait(session, moment - now))
                return false;
            if (shared->quiet_until <= moment)
                return true;
        }
    }
}

apr_interval_time_t sr_pace_backlog(const sr_shop *shop)
{
    apr_time_t next = shop->counters->next_call_at;
    apr_time_t quiet_until = shop->counters->quiet_until;
    apr_interval_time_t left = (next > quiet_until ? next : quiet_until) - sr_monotonic_now();
    return left > 0 ? left : 0;
}

void sr_pace_cool_down(const sr_shop *shop, apr_interval_time_t duration)
{
    apr_time_t until =
        sr_monotonic_now() + (duration < LONGEST_COOL_DOWN ? duration : LONGEST_COOL_DOWN);
    apr_time_t seen = shop->counters->quiet_until;
    while (seen < until &&
           !atomic_compare_exchange_weak(&shop->counters->quiet_until, &seen, until))
        continue;
}
