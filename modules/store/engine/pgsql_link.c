#include "store/engine/pgsql_link.h"

#include <poll.h>
#include <string.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "store/engine/pgsql_connect.h"

enum {
    MAX_DEFERRED = 256,
    FIRST_SILENCE_MS = 5
};

typedef struct deferred {
    void *owner;
    bool must_change;
} deferred;

typedef struct server_link {
    PGconn *native;
    deferred pipeline[MAX_DEFERRED];
    int unanswered;
    bool is_out_of_step; /* an answer did not come, and could be taken for a later statement's */
} server_link;

void *sr_pgsql_link_make(PGconn *native, apr_pool_t *pool)
{
    server_link *link = apr_pcalloc(pool, sizeof *link);
    link->native = native;
    return link;
}

PGconn *sr_pgsql_native(const sr_db *db)
{
    return ((const server_link *)db->driver_state)->native;
}

static apr_status_t clear_result(void *result)
{
    PQclear(result);
    return APR_SUCCESS;
}

/* The rest of a large TLS record can wait in OpenSSL's buffer, where poll() does not see it. So
 * this also reads after a silence, and the first silence is short. */
static sr_error *await_input(sr_db *db, apr_time_t start, apr_pool_t *pool)
{
    PGconn *native = sr_pgsql_native(db);
    for (int timeout_ms = FIRST_SILENCE_MS; PQisBusy(native);) {
        int has_unsent = PQflush(native);
        struct pollfd socket = {PQsocket(native), has_unsent ? POLLIN | POLLOUT : POLLIN, 0};
        bool is_silent = has_unsent >= 0 && poll(&socket, 1, timeout_ms) <= 0;
        if (has_unsent < 0 || !PQconsumeInput(native))
            return sr_pgsql_error(PQerrorMessage(native), pool);
        if (is_silent && PQisBusy(native))
            SR_TRY(sr_pgsql_check_wait(db, start, pool));
        timeout_ms = is_silent ? SR_WAIT_TICK_MS : FIRST_SILENCE_MS;
    }
    return NULL;
}

void sr_pgsql_free(PGresult *result, apr_pool_t *pool)
{
    apr_pool_cleanup_run(pool, result, clear_result);
}

/* NULL after a statement's last result. */
static sr_error *take_result(PGresult **result, sr_db *db, apr_time_t start, apr_pool_t *pool)
{
    server_link *link = db->driver_state;
    sr_error *silence = await_input(db, start, pool);
    link->is_out_of_step = link->is_out_of_step || silence;
    *result = silence ? NULL : PQgetResult(link->native);
    if (*result)
        apr_pool_cleanup_register(pool, *result, clear_result, apr_pool_cleanup_null);
    return silence;
}

static sr_error *await_statement(PGresult **result, sr_db *db, apr_pool_t *pool)
{
    apr_time_t start = sr_monotonic_now();
    for (sr_error *error = NULL;;) {
        PGresult *next = NULL;
        sr_error *silence = take_result(&next, db, start, pool);
        if (!next)
            return error ? error : silence;
        ExecStatusType status = PQresultStatus(next);
        if (!error && status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK)
            error = sr_pgsql_error(PQresultErrorMessage(next), pool);
        *result = next;
    }
}

static sr_error *lost_step(sr_db *db, apr_pool_t *pool)
{
    ((server_link *)db->driver_state)->is_out_of_step = true;
    return sr_fail_store(pool, "%s: an earlier statement went unanswered", db->database->label);
}

/* *last is the last statement's result, unless one has failed. */
static sr_error *empty_pipeline(PGresult **last, sr_db *db, apr_pool_t *pool)
{
    server_link *link = db->driver_state;
    int count = link->unanswered;
    sr_error *error = NULL;
    PGresult *end = NULL;
    link->unanswered = 0;
    *last = NULL;
    if (!PQpipelineSync(link->native)) {
        link->is_out_of_step = true;
        return sr_pgsql_error(PQerrorMessage(link->native), pool);
    }
    for (int i = 0; i < count && !link->is_out_of_step; i++) {
        if (*last)
            sr_pgsql_free(*last, pool);
        *last = NULL;
        sr_error *failure = await_statement(last, db, pool);
        if (failure && !error && !db->failed_for)
            db->failed_for = link->pipeline[i].owner;
        if (!failure && link->pipeline[i].must_change && strcmp(PQcmdTuples(*last), "0") == 0)
            db->presumed_wrongly = true;
        error = error ? error : failure;
    }
    sr_error *silence =
        link->is_out_of_step ? NULL : take_result(&end, db, sr_monotonic_now(), pool);
    if (PQresultStatus(end) == PGRES_PIPELINE_SYNC && PQexitPipelineMode(link->native)) {
        sr_pgsql_free(end, pool);
        return error;
    }
    sr_error *lost = lost_step(db, pool);
    return error ? error : silence ? silence : lost;
}

sr_error *sr_pgsql_await_deferred(sr_db *db, apr_pool_t *pool)
{
    const server_link *link = db->driver_state;
    if (link->is_out_of_step)
        return lost_step(db, pool);
    return PQpipelineStatus(link->native) == PQ_PIPELINE_OFF
               ? NULL
               : empty_pipeline(&(PGresult *){NULL}, db, pool);
}

sr_error *sr_pgsql_prepare_to_send(sr_db *db, bool is_deferred, apr_pool_t *pool)
{
    const server_link *link = db->driver_state;
    if (link->is_out_of_step)
        return lost_step(db, pool);
    if (link->unanswered == MAX_DEFERRED)
        SR_TRY(sr_pgsql_await_deferred(db, pool));
    return !is_deferred || PQenterPipelineMode(link->native) ? NULL : lost_step(db, pool);
}

sr_error *sr_pgsql_await(PGresult **result, int was_sent, sr_db *db, apr_pool_t *pool)
{
    server_link *link = db->driver_state;
    if (!was_sent)
        return sr_pgsql_error(PQerrorMessage(link->native), pool);
    if (PQpipelineStatus(link->native) == PQ_PIPELINE_OFF)
        return await_statement(result, db, pool);
    link->pipeline[link->unanswered++] = (deferred){db->deferring_for, false};
    return result ? empty_pipeline(result, db, pool) : NULL;
}

void sr_pgsql_presume_change(sr_db *db)
{
    server_link *link = db->driver_state;
    link->pipeline[link->unanswered - 1].must_change = true;
}
