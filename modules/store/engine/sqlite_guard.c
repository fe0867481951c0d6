#include "store/engine/sqlite_guard.h"

#include <apr_strings.h>
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/engine/sqlite_files.h"
#include "store/engine/sqlite_origin.h"

struct sr_guard {
    sqlite3 *native;
    sqlite3_file *file;
    const char *path;
    const char *log_path;
    const char *index_path;
    const char *lock_path;
    int log_fd;
    int lock_fd;
    /* An inode's number is not reused while it is open. */
    dev_t device;
    ino_t inode;
    ino_t log_inode;
    ino_t index_inode;
    ino_t lock_inode;
    sr_log_origin last_seen;
    struct sr_guard *next;
};

/* Of the whole process, because SQLite gives its connections to one database a single index. */
static sr_guard *watching;
static pthread_mutex_t watching_mutex = PTHREAD_MUTEX_INITIALIZER;

/* Zeros for a file that is not there. */
static struct stat status_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status : (struct stat){0};
}

static ino_t inode_of(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 ? status.st_ino : 0;
}

static sr_file_identity identify(const char *path)
{
    struct statx status;
    if (statx(AT_FDCWD, path, 0, STATX_INO | STATX_BTIME, &status) != 0)
        return (sr_file_identity){0};
    if (!(status.stx_mask & STATX_BTIME))
        return (sr_file_identity){.inode = status.stx_ino};
    return (sr_file_identity){status.stx_ino, status.stx_btime.tv_sec, status.stx_btime.tv_nsec};
}

static sr_notes read_notes(const char *lock_path)
{
    int fd = open(lock_path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return (sr_notes){0};
    sr_notes notes = sr_notes_read(fd);
    close(fd);
    return notes;
}

static sr_error *log_of_another(const char *path, apr_pool_t *pool)
{
    return sr_fail_store(
        pool,
        "%s was replaced or deleted, and %s-wal holds the last changes of the old file; "
        "put that file back, or else delete the -wal and -shm files",
        path, path);
}

static sr_error *deleted_in_use(bool *may_pass_soon, const sr_guard *guard, apr_pool_t *pool)
{
    *may_pass_soon = true;
    return sr_fail_store(pool,
                         "%s or %s was deleted while in use; close the other programs that have "
                         "the database open, and if that does not help, restart httpd",
                         guard->log_path, guard->index_path);
}

sr_error *sr_guard_check_claim(const char *database_path, apr_pool_t *pool)
{
    const char *path = sr_sqlite_real_path(database_path, pool);
    sr_log_claim claim = read_notes(apr_pstrcat(pool, path, "-lock", NULL)).claim;
    sr_log_claim present = {identify(path), identify(apr_pstrcat(pool, path, "-wal", NULL))};
    if (present.log.inode == 0 || memcmp(&claim.log, &present.log, sizeof claim.log) != 0 ||
        memcmp(&claim.database, &present.database, sizeof claim.database) == 0)
        return NULL;
    return log_of_another(path, pool);
}

static void open_log(sr_guard *guard)
{
    if (guard->log_fd >= 0)
        close(guard->log_fd);
    guard->log_fd = open(guard->log_path, O_RDONLY | O_CLOEXEC);
}

static apr_status_t end_guard(void *data)
{
    sr_guard *guard = data;
    pthread_mutex_lock(&watching_mutex);
    sr_guard **link = &watching;
    while (*link && *link != guard)
        link = &(*link)->next;
    *link = *link ? guard->next : NULL;
    pthread_mutex_unlock(&watching_mutex);
    if (guard->log_fd >= 0)
        close(guard->log_fd);
    return APR_SUCCESS;
}

sr_guard *sr_guard_make(sqlite3 *native, apr_pool_t *own_pool)
{
    const char *path = apr_pstrdup(own_pool, sqlite3_db_filename(native, "main"));
    struct stat status = status_of(path);
    sr_guard *guard = apr_palloc(own_pool, sizeof *guard);
    *guard = (sr_guard){.native = native,
                        .path = path,
                        .log_path = apr_pstrcat(own_pool, path, "-wal", NULL),
                        .index_path = apr_pstrcat(own_pool, path, "-shm", NULL),
                        .lock_path = apr_pstrcat(own_pool, path, "-lock", NULL),
                        .log_fd = -1,
                        .lock_fd = -1,
                        .device = status.st_dev,
                        .inode = status.st_ino};
    sqlite3_file_control(native, "main", SQLITE_FCNTL_FILE_POINTER, &guard->file);
    apr_pool_cleanup_register(own_pool, guard, end_guard, apr_pool_cleanup_null);
    return guard;
}

/* Every connection that uses the log holds a shared lock on the database, in whatever program. */
static bool is_open_elsewhere(const sr_guard *guard)
{
    const sqlite3_io_methods *methods = guard->file->pMethods;
    int status = methods->xLock(guard->file, SQLITE_LOCK_SHARED);
    if (status == SQLITE_OK)
        status = methods->xLock(guard->file, SQLITE_LOCK_EXCLUSIVE);
    methods->xUnlock(guard->file, SQLITE_LOCK_NONE);
    return status == SQLITE_BUSY;
}

static bool fits_notes(const sr_guard *guard, const sr_log_origin *present)
{
    sr_notes notes = read_notes(guard->lock_path);
    return sr_origin_leads_to(&notes.origin, present, guard->file, guard->log_fd);
}

sr_error *sr_guard_admit(bool *may_pass_soon, sr_guard *guard, apr_pool_t *pool)
{
    /* Again: had the file just been moved, opening it has made an empty one. */
    SR_TRY(sr_guard_check_claim(guard->path, pool));
    open_log(guard);
    sr_log_origin present = sr_origin_read(guard->file, guard->log_fd);
    if (!fits_notes(guard, &present))
        return log_of_another(guard->path, pool);
    bool lacks_file = !status_of(guard->log_path).st_ino || !status_of(guard->index_path).st_ino;
    if (lacks_file && sr_origin_uses_log(&present) && is_open_elsewhere(guard))
        return deleted_in_use(may_pass_soon, guard, pool);
    return NULL;
}

/* False if the process still uses other files with this database. */
static bool join_watching(sr_guard *guard)
{
    bool agrees = true;
    pthread_mutex_lock(&watching_mutex);
    for (const sr_guard *other = watching; other && agrees; other = other->next)
        agrees = other->device != guard->device || other->inode != guard->inode ||
                 (other->log_inode == guard->log_inode && other->index_inode == guard->index_inode);
    if (agrees) {
        guard->next = watching;
        watching = guard;
    }
    pthread_mutex_unlock(&watching_mutex);
    return agrees;
}

sr_error *sr_guard_watch(bool *may_pass_soon, sr_guard *guard, int lock_fd, apr_pool_t *pool)
{
    open_log(guard);
    guard->log_inode = inode_of(guard->log_fd);
    guard->index_inode = status_of(guard->index_path).st_ino;
    if (!guard->log_inode || !guard->index_inode || !join_watching(guard))
        return deleted_in_use(may_pass_soon, guard, pool);
    guard->last_seen = sr_origin_read(guard->file, guard->log_fd);
    if (lock_fd < 0)
        return NULL;
    guard->lock_fd = lock_fd;
    guard->lock_inode = inode_of(lock_fd);
    if (sr_note_claim(lock_fd, &(sr_log_claim){identify(guard->path), identify(guard->log_path)}))
        return NULL;
    return sr_sqlite_file_error("write", guard->lock_path, pool);
}

static bool has_same_database(sr_guard *guard)
{
    int has_moved = 1;
    sqlite3_file_control(guard->native, "main", SQLITE_FCNTL_HAS_MOVED, &has_moved);
    if (has_moved)
        return false;
    sr_log_origin present = sr_origin_read(guard->file, guard->log_fd);
    /* An empty log explains nothing, and SQLite would not notice that its cache is stale. */
    bool is_same = sr_origin_has_same_header(&guard->last_seen, &present) ||
                   (present.salt != 0 && (present.salt == guard->last_seen.salt
                                              ? sr_origin_leads_to(&guard->last_seen, &present,
                                                                   guard->file, guard->log_fd)
                                              : fits_notes(guard, &present)));
    if (is_same)
        guard->last_seen = present;
    return is_same;
}

bool sr_guard_holds(sr_guard *guard)
{
    return status_of(guard->log_path).st_ino == guard->log_inode &&
           status_of(guard->index_path).st_ino == guard->index_inode &&
           (guard->lock_fd < 0 || status_of(guard->lock_path).st_ino == guard->lock_inode) &&
           has_same_database(guard);
}

/* Another program may have made a new log, which does no harm while it is empty. */
bool sr_guard_has_lost_log(sr_guard *guard)
{
    struct stat log = status_of(guard->log_path);
    return log.st_ino != guard->log_inode && log.st_size == 0 && has_same_database(guard);
}

/* A note that cannot be written only leaves the next cp unnoticed. */
void sr_guard_note_commit(const sr_guard *guard)
{
    if (sr_origin_read_salt(guard->log_fd) == sr_notes_read(guard->lock_fd).origin.salt)
        return;
    sr_log_origin origin = sr_origin_read(guard->file, guard->log_fd);
    sr_note_origin(guard->lock_fd, &origin);
}

void sr_guard_note_checkpoint(sr_guard *guard)
{
    guard->last_seen = sr_origin_read(guard->file, guard->log_fd);
}
