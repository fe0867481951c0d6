#include "backends/remote/connections.h"

#include <stdatomic.h>

enum {
    MAX_KEPT = 8,
    CONNECTIONS_IN_EACH = 2
};

/* They end with the process: a destructor would run after the TLS library has cleaned up. */
static CURLM *_Atomic kept[MAX_KEPT];

CURLM *sr_connections_take(void)
{
    CURLM *transfers = NULL;
    for (int i = 0; i < MAX_KEPT && !transfers; i++)
        transfers = atomic_exchange(&kept[i], NULL);
    if (transfers)
        return transfers;
    transfers = sr_transfers_make();
    curl_multi_setopt(transfers, CURLMOPT_MAXCONNECTS, (long)CONNECTIONS_IN_EACH);
    return transfers;
}

void sr_connections_keep(CURLM *transfers)
{
    for (int i = 0; i < MAX_KEPT; i++) {
        CURLM *none = NULL;
        if (atomic_compare_exchange_strong(&kept[i], &none, transfers))
            return;
    }
    curl_multi_cleanup(transfers);
}
