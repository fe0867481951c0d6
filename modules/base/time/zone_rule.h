/* The rule that ends a time zone file and covers all later years: POSIX's TZ, such as
 * CET-1CEST,M3.5.0,M10.5.0/3, with the extensions of RFC 9636. */
#ifndef SR_BASE_TIME_ZONE_RULE_H
#define SR_BASE_TIME_ZONE_RULE_H

#include <stdbool.h>
#include <stdint.h>

/* As sr_tzif_offset(). */
bool sr_zone_rule_offset(int *offset, const char *rule, int64_t time);

#endif
