/* Whether a write-ahead log fits the database's file, which cp can replace without changing its
 * inode. While the log keeps its salt, only a checkpoint changes the file's header, and it copies a
 * header that is in the log. Any other came with another file. These only read; the layout is that
 * of SQLite's "Database File Format", sections 1.3 and 4.1. */
#ifndef SR_STORE_ENGINE_SQLITE_ORIGIN_H
#define SR_STORE_ENGINE_SQLITE_ORIGIN_H

#include <sqlite3.h>

#include "store/engine/sqlite_notes.h"

/* The database is read through SQLite's descriptor, since closing another would drop the process's
 * locks. `log_fd` is -1 if there is no log. */
sr_log_origin sr_origin_read(sqlite3_file *database, int log_fd);
uint64_t sr_origin_read_salt(int log_fd);

bool sr_origin_uses_log(const sr_log_origin *origin);
bool sr_origin_has_same_header(const sr_log_origin *origin, const sr_log_origin *other);

/* False only if `present` cannot have come from `earlier`. Needs no lock. */
bool sr_origin_leads_to(const sr_log_origin *earlier, const sr_log_origin *present,
                        sqlite3_file *database, int log_fd);

#endif
