/* IANA time zones, from the system's files. ICU's copy is only as new as the library, so it serves
 * just the names that have no file, such as PST. Any thread: TZ is not touched. */
#ifndef SR_BASE_TIME_TIME_ZONE_H
#define SR_BASE_TIME_TIME_ZONE_H

#include <apr_time.h>
#include <stdbool.h>

bool sr_time_zone_is_known(const char *name);

/* The seconds east of UTC there at that time; false if the zone is not known. */
bool sr_time_zone_offset(int *offset, const char *name, apr_time_t time);

/* The date there at that time, as 2026-02-05; NULL if the zone is not known. */
const char *sr_date_in_zone(apr_time_t time, const char *name, apr_pool_t *pool);

/* When the day that begins at that midnight in UTC begins there. An unknown zone counts as UTC. */
apr_time_t sr_day_start_in_zone(apr_time_t midnight, const char *name);

#endif
