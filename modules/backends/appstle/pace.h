/* A shop's rate of calls, which all of httpd's children keep together. */
#ifndef SR_BACKENDS_APPSTLE_PACE_H
#define SR_BACKENDS_APPSTLE_PACE_H

#include "backends/remote/session.h"

/* Waits for the next free moment. False, with nothing reserved, if that leaves less than
 * `time_needed` before the deadline; and on a refusal. */
bool sr_pace_wait(sr_session *session, bool is_change, apr_interval_time_t time_needed);

/* Until no call has a moment reserved, and any cool-down is over. */
apr_interval_time_t sr_pace_backlog(const sr_shop *shop);

/* After a 429, nobody calls for that long. */
void sr_pace_cool_down(const sr_shop *shop, apr_interval_time_t duration);

#endif
