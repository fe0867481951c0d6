/* The files of a SQLite database. Whatever root creates here goes to the owner of the folder or
 * of the database, since httpd's children could not use it otherwise. */
#ifndef SR_STORE_ENGINE_SQLITE_FILES_H
#define SR_STORE_ENGINE_SQLITE_FILES_H

#include "store/engine/db.h"

/* "cannot <action> <path>", and what errno says. */
sr_error *sr_sqlite_file_error(const char *action, const char *path, apr_pool_t *pool);

/* The file must exist and be writable: SQLite would silently create it, or open it read-only. */
sr_error *sr_sqlite_file_check(const char *path, apr_pool_t *pool);
sr_error *sr_sqlite_file_ensure(const char *path, apr_pool_t *pool);

/* Names the folder, or the file of the write-ahead log, that this user may not write. */
sr_error *sr_sqlite_log_access_check(const char *database_path, apr_pool_t *pool);

/* Whether a file beside the database came or went in the last seconds. One that root makes, also
 * through SQLite in another program, is closed to httpd until root has handed it over. */
bool sr_sqlite_files_are_changing(const char *database_path, apr_pool_t *pool);

/* The other files lie beside the real one, not beside a link to it. */
const char *sr_sqlite_real_path(const char *path, apr_pool_t *pool);

sr_error *sr_sqlite_lock_file_open(int *fd, const char *database_path, apr_pool_t *pool);

/* Writes a consistent copy to a new file. The name appears only once the copy is on disk. */
sr_error *sr_sqlite_backup(sr_db *db, const char *path, apr_pool_t *pool);

#endif
