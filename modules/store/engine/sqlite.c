/* apr_dbd opens and closes the connection; statements run on its native handle. apr_dbd's own
 * calls share one mutex for the whole process, which would stop every read during each commit's
 * fsync, and they report all errors alike. */
#include <apr_escape.h>
#include <apr_strings.h>
#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/db.h"
#include "store/engine/driver.h"
#include "store/engine/log_limit.h"
#include "store/engine/sqlite_files.h"
#include "store/engine/sqlite_guard.h"

static const apr_interval_time_t LOCK_PATIENCE = apr_time_from_sec(3);
static const int READER_PATIENCE_MS = 200;
/* Fewer cost throughput, and more lengthen the pause: see docs/performance.md. */
static const int CHECKPOINT_PAGES = 1000;

/* A reader's cache is emptied by every commit, so a large one would only cost memory. A log that
 * starts again is cut back to less than SR_MAX_LOG_BYTES. */
static const char READER_SETTINGS[] = "PRAGMA synchronous = FULL; PRAGMA cache_size = -256";
static const char WRITER_SETTINGS[] = "PRAGMA synchronous = FULL; PRAGMA cache_size = -8192;"
                                      "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = ON;"
                                      "PRAGMA journal_size_limit = 16777216";
/* A write on a reader would miss the writers' lock. */
static const char FORBID_WRITES[] = "PRAGMA query_only = ON";
/* Labelled, so that a trace and the fault tests can tell it from a write. */
static const char WRITE_PROBE[] = "/* probe */ BEGIN IMMEDIATE; ROLLBACK";

typedef struct sqlite_state {
    sqlite3 *native;
    sr_guard *guard;
    int lock_fd;          /* -1 for a reader */
    const char *log_path; /* NULL until the connection is ready */
    apr_time_t busy_since;
    int log_pages; /* as of this connection's last commit; 0 after a checkpoint */
} sqlite_state;

static sqlite_state *state_of(const sr_db *db)
{
    return db->driver_state;
}

static const char *real_path_of(const sr_db *db)
{
    return sqlite3_db_filename(state_of(db)->native, "main");
}

static sr_error *native_error(sr_db *db, apr_pool_t *pool)
{
    sqlite3 *native = state_of(db)->native;
    int code = sqlite3_errcode(native);
    if (code == SQLITE_NOTADB)
        return sr_fail_store(pool, "%s is not a mod_subremove database: it is not a SQLite file",
                             db->database->label);
    /* Two that turn the same backup's log on would deadlock, so SQLite does not wait there. */
    db->may_open_soon = code == SQLITE_BUSY;
    if (db->role != SR_DB_SCRATCH && (code == SQLITE_CANTOPEN || code == SQLITE_READONLY)) {
        db->may_open_soon = sr_sqlite_files_are_changing(real_path_of(db), pool);
        SR_TRY(sr_sqlite_log_access_check(real_path_of(db), pool));
    }
    return sr_fail_store(pool, "%s: %s", db->database->label, sqlite3_errmsg(native));
}

static int wait_for_lock(void *data, int earlier_waits)
{
    sqlite_state *state = data;
    if (earlier_waits == 0)
        state->busy_since = sr_monotonic_now();
    return sr_monotonic_now() - state->busy_since < LOCK_PATIENCE &&
           !sr_wait_sleep(apr_time_from_msec(earlier_waits < 20 ? 1 + earlier_waits : 20));
}

/* Not through apr_dbd, whose SQLite driver a user of PostgreSQL may lack. Nothing is ever
 * committed. */
static sr_error *open_scratch(sr_db *db, apr_pool_t *pool)
{
    sqlite_state *state = db->driver_state = apr_pcalloc(db->pool, sizeof *state);
    if (sqlite3_open("", &state->native) != SQLITE_OK ||
        sqlite3_exec(state->native, "PRAGMA journal_mode = OFF; BEGIN", NULL, NULL, NULL))
        return native_error(db, pool);
    return NULL;
}

/* apr_dbd lets SQLite create a missing file, such as one that was moved since we checked. Only a
 * URI can forbid that. A path that starts with "file:" or ":memory:" must still mean a file. */
static const char *name_to_open(const char *path, apr_pool_t *pool)
{
    bool is_absolute = *path == '/';
    if (!sqlite3_compileoption_used("USE_URI"))
        return is_absolute ? path : apr_pstrcat(pool, "./", path, NULL);
    return apr_pstrcat(pool, is_absolute ? "file://" : "file:./", apr_pescape_path(pool, path, 1),
                       "?mode=rw", NULL);
}

static sr_error *connect_to_file(sr_db *db, apr_pool_t *pool)
{
    if (db->role == SR_DB_SCRATCH)
        return open_scratch(db, pool);
    const char *path = db->database->target;
    bool may_create = db->role == SR_DB_MIGRATOR;
    if (!may_create)
        SR_TRY(sr_sqlite_file_check(path, pool));
    SR_TRY(sr_guard_check_claim(path, pool));
    if (may_create)
        SR_TRY(sr_sqlite_file_ensure(path, pool));
    const char *name = name_to_open(path, pool);
    const char *complaint = NULL;
    apr_dbd_t *handle = NULL;
    if (apr_dbd_open_ex(db->database->dbd, db->pool, name, &handle, &complaint) != APR_SUCCESS) {
        SR_TRY(sr_sqlite_file_check(path, pool));
        return sr_fail_store(pool, "%s: %s", path, sr_text_or(complaint, "cannot connect"));
    }
    db->handle = handle;
    sqlite_state *state = db->driver_state = apr_pcalloc(db->pool, sizeof *state);
    state->native = apr_dbd_native_handle(db->database->dbd, db->handle);
    sqlite3_busy_handler(state->native, wait_for_lock, state);
    sqlite3_db_config(state->native, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    state->lock_fd = -1;
    state->guard = sr_guard_make(state->native, db->pool);
    return sr_guard_admit(&db->may_open_soon, state->guard, pool);
}

static apr_status_t close_lock_file(void *state)
{
    close(((sqlite_state *)state)->lock_fd);
    return APR_SUCCESS;
}

/* SQLite falls back to reading a log that it may not write, and a reader that did so makes every
 * later connection of the process read-only too. That is reported ahead of a busy lock. */
static sr_error *require_writable_log(sr_db *db, apr_pool_t *pool)
{
    sqlite3 *native = state_of(db)->native;
    sqlite3_busy_handler(native, NULL, NULL);
    int status = sqlite3_exec(native, WRITE_PROBE, NULL, NULL, NULL);
    sr_error *error = status == SQLITE_OK || status == SQLITE_BUSY ? NULL : native_error(db, pool);
    sqlite3_busy_handler(native, wait_for_lock, state_of(db));
    return error;
}

static sr_error *open_lock_file(sr_db *db, apr_pool_t *pool)
{
    sqlite_state *state = state_of(db);
    sr_error *error = sr_sqlite_lock_file_open(&state->lock_fd, real_path_of(db), pool);
    if (error)
        db->may_open_soon = sr_sqlite_files_are_changing(real_path_of(db), pool);
    else
        apr_pool_cleanup_register(db->pool, state, close_lock_file, apr_pool_cleanup_null);
    return error;
}

static int note_commit(void *data, sqlite3 *native, const char *schema, int pages)
{
    (void)native;
    (void)schema;
    sqlite_state *state = data;
    state->log_pages = pages;
    sr_guard_note_commit(state->guard);
    return SQLITE_OK;
}

static sr_error *adopt(sr_db *db, apr_pool_t *pool)
{
    sqlite_state *state = state_of(db);
    bool writes = db->role == SR_DB_WRITER || db->role == SR_DB_MIGRATOR;
    if (writes)
        SR_TRY(open_lock_file(db, pool));
    /* The read creates the log's file, which a restored backup does not yet have. */
    const char *settings = apr_pstrcat(pool, "PRAGMA journal_mode = WAL; PRAGMA schema_version;",
                                       writes ? WRITER_SETTINGS : READER_SETTINGS, NULL);
    if (sqlite3_exec(state->native, settings, NULL, NULL, NULL) != SQLITE_OK)
        return native_error(db, pool);
    /* In place of SQLite's own checkpoints, which would delay the commit's answers. */
    if (db->role == SR_DB_WRITER)
        sqlite3_wal_hook(state->native, note_commit, state);
    SR_TRY(require_writable_log(db, pool));
    if (db->role == SR_DB_READER && sqlite3_exec(state->native, FORBID_WRITES, NULL, NULL, NULL))
        return native_error(db, pool);
    SR_TRY(sr_guard_watch(&db->may_open_soon, state->guard, state->lock_fd, pool));
    state->log_path = apr_pstrcat(db->pool, real_path_of(db), "-wal", NULL);
    return NULL;
}

static sr_error *check_writable(sr_db *db, apr_pool_t *pool)
{
    if (faccessat(AT_FDCWD, real_path_of(db), W_OK, AT_EACCESS) == 0)
        return NULL;
    apr_status_t status = APR_FROM_OS_ERROR(errno);
    return sr_fail_store(pool, "%s: %pm", db->database->label, (void *)&status);
}

static bool is_current(sr_db *db)
{
    return sr_guard_holds(state_of(db)->guard);
}

static void read_row(apr_array_header_t *cells, sqlite3_stmt *statement, int columns)
{
    for (int i = 0; i < columns; i++) {
        sr_value *cell = apr_array_push(cells);
        int type = sqlite3_column_type(statement, i);
        if (type == SQLITE_INTEGER) {
            *cell = (sr_value){"", sqlite3_column_int64(statement, i), 0};
            continue;
        }
        const char *text = type == SQLITE_BLOB ? sqlite3_column_blob(statement, i)
                                               : (const void *)sqlite3_column_text(statement, i);
        size_t length = text ? (size_t)sqlite3_column_bytes(statement, i) : 0;
        *cell = (sr_value){apr_pstrmemdup(cells->pool, text ? text : "", length), 0,
                           type == SQLITE_BLOB ? length : 0};
    }
}

static int bind_all(sqlite3_stmt *statement, sr_arguments arguments)
{
    int used = sqlite3_bind_parameter_count(statement);
    int status = used <= arguments.count ? SQLITE_OK : SQLITE_RANGE;
    for (int i = 0; i < used && status == SQLITE_OK; i++) {
        const sr_value *value = &arguments.values[i];
        if (!value->text)
            status = sqlite3_bind_int64(statement, i + 1, value->number);
        else if (value->size)
            status =
                sqlite3_bind_blob(statement, i + 1, value->text, (int)value->size, SQLITE_STATIC);
        else
            status = sqlite3_bind_text(statement, i + 1, value->text, (int)strlen(value->text),
                                       SQLITE_STATIC);
    }
    return status;
}

/* To undo one statement that fires a trigger, SQLite would copy each page that it changes. That is
 * needless, since a write that fails is rolled back whole. */
static const char *without_undoing(const char *sql, apr_pool_t *pool)
{
    static const char INSERT[] = "INSERT INTO ";
    return sr_text_starts_with(sql, INSERT)
               ? apr_pstrcat(pool, "INSERT OR FAIL INTO ", sql + strlen(INSERT), NULL)
               : sql;
}

static sr_error *execute(sr_rows *rows, sr_wanted wanted, sr_db *db, const char *sql,
                         sr_arguments arguments, apr_pool_t *pool)
{
    sqlite3 *native = state_of(db)->native;
    sqlite3_stmt *statement = apr_hash_get(db->statements, sql, APR_HASH_KEY_STRING);
    if (!statement) {
        if (sqlite3_prepare_v3(native, without_undoing(sql, pool), -1, SQLITE_PREPARE_PERSISTENT,
                               &statement, NULL))
            return native_error(db, pool);
        apr_hash_set(db->statements, apr_pstrdup(db->pool, sql), APR_HASH_KEY_STRING, statement);
    }
    rows->columns = sqlite3_column_count(statement);
    apr_array_header_t *cells =
        wanted == SR_WANTS_ROWS ? apr_array_make(pool, rows->columns, sizeof(sr_value)) : NULL;
    int status = bind_all(statement, arguments);
    while (status == SQLITE_OK || status == SQLITE_ROW) {
        status = sqlite3_step(statement);
        if (status == SQLITE_ROW && cells) {
            read_row(cells, statement, rows->columns);
            rows->cells = (sr_value *)cells->elts;
            rows->count++;
        }
    }
    rows->changed = sqlite3_changes(native);
    sr_error *error = status == SQLITE_DONE ? NULL : native_error(db, pool);
    sqlite3_reset(statement);
    return error;
}

/* Before SQLite 3.51.3, a checkpoint that races a commit can lose it, so both need this lock. It
 * also makes writers queue in the kernel instead of polling, and a killed process lets go of it. */
static apr_status_t lock(sr_db *db)
{
    while (flock(state_of(db)->lock_fd, LOCK_EX) != 0) {
        if (errno != EINTR)
            return APR_FROM_OS_ERROR(errno);
    }
    return APR_SUCCESS;
}

static void unlock(sr_db *db)
{
    flock(state_of(db)->lock_fd, LOCK_UN);
}

/* Other writers wait while this waits for readers, so it gives up soon. */
static int checkpoint_as(int mode, sqlite_state *state)
{
    sqlite3_busy_timeout(state->native, READER_PATIENCE_MS);
    int status = sqlite3_wal_checkpoint_v2(state->native, "main", mode, NULL, NULL);
    sqlite3_busy_handler(state->native, wait_for_lock, state);
    sr_guard_note_checkpoint(state->guard);
    state->log_pages = 0;
    return status;
}

static bool must_empty_log(const sqlite_state *state)
{
    return sr_log_is_overgrown(state->lock_fd, state->log_path) &&
           !sr_lists_are_running(state->lock_fd);
}

static bool wants_checkpoint(sr_db *db)
{
    return state_of(db)->log_pages >= CHECKPOINT_PAGES || must_empty_log(state_of(db));
}

/* One that fails leaves the log whole, for the next. */
static void checkpoint(sr_db *db)
{
    sqlite_state *state = state_of(db);
    if (!must_empty_log(state))
        checkpoint_as(SQLITE_CHECKPOINT_PASSIVE, state);
    else if (checkpoint_as(SQLITE_CHECKPOINT_TRUNCATE, state) != SQLITE_OK && must_empty_log(state))
        sr_log_excuse(state->lock_fd, state->log_path);
}

static sr_error *empty_log(bool *is_empty, sr_db *db, apr_pool_t *pool)
{
    int status = checkpoint_as(SQLITE_CHECKPOINT_TRUNCATE, state_of(db));
    *is_empty = status == SQLITE_OK;
    if (status == SQLITE_OK || status == SQLITE_BUSY)
        return NULL;
    db->has_failed = true;
    return sr_fail_store(pool, "%s: %s", db->database->label, sqlite3_errstr(status));
}

static sr_error *begin_write(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    (void)subjects;
    return sr_db_run(NULL, db, SQL_SQLITE_BEGIN_WRITE, SR_NO_ARGS, pool);
}

/* The commits in a deleted log last only while a connection has it open. If another holds the lock,
 * it will come here too. */
static void rescue_log(sr_db *db)
{
    sqlite_state *state = state_of(db);
    int lock_fd = -1;
    if (!sqlite3_get_autocommit(state->native))
        sqlite3_exec(state->native, SQL_ROLLBACK, NULL, NULL, NULL);
    unlock(db);
    if (sr_sqlite_lock_file_open(&lock_fd, real_path_of(db), db->pool))
        return;
    if (flock(lock_fd, LOCK_EX | LOCK_NB) == 0)
        checkpoint_as(SQLITE_CHECKPOINT_FULL, state);
    close(lock_fd);
}

/* With a statement left, SQLite would refuse to close, and keep its locks. The last connection to
 * close makes a checkpoint and deletes the log, which only one with the right files may do. */
static void prepare_to_close(sr_db *db)
{
    sqlite_state *state = state_of(db);
    for (apr_hash_index_t *at = apr_hash_first(NULL, db->statements); at; at = apr_hash_next(at))
        sqlite3_finalize(apr_hash_this_val(at));
    if (db->role == SR_DB_SCRATCH)
        sqlite3_close(state->native);
    if (!state || !state->log_path)
        return;
    if (is_current(db))
        sqlite3_db_config(state->native, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    else if (sr_guard_has_lost_log(state->guard))
        rescue_log(db);
}

void sr_sqlite_claim_library(void)
{
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite3_config(SQLITE_CONFIG_MULTITHREAD);
}

const sr_driver SR_SQLITE_DRIVER = {
    .dbd_name = SR_SQLITE_DBD,
    .debian_package = "libaprutil1-dbd-sqlite3",
    .id_column = "INTEGER PRIMARY KEY",
    .bytes_column = "BLOB",
    .key_only_table = "WITHOUT ROWID",
    .begin_read_sql = SQL_SQLITE_BEGIN_READ,
    .tables_sql = SQL_SQLITE_TABLES,
    .connect = connect_to_file,
    .adopt = adopt,
    .prepare_to_close = prepare_to_close,
    .execute = execute,
    .check_writable = check_writable,
    .is_current = is_current,
    .lock = lock,
    .wants_checkpoint = wants_checkpoint,
    .checkpoint = checkpoint,
    .unlock = unlock,
    .begin_write = begin_write,
    .empty_log = empty_log,
};
