/* Which GETs only read. Some of Appstle's act, or hand out a login or a token. */
#ifndef SR_BACKENDS_APPSTLE_KNOWN_READS_H
#define SR_BACKENDS_APPSTLE_KNOWN_READS_H

#include "service/call.h"

/* As in sr_gateway. */
bool sr_appstle_is_change(const sr_shop *shop, const char *method, const char *path);

#endif
