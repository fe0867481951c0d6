#include "store/engine/sqlite_gather.h"

#include <stdbool.h>
#include <string.h>

/* SQLite's own writing takes less than 128 KiB at a time. */
enum {
    ROOM = 124 << 10
};

/* For one commit, the log file has these methods in place of its own. */
struct sr_gatherer {
    sqlite3_io_methods methods;
    const sqlite3_io_methods *original;
    sqlite3_int64 offset;
    int length;
    bool has_gathered;
    bool has_synced_pages;
    char bytes[ROOM];
};

static sr_gatherer *gatherer_of(const sqlite3_file *log)
{
    return (sr_gatherer *)log->pMethods;
}

static int flush(sqlite3_file *log)
{
    sr_gatherer *gatherer = gatherer_of(log);
    int length = gatherer->length;
    gatherer->length = 0;
    return length ? gatherer->original->xWrite(log, gatherer->bytes, length, gatherer->offset)
                  : SQLITE_OK;
}

static int write_bytes(sqlite3_file *log, const void *bytes, int length, sqlite3_int64 offset)
{
    sr_gatherer *gatherer = gatherer_of(log);
    bool continues =
        offset == gatherer->offset + gatherer->length && length <= ROOM - gatherer->length;
    int status = continues ? SQLITE_OK : flush(log);
    if (status != SQLITE_OK)
        return status;
    /* The log's header has a sync of its own, and padding may follow that of the pages. */
    if (offset == 0 || gatherer->has_synced_pages)
        return gatherer->original->xWrite(log, bytes, length, offset);
    gatherer->offset = offset - gatherer->length;
    memcpy(gatherer->bytes + gatherer->length, bytes, (size_t)length);
    gatherer->length += length;
    gatherer->has_gathered = true;
    return SQLITE_OK;
}

static int sync_log(sqlite3_file *log, int flags)
{
    sr_gatherer *gatherer = gatherer_of(log);
    gatherer->has_synced_pages = gatherer->has_gathered;
    int status = flush(log);
    return status == SQLITE_OK ? gatherer->original->xSync(log, flags) : status;
}

static int read_bytes(sqlite3_file *log, void *bytes, int length, sqlite3_int64 offset)
{
    int status = flush(log);
    return status == SQLITE_OK ? gatherer_of(log)->original->xRead(log, bytes, length, offset)
                               : status;
}

sr_gatherer *sr_gatherer_make(apr_pool_t *pool)
{
    return apr_palloc(pool, sizeof(sr_gatherer));
}

int sr_gatherer_commit(sr_gatherer *gatherer, sqlite3_stmt *commit)
{
    sqlite3_file *log = NULL;
    sqlite3_file_control(sqlite3_db_handle(commit), "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
    if (!log || !log->pMethods)
        return sqlite3_step(commit);
    gatherer->original = log->pMethods;
    gatherer->methods = *log->pMethods;
    gatherer->methods.xWrite = write_bytes;
    gatherer->methods.xRead = read_bytes;
    gatherer->methods.xSync = sync_log;
    gatherer->offset = gatherer->length = 0;
    gatherer->has_gathered = gatherer->has_synced_pages = false;
    log->pMethods = &gatherer->methods;
    int status = sqlite3_step(commit);
    /* Closing a file takes its methods away. */
    if (log->pMethods == &gatherer->methods)
        log->pMethods = gatherer->original;
    return status;
}
