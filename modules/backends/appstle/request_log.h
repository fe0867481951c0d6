/* What the activity log says of a request to Appstle. */
#ifndef SR_BACKENDS_APPSTLE_REQUEST_LOG_H
#define SR_BACKENDS_APPSTLE_REQUEST_LOG_H

#include "base/json/json.h"
#include "base/text/query.h"
#include "service/events.h"

/* {method, path, parameters}, without what may be personal. */
json_t *sr_loggable_request(const char *method, const char *path, const sr_query *query,
                            apr_pool_t *pool);

/* `request` is from the above. The contract's id and the status may be 0. */
void sr_log_request(sr_events *events, int64_t contract_id, const char *event_type,
                    const json_t *request, int status);

/* For one that was refused, or whose outcome is unknown, in a write of its own. The caller is owed
 * its answer anyway, so a failure only goes to the error log. */
void sr_log_unmade_removal(const sr_call *call, int64_t contract_id, const char *method,
                           const char *target, int status, const char *event_type,
                           apr_pool_t *pool);

#endif
