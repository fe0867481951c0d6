/* libpq cannot be interrupted while it looks up a name, and its own timeout is the administrator's
 * to change. So it connects on a thread that can be left behind. */
#include "store/engine/pgsql_connect.h"

#include <apr_strings.h>
#include <semaphore.h>

#include "base/thread.h"
#include "base/time/timestamp.h"
#include "base/wait.h"

enum {
    MAX_ATTEMPTS_AT_ONCE = 32,
    COUNTER_COUNT = 251
};

typedef struct attempt {
    apr_pool_t *pool; /* holds the attempt and its connection */
    const apr_dbd_driver_t *dbd;
    const char *conninfo;
    atomic_int *counter;
    apr_dbd_t *handle; /* NULL after a failure */
    const char *complaint;
    atomic_bool has_one_owner; /* the first of the two threads to set it leaves all to the other */
    sem_t done;
} attempt;

/* By a database's id. Not in the database's pool, which such a thread may outlive. */
static atomic_int running_attempts[COUNTER_COUNT];

sr_error *sr_pgsql_error(const char *complaint, apr_pool_t *pool)
{
    /* Later lines may quote row data. */
    return sr_fail_store(pool, "PostgreSQL: %.*s", (int)strcspn(complaint, "\n"), complaint);
}

sr_error *sr_pgsql_check_wait(const sr_db *db, apr_time_t start, apr_pool_t *pool)
{
    const char *refusal = sr_wait_check();
    if (refusal)
        return sr_fail_store(pool, "PostgreSQL is slow to answer, and %s", refusal);
    apr_time_t now = sr_monotonic_now();
    apr_time_t deadline = start + db->database->answer_limit;
    if (now < deadline || (db->role == SR_DB_MIGRATOR && db->handle))
        return NULL;
    sr_wait_note_timeout();
    return sr_fail_store(pool, "PostgreSQL: no answer in %d s", (int)apr_time_sec(now - start));
}

/* What follows a URI's user and password, as libpq reads it; NULL if this is no URI. */
static const char *after_login(const char *conninfo)
{
    if (!sr_text_starts_with(conninfo, "postgres://") &&
        !sr_text_starts_with(conninfo, "postgresql://"))
        return NULL;
    const char *authority = strstr(conninfo, "//") + 2;
    const char *end = authority + strcspn(authority, "@/");
    return *end == '@' ? end + 1 : authority;
}

/* So that a host that has gone silent is also noticed between calls, and the next one is tried. */
static const char *with_timeouts(const char *conninfo, apr_pool_t *pool)
{
    static const char *const DEFAULTS[][2] = {{"connect_timeout", "3"},
                                              {"tcp_user_timeout", "10000"},
                                              {"keepalives_idle", "5"},
                                              {"keepalives_interval", "2"},
                                              {"fallback_application_name", "mod_subremove"}};
    for (int i = 0; i < SR_COUNT(DEFAULTS); i++) {
        const char *setting = apr_pstrcat(pool, DEFAULTS[i][0], "=", DEFAULTS[i][1], NULL);
        const char *rest = after_login(conninfo);
        if (!rest)
            conninfo = apr_pstrcat(pool, setting, " ", conninfo, NULL);
        else if (!strstr(rest, DEFAULTS[i][0]))
            conninfo = apr_pstrcat(pool, conninfo, strchr(rest, '?') ? "&" : "?", setting, NULL);
    }
    return conninfo;
}

static sr_error *misread_password(apr_pool_t *pool)
{
    return sr_fail_store(pool, "PostgreSQL: cannot connect. In a URI, write an @ or a / of the "
                               "user or the password as %%40 or %%2F");
}

/* libpq quotes a string that it cannot parse. After a stray @ or /, it takes the rest of a password
 * for the host, the port or the database, and quotes those. */
static sr_error *safe_complaint(const char *complaint, const char *conninfo, apr_pool_t *pool)
{
    const char *rest = after_login(conninfo);
    if (rest && strchr(rest, '@'))
        return misread_password(pool);
    if (!sr_text_starts_with(complaint, "connection to server") &&
        !sr_text_starts_with(complaint, "could not translate"))
        complaint = "libpq does not accept the connection string";
    return sr_pgsql_error(complaint, pool);
}

static apr_status_t free_attempt(void *data)
{
    attempt *finished = data;
    sem_destroy(&finished->done);
    apr_pool_destroy(finished->pool);
    return APR_SUCCESS;
}

static void *run_attempt(void *data)
{
    attempt *own = data;
    if (apr_dbd_open_ex(own->dbd, own->pool, own->conninfo, &own->handle, &own->complaint) !=
        APR_SUCCESS)
        own->handle = NULL;
    (*own->counter)--;
    if (!atomic_exchange(&own->has_one_owner, true)) {
        sem_post(&own->done);
        return NULL;
    }
    if (own->handle)
        apr_dbd_close(own->dbd, own->handle);
    free_attempt(own);
    return NULL;
}

/* NULL if no thread can be had. */
static attempt *start_attempt(pthread_t *thread, const sr_database *database)
{
    atomic_int *counter = &running_attempts[database->id % COUNTER_COUNT];
    apr_pool_t *pool = NULL;
    if (*counter >= MAX_ATTEMPTS_AT_ONCE || apr_pool_create_unmanaged(&pool) != APR_SUCCESS)
        return NULL;
    attempt *started = apr_palloc(pool, sizeof *started);
    *started = (attempt){.pool = pool,
                         .dbd = database->dbd,
                         .conninfo = apr_pstrdup(pool, with_timeouts(database->target, pool)),
                         .counter = counter};
    sem_init(&started->done, 0, 0);
    (*counter)++;
    if (sr_thread_start(thread, "subremove-dial", run_attempt, started))
        return started;
    (*counter)--;
    free_attempt(started);
    return NULL;
}

static sr_error *await_attempt(attempt *running, const sr_db *db, apr_pool_t *pool)
{
    for (apr_time_t start = sr_monotonic_now();;) {
        struct timespec tick = sr_wait_next_tick();
        if (sem_clockwait(&running->done, CLOCK_MONOTONIC, &tick) == 0)
            return NULL;
        SR_TRY(sr_pgsql_check_wait(db, start, pool));
    }
}

sr_error *sr_pgsql_connect(sr_db *db, apr_pool_t *pool)
{
    const char *conninfo = db->database->target;
    const char *hosts = after_login(conninfo);
    /* Looking that name up would send part of the password to a name server. */
    if (hosts && *hosts != '@' && hosts[strcspn(hosts, "@/?")] == '@')
        return misread_password(pool);
    pthread_t thread;
    attempt *running = start_attempt(&thread, db->database);
    if (!running)
        return sr_fail_store(pool, "PostgreSQL: too many attempts to connect are unanswered");
    sr_error *error = await_attempt(running, db, pool);
    if (error && !atomic_exchange(&running->has_one_owner, true)) {
        pthread_detach(thread);
        return error;
    }
    pthread_join(thread, NULL);
    apr_pool_cleanup_register(db->pool, running, free_attempt, apr_pool_cleanup_null);
    db->handle = running->handle;
    return db->handle ? NULL : safe_complaint(sr_text_or(running->complaint, ""), conninfo, pool);
}
