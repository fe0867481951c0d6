#include "store/engine/log_limit.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "store/engine/sqlite_notes.h"

static int64_t size_of(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

bool sr_log_is_overgrown(int lock_fd, const char *log_path)
{
    int64_t excess = size_of(log_path) - SR_MAX_LOG_BYTES;
    return excess > 0 && excess > sr_notes_read(lock_fd).log_bytes_excused;
}

void sr_log_excuse(int lock_fd, const char *log_path)
{
    sr_note_log_bytes_excused(lock_fd, size_of(log_path));
}

/* A lock on a byte, which is independent of the writers' flock(). Nobody takes it for writing. */
void sr_list_announce(int lock_fd)
{
    (void)fcntl(lock_fd, F_OFD_SETLK, &(struct flock){.l_type = F_RDLCK, .l_len = 1});
}

bool sr_lists_are_running(int lock_fd)
{
    struct flock wanted = {.l_type = F_WRLCK, .l_len = 1};
    return fcntl(lock_fd, F_OFD_GETLK, &wanted) == 0 && wanted.l_type != F_UNLCK;
}
