/* SQLite writes a commit to its log in two calls for each page. This gathers them into few. */
#ifndef SR_STORE_ENGINE_SQLITE_GATHER_H
#define SR_STORE_ENGINE_SQLITE_GATHER_H

#include <apr_pools.h>
#include <sqlite3.h>

typedef struct sr_gatherer sr_gatherer;

sr_gatherer *sr_gatherer_make(apr_pool_t *pool);

/* Steps a COMMIT, on a connection with synchronous = FULL: the sync is what writes the last bytes,
 * before SQLite shows them to readers. What a failed commit left unwritten is dropped. */
int sr_gatherer_commit(sr_gatherer *gatherer, sqlite3_stmt *commit);

#endif
