/* What of a client's request may reach Appstle. */
#ifndef SR_BACKENDS_APPSTLE_GUARD_H
#define SR_BACKENDS_APPSTLE_GUARD_H

#include "service/backend.h"

/* As in sr_gateway. */
sr_error *sr_appstle_check_change(const sr_raw_request *request, apr_pool_t *pool);

/* NULL if the body is not JSON. One that is, but cannot be looked into, must not be sent on. */
sr_error *sr_appstle_body_json(json_t **json, const sr_buffer *body, apr_pool_t *pool);

/* The path and the query, escaped and without our own parameters. Refuses a path that a server
 * could read as leading elsewhere, and a request that holds the client's key anywhere else. */
sr_error *sr_appstle_target(const char **target, const sr_raw_request *request, apr_pool_t *pool);

bool sr_parameter_is_ours(const char *name);

/* With its ?, if anything is left. `query` is percent-encoded, and may be NULL. */
void sr_put_query_without_ours(sr_buffer *target, const char *query, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_not_supported(const char *what, apr_pool_t *pool);

#endif
