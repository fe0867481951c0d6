/* Carrying bulk removals on, one short step at a time. For the background worker. */
#ifndef SR_SERVICE_BULK_RUNNER_H
#define SR_SERVICE_BULK_RUNNER_H

#include <stdatomic.h>

#include "service/call.h"

#define SR_NO_JOB_IS_DUE INT64_MAX

/* For one thread at a time. Its shops share a database. */
typedef struct sr_bulk_runner {
    apr_array_header_t *shops; /* of sr_shop * */
    const char *name;          /* unique among all hosts' workers */
    apr_time_t rests_until;    /* on the monotonic clock */
} sr_bulk_runner;

/* Takes a step of the job that is longest due. Returns how long to pause before the next call, or
 * SR_NO_JOB_IS_DUE. */
apr_interval_time_t sr_bulk_advance(sr_bulk_runner *runner, const atomic_bool *must_stop,
                                    apr_pool_t *pool);

#endif
