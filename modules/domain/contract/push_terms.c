#include "domain/contract/push_terms.h"

#include "base/time/timestamp.h"

bool sr_push_holds_all(const sr_push_terms *terms)
{
    bool keeps = terms->rules->keeps_removed && terms->horizon.position == SR_NO_POSITION;
    return !terms->is_forced && (keeps || sr_repeats_time(terms->horizon, terms->last_push));
}

bool sr_push_is_late(apr_time_t updated_at, apr_time_t stored_at, bool restores)
{
    return apr_time_sec(updated_at) < apr_time_sec(stored_at) ||
           (apr_time_sec(updated_at) == apr_time_sec(stored_at) && restores);
}
