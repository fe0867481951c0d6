/* Preloaded into httpd to make statements, disk writes, locks and a child's start fail, and the
 * look-up of hangs.invalid hang. harness/shim.py steers it through the file that FAULT_CONTROL
 * names, which every process maps. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <netdb.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The same layout as Controls in shim.py. */
typedef struct controls {
    atomic_int first_failing; /* of the statements that match, counted from 1 */
    atomic_int last_failing;
    atomic_int matched;
    atomic_int write_errno;
    atomic_int sync_errno;
    atomic_int lock_errno;
    atomic_int unlocked_commits; /* on SQLite, by a thread without the writers' lock */
    atomic_int closed_connections;
    atomic_int fired;
    atomic_int holds_transactions;
    atomic_int holds_pattern;
    atomic_int held;
    atomic_int commits;
    atomic_int next_child_signal;
    atomic_int next_child_status;
    char pattern[64]; /* a glob for a statement's text or one of its values */
} controls;

static controls *control;
static pid_t parent;
static bool was_interrupted;
static _Thread_local bool has_lock;

__attribute__((constructor)) static void map_controls(void)
{
    const char *path = getenv("FAULT_CONTROL");
    int fd = path ? open(path, O_RDWR) : -1;
    if (fd < 0)
        abort();
    control = mmap(NULL, sizeof *control, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    close(fd);
    parent = getpid();
}

/* The library is never closed, so the address outlives httpd's reloading of its modules. */
static void *original(void *_Atomic *cache, const char *library, const char *name)
{
    if (!*cache)
        *cache = dlsym(dlopen(library, RTLD_LAZY), name);
    return *cache;
}

#define FIND_ORIGINAL(function, library)                                                           \
    static void *_Atomic cache;                                                                    \
    __typeof__(function) *real = original(&cache, library, #function)

static bool matches(const char *pattern, const char *text)
{
    return text && fnmatch(pattern, text, 0) == 0;
}

static void hold_while(const atomic_int *flag, const char *pattern, const char *sql)
{
    if (!*flag || !matches(pattern, sql))
        return;
    control->held++;
    while (*flag)
        usleep(1000);
}

static bool must_fail(const char *sql, int value_count, const char *const *values)
{
    hold_while(&control->holds_transactions, "BEGIN*", sql);
    hold_while(&control->holds_pattern, control->pattern, sql);
    control->commits += matches("COMMIT*", sql);
    bool is_match = control->first_failing && matches(control->pattern, sql);
    for (int i = 0; control->first_failing && i < value_count; i++)
        is_match = is_match || matches(control->pattern, values[i]);
    if (!is_match)
        return false;
    int number = ++control->matched;
    bool fails = number >= control->first_failing && number <= control->last_failing;
    control->fired += fails;
    return fails;
}

int sqlite3_open(const char *filename, sqlite3 **ppDb)
{
    FIND_ORIGINAL(sqlite3_open, "libsqlite3.so.0");
    hold_while(&control->holds_pattern, control->pattern, "sqlite3_open");
    return real(filename, ppDb);
}

int sqlite3_step(sqlite3_stmt *statement)
{
    FIND_ORIGINAL(sqlite3_step, "libsqlite3.so.0");
    if (sqlite3_stmt_busy(statement))
        return real(statement);
    char *sql = sqlite3_expanded_sql(statement);
    bool fails = must_fail(sql, 0, NULL);
    control->unlocked_commits += !has_lock && matches("COMMIT*", sql);
    sqlite3_free(sql);
    return fails ? SQLITE_IOERR : real(statement);
}

/* A real error from the server, so that the transaction is aborted as by any other. */
static const char FAILING_SQL[] = "SELECT 1 / 0";

int PQsendQuery(void *connection, const char *sql);
int PQsendQuery(void *connection, const char *sql)
{
    FIND_ORIGINAL(PQsendQuery, "libpq.so.5");
    return real(connection, must_fail(sql, 0, NULL) ? FAILING_SQL : sql);
}

int PQsendQueryParams(void *connection, const char *sql, int count, const void *types,
                      const void *values, const void *lengths, const void *formats,
                      int result_format);

/* In the one way that a pipeline takes too. */
static int send_failing(void *connection)
{
    FIND_ORIGINAL(PQsendQueryParams, "libpq.so.5");
    return real(connection, FAILING_SQL, 0, NULL, NULL, NULL, NULL, 0);
}

int PQsendQueryPrepared(void *connection, const char *name, int count, const char *const *values,
                        const int *lengths, const int *formats, int result_format);
int PQsendQueryPrepared(void *connection, const char *name, int count, const char *const *values,
                        const int *lengths, const int *formats, int result_format)
{
    FIND_ORIGINAL(PQsendQueryPrepared, "libpq.so.5");
    return must_fail(name, count, values)
               ? send_failing(connection)
               : real(connection, name, count, values, lengths, formats, result_format);
}

int getaddrinfo(const char *name, const char *service, const struct addrinfo *req,
                struct addrinfo **pai)
{
    FIND_ORIGINAL(getaddrinfo, "libc.so.6");
    while (matches("hangs.invalid", name))
        pause();
    return real(name, service, req, pai);
}

static bool disk_fails(int error)
{
    if (error) {
        control->fired++;
        errno = error;
    }
    return error != 0;
}

/* In httpd, only SQLite calls these two. */
ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    return disk_fails(control->write_errno) ? -1 : syscall(SYS_pwrite64, fd, buf, n, offset);
}

int fdatasync(int fildes)
{
    return disk_fails(control->sync_errno) ? -1 : (int)syscall(SYS_fdatasync, fildes);
}

int flock(int fd, int operation)
{
    int status = (int)syscall(SYS_flock, fd, operation);
    has_lock = status == 0 && operation != LOCK_UN;
    /* Afterwards, so that a call which was already waiting fails too. */
    if (!has_lock || !disk_fails(control->lock_errno))
        return status;
    syscall(SYS_flock, fd, LOCK_UN);
    has_lock = false;
    return -1;
}

/* The lock goes with the connection. */
int sqlite3_close(sqlite3 *connection)
{
    FIND_ORIGINAL(sqlite3_close, "libsqlite3.so.0");
    has_lock = false;
    control->closed_connections++;
    return real(connection);
}

/* A child sets SIGTERM's handler right after the fork, before any module's hook. One that is ending
 * sets SIG_IGN. */
sighandler_t apr_signal(int number, sighandler_t handler);
sighandler_t apr_signal(int number, sighandler_t handler)
{
    FIND_ORIGINAL(apr_signal, "libapr-1.so.0");
    sighandler_t before = real(number, handler);
    if (number != SIGTERM || handler == SIG_IGN || getpid() == parent)
        return before;
    int status = atomic_exchange(&control->next_child_status, 0);
    if (status)
        exit(status);
    int stop_signal = atomic_exchange(&control->next_child_signal, 0);
    if (stop_signal) {
        was_interrupted = true;
        control->fired++;
        (void)raise(stop_signal);
    }
    return before;
}

/* Stands for a library that frees its memory at exit, after a signal that came inside malloc. */
__attribute__((destructor)) static void free_on_a_broken_heap(void)
{
    if (was_interrupted)
        abort();
}
