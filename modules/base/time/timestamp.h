/* RFC 3339 times. */
#ifndef SR_BASE_TIME_TIMESTAMP_H
#define SR_BASE_TIME_TIMESTAMP_H

#include <apr_time.h>
#include <stdbool.h>
#include <time.h>

#include "base/text/buffer.h"

#define SR_DATE_LENGTH (sizeof "2026-02-05" - 1)

/* A date alone is midnight UTC. A time of day needs its offset: we never guess a zone. */
bool sr_time_parse(apr_time_t *time, const char *text);

/* The last moment that the text covers: of its day, or of its second if it has no fraction. */
bool sr_time_parse_end(apr_time_t *time, const char *text);

/* Whole seconds in UTC: 2026-02-05T09:00:00Z. */
void sr_put_time(sr_buffer *buffer, apr_time_t time);
const char *sr_time_text(apr_time_t time, apr_pool_t *pool);

/* The same with the fraction of its second, if it has one: 2026-02-05T09:00:00.250Z. */
const char *sr_precise_time_text(apr_time_t time, apr_pool_t *pool);

/* A time after `previous`, as round as it can be, and ahead of `now` only if `previous` is. */
apr_time_t sr_time_advance(apr_time_t previous, apr_time_t now);

/* For deadlines: a clock that is never set back. */
apr_time_t sr_monotonic_now(void);

static inline struct timespec sr_timespec(apr_time_t time)
{
    return (struct timespec){apr_time_sec(time), apr_time_usec(time) * 1000};
}

#endif
