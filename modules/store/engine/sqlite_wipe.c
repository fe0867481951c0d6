#include "store/engine/sqlite_wipe.h"

#include <string.h>
#include <sys/stat.h>

enum {
    STEP_BYTES = 16 << 20,
    /* From here on, an overflow page's first byte could be taken for a b-tree page's. */
    MAX_PAGES = 1 << 25,
    INTERIOR_INDEX = 2,
    INTERIOR_TABLE = 5,
    LEAF_INDEX = 10,
    LEAF_TABLE = 13
};

/* Says that every write to the file has had secure_delete fully on, as release 1.0.0's had not. */
static const char MARK_AS_CLEAN[] = "PRAGMA user_version = 1";

/* -1 on a failure. */
static int64_t pragma_value(sqlite3 *native, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    bool has_value = sqlite3_prepare_v2(native, sql, -1, &statement, NULL) == SQLITE_OK &&
                     sqlite3_step(statement) == SQLITE_ROW;
    int64_t value = has_value ? sqlite3_column_int64(statement, 0) : -1;
    sqlite3_finalize(statement);
    return value;
}

static int run(sqlite3 *native, const char *sql)
{
    return sqlite3_exec(native, sql, NULL, NULL, NULL);
}

/* With auto_vacuum there are pointer maps, which look like b-tree pages. */
static bool needs_rebuilding(sqlite3 *native)
{
    return pragma_value(native, "PRAGMA user_version") != 1 ||
           pragma_value(native, "PRAGMA auto_vacuum") != 0 ||
           pragma_value(native, "PRAGMA page_count") >= MAX_PAGES;
}

static int rebuild(sqlite3 *native)
{
    int status = run(native, "PRAGMA temp_store = FILE; VACUUM; PRAGMA temp_store = MEMORY");
    return status == SQLITE_OK ? run(native, MARK_AS_CLEAN) : status;
}

static size_t two_bytes(const unsigned char *bytes)
{
    return (size_t)bytes[0] << 8 | bytes[1];
}

/* Between the cell pointers and the cells. False if there was nothing but zeros. */
static bool zero_middle(unsigned char *page, size_t size)
{
    bool is_leaf = page[0] == LEAF_INDEX || page[0] == LEAF_TABLE;
    if (!is_leaf && page[0] != INTERIOR_INDEX && page[0] != INTERIOR_TABLE)
        return false;
    size_t start = (is_leaf ? 8 : 12) + 2 * two_bytes(page + 3);
    size_t end = two_bytes(page + 5) ? two_bytes(page + 5) : 65536;
    if (start >= end || end > size ||
        (page[start] == 0 && memcmp(page + start, page + start + 1, end - start - 1) == 0))
        return false;
    memset(page + start, 0, end - start);
    return true;
}

/* Through SQLite's own descriptor, since closing another would drop the process's locks. Bytes in
 * use are written back as they were, so neither a reader nor a crash can see a difference. */
static int zero_pages(sqlite3 *native, int64_t first, int64_t end, int size, apr_pool_t *pool)
{
    unsigned char *page = apr_palloc(pool, (size_t)size);
    sqlite3_file *file = NULL;
    bool has_written = false;
    int status = sqlite3_file_control(native, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    for (int64_t i = first; i < end && status == SQLITE_OK; i++) {
        status = file->pMethods->xRead(file, page, size, i * size);
        if (status == SQLITE_OK && zero_middle(page, (size_t)size)) {
            status = file->pMethods->xWrite(file, page, size, i * size);
            has_written = true;
        }
    }
    /* A cached page would bring its middle back. A commit empties the other connections' caches. */
    sqlite3_db_release_memory(native);
    if (status == SQLITE_OK && has_written)
        status = file->pMethods->xSync(file, SQLITE_SYNC_FULL);
    return status == SQLITE_OK && has_written ? run(native, MARK_AS_CLEAN) : status;
}

/* A write between two steps can swap a page with one that has had its turn, hence a second pass. */
static int take_step(sr_wipe *progress, sqlite3 *native, apr_pool_t *pool)
{
    int64_t size = pragma_value(native, "PRAGMA page_size");
    int64_t count = pragma_value(native, "PRAGMA page_count");
    if (size <= 0 || count < 0 || count >= MAX_PAGES)
        return SQLITE_ERROR;
    int64_t first = progress->pages_done;
    int64_t end = first + STEP_BYTES / size < count ? first + STEP_BYTES / size : count;
    progress->pages_done = end < count ? end : 0;
    progress->passes_done += end == count;
    progress->is_done = end == count && (first == 0 || progress->passes_done == 2);
    return zero_pages(native, first, end, (int)size, pool);
}

int sr_sqlite_wipe(sr_wipe *progress, sqlite3 *native, const char *log_path, apr_pool_t *pool)
{
    struct stat log;
    int status = sqlite3_get_autocommit(native) ? SQLITE_OK : run(native, "ROLLBACK");
    if (status == SQLITE_OK && !progress->has_rebuilt && needs_rebuilding(native)) {
        status = rebuild(native);
        progress->has_rebuilt = status == SQLITE_OK;
    }
    if (status == SQLITE_OK)
        status = sqlite3_wal_checkpoint_v2(native, "main", SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    if (status == SQLITE_OK || status == SQLITE_BUSY)
        status = run(native, "BEGIN IMMEDIATE");
    if (status != SQLITE_OK)
        return status;
    /* With the write lock held and the log empty, the file is the database, and nothing else can
     * write to it: not even a checkpoint. */
    progress->was_hindered = stat(log_path, &log) != 0 || log.st_size > 0;
    if (progress->was_hindered)
        return SQLITE_OK;
    progress->is_done = progress->has_rebuilt;
    return progress->is_done ? SQLITE_OK : take_step(progress, native, pool);
}
