/* RFC 3339 times. */
#ifndef SR_BASE_TIMESTAMP_H
#define SR_BASE_TIMESTAMP_H

#include <apr_time.h>
#include <stdbool.h>
#include <time.h>

#include "base/buffer.h"

/* A date alone is midnight UTC. A time of day needs its offset: we never guess a zone. */
bool sr_time_parse(apr_time_t *time, const char *text);

/* Whole seconds in UTC: 2026-02-05T09:00:00Z. */
void sr_put_time(sr_buffer *buffer, apr_time_t time);
const char *sr_time_text(apr_time_t time, apr_pool_t *pool);

/* A whole second that is later than `previous`, and no earlier than the second of `now`. */
apr_time_t sr_time_advance(apr_time_t previous, apr_time_t now);

/* For deadlines: a clock that is never set back. */
apr_time_t sr_monotonic_now(void);

static inline struct timespec sr_timespec(apr_time_t time)
{
    return (struct timespec){apr_time_sec(time), apr_time_usec(time) * 1000};
}

#endif
