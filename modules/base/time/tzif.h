/* A time zone file, as in RFC 9636. */
#ifndef SR_BASE_TIME_TZIF_H
#define SR_BASE_TIME_TZIF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The seconds east of UTC at `time`, in seconds since 1970 and within 2^40 of it. False if the file
 * is malformed, is of version 1, or counts leap seconds. */
bool sr_tzif_offset(int *offset, const unsigned char *file, size_t length, int64_t time);

#endif
