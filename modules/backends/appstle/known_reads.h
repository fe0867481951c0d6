/* Which GETs only read. Some of Appstle's act, or hand out a login or a token. */
#ifndef SR_BACKENDS_APPSTLE_KNOWN_READS_H
#define SR_BACKENDS_APPSTLE_KNOWN_READS_H

#include "service/call.h"

/* The comma-separated value of reads=, as an array of const char *. `text` may be NULL. */
sr_error *sr_known_reads_parse(apr_array_header_t **patterns, const char *text, apr_pool_t *pool);

/* As in sr_gateway. */
bool sr_appstle_is_change(const sr_shop *shop, const char *method, const char *path);

#endif
