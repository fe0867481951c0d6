/* The writer and its transactions, on a real SQLite file behind a driver that counts and fails. */
#include "support.h"

#include <apr_file_io.h>
#include <apr_strings.h>
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "statements.h"
#include "store/engine/commit.h"
#include "store/engine/writer.h"
#include "store/migrations/migrate.h"
#include "store/store.h"

#define ENGINE_CASE(name) cmocka_unit_test_setup_teardown(name, open_database, close_database)

enum {
    MAX_TASKS = 8
};
static const apr_interval_time_t PATIENCE = apr_time_from_sec(60);

/* What the driver has seen, and the faults that it has left to cause. */
static struct {
    int connections;
    int commits;
    int savepoints;
    int statements_without_lock;
    const sr_db *lock_holder;
    const char *failing_sql;
    int failures_left;
    int lock_failures_left;
    int stale_answers_left;
} seen;

static const char *folder;
static sr_driver driver;
static sr_database database;
static sr_writer *writer;
static pthread_mutex_t other_writer = PTHREAD_MUTEX_INITIALIZER;
static sem_t queued;

static bool takes_one(int *left)
{
    return *left > 0 && (*left)-- > 0;
}

static sr_error *connect_counted(sr_db *db, apr_pool_t *own_pool)
{
    seen.connections += db->role == SR_DB_WRITER;
    return SR_SQLITE_DRIVER.connect(db, own_pool);
}

static sr_error *execute_watched(sr_rows *rows, sr_wanted wanted, sr_db *db, const char *sql,
                                 sr_arguments arguments, apr_pool_t *own_pool)
{
    bool commits = strcmp(sql, SQL_COMMIT) == 0;
    if (seen.failing_sql && strcmp(sql, seen.failing_sql) == 0 && takes_one(&seen.failures_left))
        return sr_fail_store(own_pool, "the disk failed");
    seen.commits += commits;
    seen.savepoints += strcmp(sql, SQL_SAVEPOINT) == 0;
    seen.statements_without_lock +=
        (commits || strcmp(sql, SQL_SQLITE_BEGIN_WRITE) == 0) && seen.lock_holder != db;
    return SR_SQLITE_DRIVER.execute(rows, wanted, db, sql, arguments, own_pool);
}

static apr_status_t lock_watched(sr_db *db)
{
    pthread_mutex_lock(&other_writer);
    pthread_mutex_unlock(&other_writer);
    if (takes_one(&seen.lock_failures_left))
        return APR_FROM_OS_ERROR(ENOLCK);
    seen.lock_holder = db;
    return SR_SQLITE_DRIVER.lock(db);
}

static void unlock_watched(sr_db *db)
{
    seen.lock_holder = NULL;
    SR_SQLITE_DRIVER.unlock(db);
}

static bool is_current_unless_told(sr_db *db)
{
    return !takes_one(&seen.stale_answers_left) && SR_SQLITE_DRIVER.is_current(db);
}

static void fail_next(int count, const char *sql)
{
    seen.failing_sql = sql;
    seen.failures_left = count;
}

static _Thread_local bool tells_when_queued;

/* A thread calls this as soon as its write is in the queue. */
int sem_clockwait(sem_t *sem, clockid_t clock, const struct timespec *abstime)
{
    __typeof__(sem_clockwait) *real = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, "sem_clockwait");
    if (tells_when_queued)
        sem_post(&queued);
    tells_when_queued = false;
    return real(sem, clock, abstime);
}

/* Stores its number, and then does what its letter says: r and R are repeatable, x is exclusive, a
 * capital fails, and ! also ends the transaction, as SQLite does on a full disk. */
typedef struct task {
    char kind;
    int number;
    int runs;
    sr_write write;
    apr_pool_t *pool;
    pthread_t thread;
    sr_error *error;
} task;

static task tasks[MAX_TASKS];

static sr_error *run_task(sr_db *db, void *baton, apr_pool_t *own_pool)
{
    task *self = baton;
    self->runs++;
    SR_TRY(sr_db_run(NULL, db, "INSERT INTO numbers VALUES (?1)", SR_ARGS(SR_INT(self->number)),
                     own_pool));
    if (self->kind == '!') {
        SR_TRY(sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, own_pool));
        return sr_fail_store(own_pool, "the disk is full");
    }
    return strchr("PRX", self->kind) ? sr_fail(own_pool, SR_INVALID_BODY, "refused") : NULL;
}

static void *submit(void *data)
{
    task *self = data;
    tells_when_queued = true;
    self->error = sr_writer_submit(writer, &self->write, PATIENCE, self->pool);
    return NULL;
}

static task *make_task(int index, char kind)
{
    task *made = &tasks[index];
    if (made->pool)
        apr_pool_destroy(made->pool);
    *made = (task){.kind = kind, .number = index};
    made->write = (sr_write){.work = run_task,
                             .baton = made,
                             .is_repeatable = strchr("rR", kind) != NULL,
                             .is_exclusive = strchr("xX", kind) != NULL};
    assert_int_equal(apr_pool_create_unmanaged(&made->pool), APR_SUCCESS);
    return made;
}

/* Queues them in order while another writer has the lock. Returns the numbers of those that were
 * told of success. */
static const char *write_together(const char *kinds)
{
    const char *succeeded = "";
    pthread_mutex_lock(&other_writer);
    for (int i = 0; kinds[i]; i++) {
        task *next = make_task(i, kinds[i]);
        assert_int_equal(pthread_create(&next->thread, NULL, submit, next), 0);
        sem_wait(&queued);
    }
    pthread_mutex_unlock(&other_writer);
    for (int i = 0; kinds[i]; i++) {
        pthread_join(tasks[i].thread, NULL);
        succeeded = tasks[i].error ? succeeded : apr_psprintf(pool, "%s%d", succeeded, i);
    }
    return succeeded;
}

/* What another connection sees, in the order of writing. */
static const char *stored(void)
{
    sr_db *db = NULL;
    sr_rows rows;
    const char *numbers = "";
    must(sr_db_open(&db, &database, SR_DB_READER, pool));
    must(sr_db_select(&rows, db, "SELECT number FROM numbers ORDER BY rowid", SR_NO_ARGS, pool));
    for (int i = 0; i < rows.count; i++)
        numbers = apr_psprintf(pool, "%s%d", numbers, (int)sr_row(&rows, i)[0].number);
    sr_db_close(db);
    return numbers;
}

static void assert_unavailable(const sr_error *error, const char *part_of_cause)
{
    assert_error(error, SR_STORE_UNAVAILABLE, "");
    assert_non_null(strstr(sr_error_detail(error), part_of_cause));
}

static void assert_outcome(const char *kinds, const char *numbers)
{
    const char *before = stored();
    assert_string_equal(write_together(kinds), numbers);
    assert_string_equal(stored(), apr_pstrcat(pool, before, numbers, NULL));
    assert_int_equal(seen.statements_without_lock, 0);
}

static int open_database(void **state)
{
    const char *parent = NULL;
    sr_db *db = NULL;
    open_pool(state);
    assert_int_equal(apr_temp_dir_get(&parent, pool), APR_SUCCESS);
    folder = mkdtemp(apr_pstrcat(pool, parent, "/subremove-unit-XXXXXX", NULL));
    assert_non_null(folder);
    must(sr_database_init(&database, apr_pstrcat(pool, folder, "/db", NULL), pool));
    must(sr_schema_migrate(&(sr_migration){0}, &database, pool));
    must(sr_db_open(&db, &database, SR_DB_WRITER, pool));
    must(sr_db_run(NULL, db, "CREATE TABLE numbers (number)", SR_NO_ARGS, pool));
    sr_db_close(db);

    driver = SR_SQLITE_DRIVER;
    driver.connect = connect_counted;
    driver.execute = execute_watched;
    driver.lock = lock_watched;
    driver.unlock = unlock_watched;
    driver.is_current = is_current_unless_told;
    database.driver = &driver;
    memset(&seen, 0, sizeof seen);
    sem_init(&queued, 0, 0);
    writer = sr_writer_make(&database);
    return 0;
}

static int close_database(void **state)
{
    static const char *const NAMES[] = {"db", "db-wal", "db-shm", "db-lock"};
    sr_writer_stop(writer);
    for (int i = 0; i < MAX_TASKS; i++) {
        if (tasks[i].pool)
            apr_pool_destroy(tasks[i].pool);
        tasks[i].pool = NULL;
    }
    for (int i = 0; i < SR_COUNT(NAMES); i++)
        unlink(apr_pstrcat(pool, folder, "/", NAMES[i], NULL));
    rmdir(folder);
    return close_pool(state);
}

TEST(queued_writes_share_a_commit_and_keep_their_order)
{
    assert_outcome("prrpp", "01234");
    assert_int_equal(seen.commits, 1);
}

TEST(an_exclusive_write_has_a_transaction_of_its_own)
{
    assert_outcome("ppxxpp", "012345");
    assert_int_equal(seen.commits, 4);
}

TEST(repeatable_neighbours_share_a_savepoint)
{
    assert_outcome("rrr", "012");
    assert_int_equal(seen.savepoints, 0);
    assert_outcome("prrr", "0123");
    assert_int_equal(seen.savepoints, 1);
}

/* Every group of up to four, of the four kinds that can share a transaction. */
TEST(a_write_that_fails_is_rolled_back_alone)
{
    for (int size = 1, count = 4; size <= 4; size++, count *= 4) {
        for (int choice = 0; choice < count; choice++) {
            char kinds[5] = "";
            const char *numbers = "";
            for (int i = 0; i < size; i++) {
                kinds[i] = "prPR"[choice >> 2 * i & 3];
                numbers = strchr("pr", kinds[i]) ? apr_psprintf(pool, "%s%d", numbers, i) : numbers;
            }
            assert_outcome(kinds, numbers);
            for (int i = 0; i < size; i++)
                assert_true(tasks[i].runs == 1 || tasks[i].write.is_repeatable);
        }
    }
    assert_int_equal(seen.connections, 1);
}

TEST(a_write_gets_its_own_error)
{
    assert_outcome("rRXp", "03");
    assert_error(tasks[1].error, SR_INVALID_BODY, "refused");
    assert_error(tasks[2].error, SR_INVALID_BODY, "refused");
}

TEST(a_commit_that_fails_acknowledges_none)
{
    fail_next(1, SQL_COMMIT);
    assert_outcome("prr", "");
    assert_unavailable(tasks[2].error, "the disk failed");
    assert_outcome("p", "0");
    assert_int_equal(seen.connections, 2);
}

TEST(a_transaction_that_the_database_ended_acknowledges_none)
{
    assert_outcome("p!p", "");
    assert_unavailable(tasks[0].error, "the disk is full");
    assert_outcome("!pp", "");
    assert_outcome("p", "0");
}

TEST(a_savepoint_that_fails_acknowledges_none)
{
    static const char *const STATEMENTS[] = {SQL_SAVEPOINT, SQL_SAVEPOINT_ROLLBACK,
                                             SQL_SAVEPOINT_RELEASE};
    for (int i = 0; i < SR_COUNT(STATEMENTS); i++) {
        fail_next(1, STATEMENTS[i]);
        assert_outcome("pPp", "");
    }
}

TEST(a_connection_that_died_while_idle_is_replaced_under_the_lock)
{
    assert_outcome("p", "0");
    fail_next(1, SQL_SQLITE_BEGIN_WRITE);
    assert_outcome("pp", "01");
    seen.stale_answers_left = 1;
    assert_string_equal(write_together("pp"), "01");
    assert_int_equal(seen.connections, 3);
    assert_int_equal(seen.statements_without_lock, 0);
}

TEST(a_group_gets_one_new_connection)
{
    assert_outcome("p", "0");
    fail_next(2, SQL_SQLITE_BEGIN_WRITE);
    assert_outcome("pp", "");
    assert_int_equal(seen.connections, 2);
    assert_outcome("p", "0");
}

TEST(nothing_is_written_without_the_lock)
{
    seen.lock_failures_left = 2;
    assert_outcome("pp", "");
    assert_unavailable(tasks[0].error, "cannot lock");
    assert_int_equal(tasks[0].runs, 0);
    assert_outcome("p", "0");
}

TEST(a_write_that_is_withdrawn_never_runs)
{
    task *late = make_task(MAX_TASKS - 1, 'p');
    pthread_mutex_lock(&other_writer);
    sr_error *error = sr_writer_submit(writer, &late->write, 1, pool);
    pthread_mutex_unlock(&other_writer);
    assert_unavailable(error, "another writer held the database");
    assert_string_equal(write_together("p"), "0");
    assert_int_equal(late->runs, 0);
}

static sr_error *insert_number(sr_db *db, void *baton, apr_pool_t *own_pool)
{
    (void)baton;
    return sr_db_run(NULL, db, "INSERT INTO numbers VALUES (1)", SR_NO_ARGS, own_pool);
}

/* Fails as a connection that died while idle would, for as long as *failures_left lasts. */
static sr_error *read_or_break(sr_db *db, void *failures_left, apr_pool_t *own_pool)
{
    const char *sql = takes_one(failures_left) ? "SELECT absent" : "SELECT 1";
    return sr_db_select(&(sr_rows){0}, db, sql, SR_NO_ARGS, own_pool);
}

TEST(a_reader_cannot_write)
{
    sr_store *store = NULL;
    apr_pool_t *store_pool = NULL;
    apr_pool_create(&store_pool, pool);
    must(sr_store_create(&store, database.target, PATIENCE, store_pool));
    assert_unavailable(sr_store_read(store, insert_number, NULL, pool), "readonly");
    apr_pool_destroy(store_pool);
    assert_string_equal(stored(), "");
}

TEST(a_read_on_a_dead_connection_is_tried_once_more)
{
    sr_store *store = NULL;
    apr_pool_t *store_pool = NULL;
    apr_pool_create(&store_pool, pool);
    must(sr_store_create(&store, database.target, PATIENCE, store_pool));
    must(sr_store_read(store, read_or_break, &(int){0}, pool));
    must(sr_store_read(store, read_or_break, &(int){1}, pool));
    assert_unavailable(sr_store_read(store, read_or_break, &(int){2}, pool), "absent");
    must(sr_store_read(store, read_or_break, &(int){0}, pool));
    apr_pool_destroy(store_pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ENGINE_CASE(queued_writes_share_a_commit_and_keep_their_order),
        ENGINE_CASE(an_exclusive_write_has_a_transaction_of_its_own),
        ENGINE_CASE(repeatable_neighbours_share_a_savepoint),
        ENGINE_CASE(a_write_that_fails_is_rolled_back_alone),
        ENGINE_CASE(a_write_gets_its_own_error),
        ENGINE_CASE(a_commit_that_fails_acknowledges_none),
        ENGINE_CASE(a_transaction_that_the_database_ended_acknowledges_none),
        ENGINE_CASE(a_savepoint_that_fails_acknowledges_none),
        ENGINE_CASE(a_connection_that_died_while_idle_is_replaced_under_the_lock),
        ENGINE_CASE(a_group_gets_one_new_connection),
        ENGINE_CASE(nothing_is_written_without_the_lock),
        ENGINE_CASE(a_write_that_is_withdrawn_never_runs),
        ENGINE_CASE(a_reader_cannot_write),
        ENGINE_CASE(a_read_on_a_dead_connection_is_tried_once_more),
    };
    /* apr_dbd cannot start a second time, so APR must outlast each test. */
    if (apr_initialize() != APR_SUCCESS)
        return EXIT_FAILURE;
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    apr_terminate();
    return failures;
}
