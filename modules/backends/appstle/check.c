#include "backends/appstle/check.h"

#include "backends/appstle/client.h"
#include "base/time/timestamp.h"

sr_error *sr_appstle_check_access(const char **remark, const sr_call *call,
                                  apr_interval_time_t patience, apr_pool_t *pool)
{
    sr_session *session = sr_session_for(call, pool);
    sr_appstle_reply reply = {0};
    *remark = NULL;
    if (patience < session->upstream->deadline)
        session->deadline = sr_monotonic_now() + patience;
    SR_TRY(sr_appstle_send(
        &reply, session, &(sr_appstle_request){.method = "GET", .target = SR_APPSTLE_PROBE}, pool));
    if (reply.status == 200 && json_is_array(sr_appstle_json(&reply, pool)))
        return NULL;
    return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                   "Appstle was asked for a list of contracts, and answered with something else "
                   "(HTTP %d).",
                   reply.status);
}
