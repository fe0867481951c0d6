/* Holding back the repeat of a forwarded change whose outcome is unknown. Ordinary clients retry
 * after a 504, and a second skip would skip a second order. */
#ifndef SR_BACKENDS_APPSTLE_REPEATS_H
#define SR_BACKENDS_APPSTLE_REPEATS_H

#include "service/backend.h"

/* The same for the same request from the same caller, whatever the order of its parameters. */
const char *sr_repeat_digest(const sr_call *call, const sr_raw_request *request, apr_pool_t *pool);

sr_error *sr_repeats_hold(sr_db *db, const sr_shop *shop, const char *digest, apr_pool_t *pool);

/* REPEAT_HELD_BACK while that lasts, unless the call has an Idempotency-Key. */
sr_error *sr_repeat_check(sr_db *db, const sr_call *call, const char *digest, apr_pool_t *pool);

#endif
