#include "store/store.h"

#include <errno.h>
#include <pthread.h>
#include <unistd.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/list_gate.h"
#include "store/engine/sqlite_files.h"
#include "store/engine/writer.h"
#include "store/migrations/migrate.h"

/* Reads are short, and each connection costs memory here or a process in PostgreSQL. */
enum {
    MAX_READERS = 8
};
static const apr_interval_time_t READER_CHECK_INTERVAL = APR_USEC_PER_SEC / 20;
static const apr_interval_time_t LONGEST_ANSWER = apr_time_from_sec(60);

struct sr_store {
    sr_database database;
    apr_interval_time_t patience;
    sr_writer *writer;
    pthread_mutex_t mutex;
    pthread_cond_t reader_freed;
    int readers_in_use;
    sr_db *idle_readers;
    bool limits_log;
    _Atomic apr_time_t no_import_until;
    _Atomic apr_time_t writable_until;
};

/* Those that have been idle since before that time. The last one used is the first in the list. */
static void close_readers_idle_before(sr_store *store, apr_time_t time)
{
    pthread_mutex_lock(&store->mutex);
    sr_db **link = &store->idle_readers;
    while (*link && (*link)->idle_since >= time)
        link = &(*link)->next_idle;
    sr_db *db = *link;
    *link = NULL;
    pthread_mutex_unlock(&store->mutex);
    while (db) {
        sr_db *next = db->next_idle;
        sr_db_close(db);
        db = next;
    }
}

static void close_idle_readers(sr_store *store)
{
    close_readers_idle_before(store, INT64_MAX);
}

static void give_back_reader(sr_store *store, sr_db *db)
{
    if (db && db->has_failed) {
        sr_db_close(db);
        db = NULL;
    }
    pthread_mutex_lock(&store->mutex);
    if (db) {
        db->next_idle = store->idle_readers;
        store->idle_readers = db;
    }
    store->readers_in_use--;
    pthread_mutex_unlock(&store->mutex);
    pthread_cond_signal(&store->reader_freed);
}

/* They share their files, so one speaks for all. It has a place meanwhile, like any reader. */
static void close_stale_readers(sr_store *store)
{
    pthread_mutex_lock(&store->mutex);
    sr_db *db = store->idle_readers;
    store->idle_readers = db ? db->next_idle : NULL;
    store->readers_in_use += db != NULL;
    pthread_mutex_unlock(&store->mutex);
    if (!db)
        return;
    db->has_failed = !store->database.driver->is_current(db);
    if (db->has_failed)
        close_idle_readers(store);
    give_back_reader(store, db);
}

static bool tidy(void *data)
{
    sr_store *store = data;
    close_readers_idle_before(store, sr_monotonic_now() - SR_IDLE_CONNECTION_TIME);
    close_stale_readers(store);
    pthread_mutex_lock(&store->mutex);
    bool has_readers = store->idle_readers || store->readers_in_use > 0;
    pthread_mutex_unlock(&store->mutex);
    return has_readers;
}

static apr_status_t close_store(void *data)
{
    sr_store *store = data;
    sr_writer_stop(store->writer);
    close_idle_readers(store);
    return APR_SUCCESS;
}

sr_error *sr_store_create(sr_store **result, const char *spec, apr_interval_time_t patience,
                          apr_pool_t *pool)
{
    sr_store *store = *result = apr_pcalloc(pool, sizeof *store);
    SR_TRY(sr_database_init(&store->database, spec, pool));
    store->patience = patience;
    store->database.id = sr_subject(spec, "", 0);
    store->database.answer_limit = patience < LONGEST_ANSWER ? patience : LONGEST_ANSWER;
    store->database.tidy = tidy;
    store->database.owner = store;
    store->writer = sr_writer_make(&store->database);
    pthread_mutex_init(&store->mutex, NULL);
    pthread_cond_init(&store->reader_freed, NULL);
    /* Before the subpools go, since the writer may be using one of them. */
    apr_pool_pre_cleanup_register(pool, store, close_store);
    return NULL;
}

sr_error *sr_store_migrate(sr_migration *migration, sr_store *store, apr_pool_t *pool)
{
    return sr_schema_migrate(migration, &store->database, pool);
}

bool sr_store_lacks_file(const sr_store *store)
{
    return sr_store_is_sqlite(store) && access(store->database.target, F_OK) != 0 &&
           errno == ENOENT;
}

sr_error *sr_store_backup(sr_store *store, const char *path, apr_pool_t *pool)
{
    sr_db *db = NULL;
    SR_TRY(sr_db_open(&db, &store->database, SR_DB_COPIER, pool));
    sr_error *error = sr_sqlite_backup(db, path, pool);
    sr_db_close(db);
    return error;
}

/* Takes a place among the readers. *db is NULL if no connection is idle. */
static sr_error *take_reader(sr_db **db, sr_store *store, apr_time_t start, apr_pool_t *pool)
{
    const char *refusal = NULL;
    pthread_mutex_lock(&store->mutex);
    while (store->readers_in_use == MAX_READERS && !refusal) {
        struct timespec tick = sr_wait_next_tick();
        pthread_cond_clockwait(&store->reader_freed, &store->mutex, CLOCK_MONOTONIC, &tick);
        refusal = sr_monotonic_now() - start < store->patience ? sr_wait_check() : "stayed so";
    }
    bool has_place = store->readers_in_use < MAX_READERS;
    if (has_place) {
        store->readers_in_use++;
        *db = store->idle_readers;
        store->idle_readers = *db ? (*db)->next_idle : NULL;
    }
    pthread_mutex_unlock(&store->mutex);
    if (sr_monotonic_now() - start > store->patience - APR_USEC_PER_SEC)
        sr_wait_note_timeout();
    if (has_place)
        return NULL;
    return sr_fail_store(pool, "%s: all %d read connections were busy, and %s",
                         store->database.label, MAX_READERS, refusal);
}

static bool is_usable(sr_db *db, apr_time_t now)
{
    if (now - db->checked_at < READER_CHECK_INTERVAL)
        return true;
    db->checked_at = now;
    return db->database->driver->is_current(db);
}

static sr_error *read_on_any(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    sr_db *db = NULL;
    apr_time_t start = sr_monotonic_now();
    SR_TRY(take_reader(&db, store, start, pool));
    sr_error *error = NULL;
    bool needs_new = !db || !is_usable(db, start);
    if (!needs_new) {
        error = work(db, baton, pool);
        /* A slow failure is a lock or a timeout, and trying again would only double the wait. */
        needs_new = db->has_failed && sr_monotonic_now() - start < SR_STALL_TIME;
    }
    if (needs_new) {
        if (db)
            close_idle_readers(store);
        sr_db_close(db);
        sr_writer_start(store->writer);
        error = sr_db_open(&db, &store->database, SR_DB_READER, pool);
        if (!error)
            error = work(db, baton, pool);
    }
    if (db)
        db->idle_since = sr_monotonic_now();
    give_back_reader(store, db);
    return error;
}

static sr_error *begin_wait(const sr_store *store, bool is_write, apr_pool_t *pool)
{
    const char *refusal = sr_wait_begin(store->database.id + is_write);
    return refusal ? sr_fail_store(pool, "%s is stalled, and %s", store->database.label, refusal)
                   : NULL;
}

sr_error *sr_store_read(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    SR_TRY(begin_wait(store, false, pool));
    sr_error *error = read_on_any(store, work, baton, pool);
    sr_wait_end();
    return error;
}

typedef struct reading {
    sr_db_work *work;
    void *baton;
} reading;

static sr_error *run_in_transaction(sr_db *db, void *baton, apr_pool_t *pool)
{
    const reading *inner = baton;
    SR_TRY(sr_db_run(NULL, db, db->database->driver->begin_read_sql, SR_NO_ARGS, pool));
    sr_error *error = inner->work(db, inner->baton, pool);
    sr_error *ending = sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, pool);
    return error ? error : ending;
}

sr_error *sr_store_snapshot(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool)
{
    int ticket = -1;
    if (store->limits_log)
        SR_TRY(sr_list_gate_enter(&ticket, &store->database, store->writer, store->patience, pool));
    sr_error *error = sr_store_read(store, run_in_transaction, &(reading){work, baton}, pool);
    sr_list_gate_leave(ticket);
    return error;
}

void sr_store_limit_log(sr_store *store)
{
    store->limits_log = sr_store_is_sqlite(store);
}

typedef struct selection {
    sr_rows *rows;
    const char *sql;
    sr_arguments arguments;
} selection;

static sr_error *run_selection(sr_db *db, void *baton, apr_pool_t *pool)
{
    const selection *wanted = baton;
    return sr_db_select(wanted->rows, db, wanted->sql, wanted->arguments, pool);
}

sr_error *sr_store_select(sr_rows *rows, sr_store *store, const char *sql, sr_arguments arguments,
                          apr_pool_t *pool)
{
    return sr_store_read(store, run_selection, &(selection){rows, sql, arguments}, pool);
}

apr_interval_time_t sr_store_patience(const sr_store *store)
{
    return store->patience;
}

const sr_database *sr_store_database(const sr_store *store)
{
    return &store->database;
}

bool sr_store_is_open(const sr_store *store)
{
    return sr_writer_is_running(store->writer);
}

void sr_store_dismiss_writer(sr_store *store)
{
    sr_writer_dismiss(store->writer);
}

bool sr_store_is_sqlite(const sr_store *store)
{
    return store->database.driver == &SR_SQLITE_DRIVER;
}

_Atomic apr_time_t *sr_store_no_import_until(sr_store *store)
{
    return &store->no_import_until;
}

_Atomic apr_time_t *sr_store_writable_until(sr_store *store)
{
    return &store->writable_until;
}

sr_error *sr_store_write(sr_store *store, const sr_write *write, apr_pool_t *pool)
{
    SR_TRY(begin_wait(store, true, pool));
    sr_error *error = sr_writer_submit(store->writer, write, store->patience, pool);
    sr_wait_end();
    return error;
}

static sr_error *run_statement(sr_db *db, void *baton, apr_pool_t *pool)
{
    const selection *wanted = baton;
    return sr_db_run(NULL, db, wanted->sql, wanted->arguments, pool);
}

sr_error *sr_store_run(sr_store *store, const char *sql, sr_arguments arguments, apr_pool_t *pool)
{
    selection wanted = {.sql = sql, .arguments = arguments};
    return sr_store_write(store, &(sr_write){.work = run_statement, .baton = &wanted}, pool);
}
