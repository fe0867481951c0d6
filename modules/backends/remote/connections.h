/* Open connections that a process keeps between sessions. libcurl holds them in a multi handle,
 * which one thread uses at a time. Any thread may call these. */
#ifndef SR_BACKENDS_REMOTE_CONNECTIONS_H
#define SR_BACKENDS_REMOTE_CONNECTIONS_H

#include "base/transfer.h"

/* One that was kept, or a new one. */
CURLM *sr_connections_take(void);

/* It must have no transfer. It is closed if enough are kept already. */
void sr_connections_keep(CURLM *transfers);

#endif
