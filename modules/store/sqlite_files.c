#include "store/sqlite_files.h"

#include <apr_strings.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "statements.h"

static sr_error *system_error(const char *action, const char *path, apr_pool_t *pool)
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
    return system_error("read and write", path, pool);
}

sr_error *sr_sqlite_file_ensure(const char *path, apr_pool_t *pool)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR | S_IRGRP);
    if (fd < 0)
        return errno == EEXIST ? sr_sqlite_file_check(path, pool)
                               : system_error("create", path, pool);
    sr_error *error =
        give_to_owner_of(fd, folder_of(path, pool)) ? NULL : system_error("hand over", path, pool);
    close(fd);
    return error;
}

sr_error *sr_sqlite_lock_file_open(int *fd, const char *database_path, apr_pool_t *pool)
{
    const char *path = apr_pstrcat(pool, database_path, "-lock", NULL);
    *fd = open(path, O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR | S_IRGRP);
    if (*fd >= 0 && !give_to_owner_of(*fd, database_path)) {
        sr_error *error = system_error("hand over", path, pool);
        close(*fd);
        return error;
    }
    if (*fd < 0 && errno == EEXIST)
        *fd = open(path, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
    return *fd < 0 ? system_error("open", path, pool) : NULL;
}

static sr_error *sync_folder(const char *folder, apr_pool_t *pool)
{
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0)
        return system_error("open", folder, pool);
    sr_error *error = fsync(fd) == 0 ? NULL : system_error("sync", folder, pool);
    close(fd);
    return error;
}

static sr_error *fill_and_publish(sr_db *db, int fd, const char *draft, const char *path,
                                  apr_pool_t *pool)
{
    const char *plain_name = *draft == '/' ? draft : apr_pstrcat(pool, "./", draft, NULL);
    SR_TRY(sr_db_run(NULL, db, SQL_SQLITE_BACKUP, SR_ARGS(SR_TEXT(plain_name)), pool));
    if (!give_to_owner_of(fd, folder_of(path, pool)) || fsync(fd) != 0 || rename(draft, path) != 0)
        return system_error("write", path, pool);
    return sync_folder(folder_of(path, pool), pool);
}

sr_error *sr_sqlite_backup(sr_db *db, const char *path, apr_pool_t *pool)
{
    if (access(path, F_OK) == 0)
        return sr_fail_store(pool, "%s already exists; a backup never overwrites a file", path);
    char *draft = apr_pstrcat(pool, path, ".partial-XXXXXX", NULL);
    int fd = mkstemp(draft);
    if (fd < 0)
        return system_error("create", path, pool);
    sr_error *error = fill_and_publish(db, fd, draft, path, pool);
    close(fd);
    if (error)
        unlink(draft);
    return error;
}
