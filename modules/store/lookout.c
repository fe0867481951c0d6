/* A commit to SQLite stays in the log until a checkpoint writes it to the database's file. So while
 * the log is empty or missing and that file is as it was, nobody has committed. A log that is not
 * empty proves nothing, even if it does not change: a commit shows only after its sync. */
#include "store/lookout.h"

#include <apr_strings.h>
#include <malloc.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/connection.h"
#include "store/engine/sqlite_files.h"

/* A second write within the step of a file's clock leaves its times as they are. */
static const apr_interval_time_t FINE_CLOCK_STEP = apr_time_from_msec(50);
static const apr_interval_time_t COARSE_CLOCK_STEP = apr_time_from_sec(3);

/* Only the last connection to close ends the log. So when nobody writes, ours closes this often. */
static const apr_interval_time_t CLOSING_INTERVAL = apr_time_from_sec(2);

/* Zeros for a file that is missing or empty. */
typedef struct file_state {
    ino_t inode;
    off_t size;
    apr_time_t changed_at;
} file_state;

/* Times are on the monotonic clock. */
struct sr_lookout {
    const sr_database *database;
    sr_db *db;
    char *log_path; /* from malloc(); NULL until the first read, and on PostgreSQL */
    file_state file;
    file_state log;
    bool is_still; /* the last agenda holds for as long as those two do */
    apr_time_t written_at;
    apr_time_t opened_at;
};

static void disconnect(sr_lookout *lookout)
{
    sr_db_close(lookout->db);
    lookout->db = NULL;
}

static apr_status_t end_lookout(void *data)
{
    sr_lookout *lookout = data;
    disconnect(lookout);
    free(lookout->log_path);
    return APR_SUCCESS;
}

sr_lookout *sr_lookout_make(sr_store *store, apr_pool_t *pool)
{
    sr_lookout *lookout = apr_pcalloc(pool, sizeof *lookout);
    lookout->database = sr_store_database(store);
    apr_pool_cleanup_register(pool, lookout, end_lookout, apr_pool_cleanup_null);
    return lookout;
}

/* True if it has changed. */
static bool update(file_state *state, const char *path)
{
    struct stat status;
    file_state before = *state;
    *state = (file_state){0};
    if (path && stat(path, &status) == 0 && status.st_size > 0)
        *state = (file_state){status.st_ino, status.st_size,
                              apr_time_make(status.st_ctim.tv_sec, status.st_ctim.tv_nsec / 1000)};
    return state->inode != before.inode || state->size != before.size ||
           state->changed_at != before.changed_at;
}

static bool have_files_changed(sr_lookout *lookout)
{
    bool has_log_changed = update(&lookout->log, lookout->log_path);
    return update(&lookout->file, lookout->database->target) || has_log_changed;
}

static bool would_show_a_write(const file_state *file, apr_time_t now)
{
    return llabs(now - file->changed_at) >
           (apr_time_usec(file->changed_at) ? FINE_CLOCK_STEP : COARSE_CLOCK_STEP);
}

static sr_error *select_agenda(sr_rows *rows, sr_lookout *lookout, apr_pool_t *pool)
{
    apr_time_t start = sr_monotonic_now();
    if (lookout->db && lookout->database->driver->is_current(lookout->db)) {
        sr_error *error = sr_db_select(rows, lookout->db, SQL_AGENDA, SR_NO_ARGS, pool);
        /* A connection that has died meanwhile fails at once, and deserves a successor. */
        if (!error || sr_monotonic_now() - start >= SR_STALL_TIME)
            return error;
    }
    disconnect(lookout);
    lookout->opened_at = start;
    SR_TRY(sr_db_open(&lookout->db, lookout->database, SR_DB_READER, pool));
    if (!sr_db_is_sqlite(lookout->db))
        SR_TRY(sr_db_select(rows, lookout->db, SQL_PGSQL_FORBID_SCANS, SR_NO_ARGS, pool));
    return sr_db_select(rows, lookout->db, SQL_AGENDA, SR_NO_ARGS, pool);
}

static sr_error *read_agenda(apr_array_header_t **agenda, sr_lookout *lookout, apr_pool_t *pool)
{
    sr_rows rows = {0};
    sr_wait_begin(lookout->database->id);
    sr_error *error = select_agenda(&rows, lookout, pool);
    sr_wait_end();
    if (error) {
        disconnect(lookout);
        return error;
    }
    *agenda = apr_array_make(pool, rows.count, sizeof(sr_agenda_item));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(*agenda, sr_agenda_item) =
            (sr_agenda_item){(sr_work_kind)row[0].number, row[1].text, row[2].text, row[3].number};
    }
    return NULL;
}

/* The log is beside the file itself, and a link to that may have been changed. */
static void find_log(sr_lookout *lookout, apr_pool_t *pool)
{
    const char *path = sr_sqlite_real_path(lookout->database->target, pool);
    free(lookout->log_path);
    lookout->log_path = strdup(apr_pstrcat(pool, path, "-wal", NULL));
    if (!lookout->log_path)
        abort();
}

sr_error *sr_lookout_read(apr_array_header_t **agenda, sr_lookout *lookout, bool must_read,
                          apr_pool_t *pool)
{
    *agenda = NULL;
    if (lookout->database->driver != &SR_SQLITE_DRIVER)
        return read_agenda(agenda, lookout, pool);
    apr_time_t now = apr_time_now();
    bool has_changed = have_files_changed(lookout);
    if (lookout->is_still && !has_changed && !must_read)
        return NULL;
    if (has_changed && lookout->log.size > 0)
        lookout->written_at = sr_monotonic_now();
    if (!lookout->db) {
        find_log(lookout, pool);
        have_files_changed(lookout);
    }
    sr_error *error = read_agenda(agenda, lookout, pool);
    lookout->is_still = !error && lookout->log.size == 0 && would_show_a_write(&lookout->file, now);
    if (lookout->log.size == 0 || (!sr_lookout_has_seen_writes(lookout) &&
                                   sr_monotonic_now() - lookout->opened_at > CLOSING_INTERVAL))
        disconnect(lookout);
    /* Ours was the last connection, so now the memory of all can go back to the system. */
    if (lookout->is_still && lookout->written_at) {
        lookout->written_at = 0;
        malloc_trim(0);
    }
    return error;
}

bool sr_lookout_has_seen_writes(const sr_lookout *lookout)
{
    return lookout->written_at &&
           sr_monotonic_now() - lookout->written_at < SR_IDLE_CONNECTION_TIME;
}
