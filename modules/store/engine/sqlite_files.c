#include "store/engine/sqlite_files.h"

#include <apr_strings.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "statements.h"

enum {
    HAND_OVER_SECONDS = 3
};

sr_error *sr_sqlite_file_error(const char *action, const char *path, apr_pool_t *pool)
{
    apr_status_t status = APR_FROM_OS_ERROR(errno);
    return sr_fail_store(pool, "cannot %s %s: %pm", action, path, (void *)&status);
}

static const char *folder_of(const char *path, apr_pool_t *pool)
{
    return dirname(apr_pstrdup(pool, path));
}

static bool give_to_owner_of(int fd, const char *model_path)
{
    struct stat model;
    return geteuid() != 0 ||
           (stat(model_path, &model) == 0 && fchown(fd, model.st_uid, model.st_gid) == 0);
}

sr_error *sr_sqlite_file_check(const char *path, apr_pool_t *pool)
{
    if (faccessat(AT_FDCWD, path, R_OK | W_OK, AT_EACCESS) == 0)
        return NULL;
    if (errno == ENOENT)
        return sr_fail_store(
            pool, "the database %s does not exist; subremovectl import or migrate creates it",
            path);
    return sr_sqlite_file_error("read and write", path, pool);
}

sr_error *sr_sqlite_file_ensure(const char *path, apr_pool_t *pool)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR | S_IRGRP);
    if (fd < 0)
        return errno == EEXIST ? sr_sqlite_file_check(path, pool)
                               : sr_sqlite_file_error("create", path, pool);
    sr_error *error = give_to_owner_of(fd, folder_of(path, pool))
                          ? NULL
                          : sr_sqlite_file_error("hand over", path, pool);
    close(fd);
    return error;
}

sr_error *sr_sqlite_log_access_check(const char *database_path, apr_pool_t *pool)
{
    const char *const paths[] = {apr_pstrcat(pool, database_path, "-wal", NULL),
                                 apr_pstrcat(pool, database_path, "-shm", NULL),
                                 folder_of(database_path, pool)};
    for (int i = 0; i < SR_COUNT(paths); i++) {
        if (faccessat(AT_FDCWD, paths[i], R_OK | W_OK, AT_EACCESS) != 0 && errno != ENOENT)
            return sr_sqlite_file_error("read and write", paths[i], pool);
    }
    return NULL;
}

bool sr_sqlite_files_are_changing(const char *database_path, apr_pool_t *pool)
{
    struct stat folder;
    return stat(folder_of(database_path, pool), &folder) == 0 &&
           labs(time(NULL) - folder.st_mtime) <= HAND_OVER_SECONDS;
}

const char *sr_sqlite_real_path(const char *path, apr_pool_t *pool)
{
    char real_path[PATH_MAX];
    return realpath(path, real_path) ? apr_pstrdup(pool, real_path) : path;
}

sr_error *sr_sqlite_lock_file_open(int *fd, const char *database_path, apr_pool_t *pool)
{
    const char *path = apr_pstrcat(pool, database_path, "-lock", NULL);
    *fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR | S_IRGRP);
    if (*fd >= 0 && !give_to_owner_of(*fd, database_path)) {
        sr_error *error = sr_sqlite_file_error("hand over", path, pool);
        close(*fd);
        return error;
    }
    if (*fd < 0 && errno == EEXIST)
        *fd = open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
    return *fd < 0 ? sr_sqlite_file_error("open", path, pool) : NULL;
}

static sr_error *sync_folder(const char *folder, apr_pool_t *pool)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return sr_sqlite_file_error("open", folder, pool);
    sr_error *error = fsync(fd) == 0 ? NULL : sr_sqlite_file_error("sync", folder, pool);
    close(fd);
    return error;
}

static sr_error *fill_and_publish(sr_db *db, int fd, const char *draft, const char *path,
                                  apr_pool_t *pool)
{
    const char *plain_name = *draft == '/' ? draft : apr_pstrcat(pool, "./", draft, NULL);
    SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_BACKUP, SR_ARGS(SR_TEXT(plain_name)), pool));
    if (!give_to_owner_of(fd, folder_of(path, pool)) || fsync(fd) != 0 || rename(draft, path) != 0)
        return sr_sqlite_file_error("write", path, pool);
    return sync_folder(folder_of(path, pool), pool);
}

sr_error *sr_sqlite_backup(sr_db *db, const char *path, apr_pool_t *pool)
{
    if (!sr_db_is_sqlite(db))
        return sr_fail_store(pool, "backup copies a SQLite file; for PostgreSQL use pg_dump, "
                                   "which is also consistent while serving");
    if (access(path, F_OK) == 0)
        return sr_fail_store(pool, "%s already exists; a backup never overwrites a file", path);
    char *draft = apr_pstrcat(pool, path, ".partial-XXXXXX", NULL);
    int fd = mkstemp(draft);
    if (fd < 0)
        return sr_sqlite_file_error("create", path, pool);
    sr_error *error = fill_and_publish(db, fd, draft, path, pool);
    close(fd);
    if (error)
        unlink(draft);
    return error;
}
