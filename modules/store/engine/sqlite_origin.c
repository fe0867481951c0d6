#include "store/engine/sqlite_origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    WRITE_VERSION_AT = 18,
    WRITE_VERSION_OF_LOG = 2
};

/* Their numbers are big-endian. */
typedef struct log_header {
    uint32_t magic, version, page_size, checkpoint;
    uint64_t salt, checksum;
} log_header;

typedef struct frame_header {
    uint32_t page, size_after_commit;
    uint64_t salt, checksum;
} frame_header;

static bool read_at(void *bytes, size_t size, int fd, off_t offset)
{
    return pread(fd, bytes, size, offset) == (ssize_t)size;
}

static log_header read_log_header(int log_fd)
{
    log_header header;
    return read_at(&header, sizeof header, log_fd, 0) ? header : (log_header){0};
}

uint64_t sr_origin_read_salt(int log_fd)
{
    return read_log_header(log_fd).salt;
}

/* The salt first: should the log start again in between, that salt is never met again. */
sr_log_origin sr_origin_read(sqlite3_file *database, int log_fd)
{
    sr_log_origin origin;
    memset(&origin, 0, sizeof origin);
    origin.salt = sr_origin_read_salt(log_fd);
    int status = database->pMethods->xRead(database, origin.header, sizeof origin.header, 0);
    if (status != SQLITE_OK && status != SQLITE_IOERR_SHORT_READ)
        origin.salt = 0;
    return origin;
}

bool sr_origin_uses_log(const sr_log_origin *origin)
{
    return origin->header[WRITE_VERSION_AT] == WRITE_VERSION_OF_LOG;
}

bool sr_origin_has_same_header(const sr_log_origin *origin, const sr_log_origin *other)
{
    return memcmp(origin->header, other->header, sizeof origin->header) == 0;
}

typedef struct frame_start {
    frame_header frame;
    unsigned char header[sizeof((sr_log_origin){0}).header];
} frame_start;

/* False beyond the end of the log that has this salt. An earlier log's frames may follow it. */
static bool read_frame(frame_start *start, off_t number, off_t size, uint64_t salt, int log_fd)
{
    return read_at(start, sizeof *start, log_fd, (off_t)sizeof(log_header) + number * size) &&
           start->frame.salt == salt;
}

/* From the end, since a checkpoint leaves the header of one of the last commits. */
static bool is_in_log(const sr_log_origin *present, int log_fd)
{
    frame_start start;
    struct stat status;
    off_t size = (off_t)sizeof start.frame + ntohl(read_log_header(log_fd).page_size);
    off_t count = 0;
    for (off_t most = fstat(log_fd, &status) == 0 ? status.st_size / size : 0; count < most;) {
        off_t middle = count + (most - count) / 2;
        if (read_frame(&start, middle, size, present->salt, log_fd))
            count = middle + 1;
        else
            most = middle;
    }
    while (count > 0 && read_frame(&start, --count, size, present->salt, log_fd)) {
        if (ntohl(start.frame.page) == 1 &&
            memcmp(start.header, present->header, sizeof start.header) == 0)
            return true;
    }
    return false;
}

bool sr_origin_leads_to(const sr_log_origin *earlier, const sr_log_origin *present,
                        sqlite3_file *database, int log_fd)
{
    if (present->salt == 0 || present->salt != earlier->salt ||
        sr_origin_has_same_header(earlier, present) || is_in_log(present, log_fd))
        return true;
    /* A checkpoint may have been writing the header, or the log may have started again. */
    sr_log_origin again = sr_origin_read(database, log_fd);
    return again.salt != present->salt || is_in_log(&again, log_fd);
}
