/* Inside the SQLite driver: getting deleted text out of the files.
 *
 * secure_delete zeroes what is deleted, but not the stale copies of rows that rebalancing leaves in
 * the unused middle of a b-tree page. VACUUM drops those, and shuts writers out for as long as it
 * takes to copy the database. So that middle, which SQLite never reads, is zeroed in the file, a
 * few pages at a time. The layout is that of SQLite's "Database File Format", section 1.6. */
#ifndef SR_STORE_ENGINE_SQLITE_WIPE_H
#define SR_STORE_ENGINE_SQLITE_WIPE_H

#include <sqlite3.h>

#include "store/engine/driver.h"

/* As sr_driver's wipe(). Returns a status of SQLite's. */
int sr_sqlite_wipe(sr_wipe *progress, sqlite3 *native, const char *log_path, apr_pool_t *pool);

#endif
