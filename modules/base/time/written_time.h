/* Times as databases and spreadsheets write them, often without a zone. */
#ifndef SR_BASE_TIME_WRITTEN_TIME_H
#define SR_BASE_TIME_WRITTEN_TIME_H

#include <apr_time.h>

/* A zone, with the offsets that have been looked up in it. For one thread. */
typedef struct sr_local_zone sr_local_zone;

/* NULL if the name is. */
sr_local_zone *sr_local_zone_make(const char *name, apr_pool_t *pool);

typedef struct sr_written_time {
    apr_time_t time;
    const char *text; /* in ISO 8601, with the offset that it had or was given */
} sr_written_time;

/* Returns NULL, or what is wrong, in words that follow the text in a sentence. A date alone is the
 * start of that day in the zone, or in UTC if `zone` is NULL. */
const char *sr_written_time_read(sr_written_time *result, const char *text, sr_local_zone *zone,
                                 apr_pool_t *pool);

#endif
