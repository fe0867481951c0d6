/* Keeping the keys that go to Appstle out of what comes back. */
#ifndef SR_BACKENDS_APPSTLE_SECRETS_H
#define SR_BACKENDS_APPSTLE_SECRETS_H

#include "backends/remote/session.h"

/* Overwrites the shop's key and a partner's with stars, also where a URL or JSON escapes them. The
 * text ends in a NUL. */
void sr_mask_secrets(char *text, size_t length, const sr_session *session);

#endif
