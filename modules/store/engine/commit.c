#include "store/engine/commit.h"

#include <stdlib.h>

#include "base/wait.h"
#include "statements.h"
#include "store/engine/memo.h"
#include "store/engine/schema.h"

enum {
    CAUTIOUS_RUNS = 32
};

sr_error *sr_commit_begin(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    SR_TRY(db->database->driver->begin_write(db, subjects, pool));
    return sr_schema_recheck(db, pool);
}

/* Up to `end`, or the first that fails, which it returns with its error. A wrong presumption counts
 * as a failure. */
static sr_job *run_jobs(sr_db *db, sr_job *first, const sr_job *end, apr_pool_t *pool)
{
    const sr_driver *driver = db->database->driver;
    sr_error *error = NULL;
    sr_job *last = first;
    db->failed_for = NULL;
    for (sr_job *job = first; job != end && !error && !db->failed_for; job = job->next) {
        db->deferring_for = last = job;
        error = job->write->work(db, job->write->baton, job->pool);
    }
    db->deferring_for = NULL;
    db->may_presume = false;
    sr_error *late = driver->await_deferred ? driver->await_deferred(db, pool) : NULL;
    if (!late && !error && !db->failed_for && !db->presumed_wrongly)
        return NULL;
    sr_job *failed = db->failed_for ? db->failed_for : last;
    if (!error || (late && error->code != SR_STORE_UNAVAILABLE))
        error = late ? late : sr_fail_store(pool, "%s: a statement failed", db->database->label);
    failed->error = sr_error_copy(error, failed->pool);
    db->has_failed = db->has_failed || late;
    sr_memo_clear(db);
    return failed;
}

/* If SQLite has rolled the whole transaction back, as on a full disk, there is nothing to return
 * to, and that failure ends the group. */
static sr_error *roll_back(sr_db *db, const char *sql, const sr_job *failed, apr_pool_t *pool)
{
    sr_error *error = sr_db_run(NULL, db, sql, SR_NO_ARGS, pool);
    return error && failed->error->code == SR_STORE_UNAVAILABLE ? sr_error_copy(failed->error, pool)
                                                                : error;
}

static sr_error *run_in_savepoint(sr_job **failed, sr_db *db, sr_job *first, const sr_job *end,
                                  apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_SAVEPOINT, SR_NO_ARGS, pool));
    *failed = run_jobs(db, first, end, pool);
    if (*failed)
        SR_TRY(roll_back(db, SQL_SAVEPOINT_ROLLBACK, *failed, pool));
    return sr_db_run(NULL, db, SQL_SAVEPOINT_RELEASE, SR_NO_ARGS, pool);
}

/* Nothing came before them, so the transaction can begin again. */
static sr_error *run_leaders(sr_job **failed, sr_db *db, sr_job *first, const sr_job *end,
                             const apr_array_header_t *subjects, apr_pool_t *pool)
{
    *failed = run_jobs(db, first, end, pool);
    if (!*failed)
        return NULL;
    SR_TRY(roll_back(db, SQL_ROLLBACK, *failed, pool));
    return sr_commit_begin(db, subjects, pool);
}

static sr_error *run_together(sr_job **failed, sr_db *db, sr_job *first, const sr_job *end,
                              bool leads, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    return leads ? run_leaders(failed, db, first, end, subjects, pool)
                 : run_in_savepoint(failed, db, first, end, pool);
}

/* Presuming saves a round trip for each job. Where one contract is busy it would mostly be wrong,
 * so a miss ends it for a while. */
static sr_error *run_neighbours(sr_job **failed, sr_db *db, sr_job *first, const sr_job *end,
                                bool leads, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    db->may_presume = first->next != end && db->cautious_runs == 0;
    db->cautious_runs -= db->cautious_runs > 0;
    SR_TRY(run_together(failed, db, first, end, leads, subjects, pool));
    if (!*failed || !db->presumed_wrongly)
        return NULL;
    db->presumed_wrongly = false;
    db->cautious_runs = CAUTIOUS_RUNS;
    (*failed)->error = NULL;
    return run_together(failed, db, first, end, leads, subjects, pool);
}

/* A savepoint costs SQLite a copy of each page, and PostgreSQL two round trips. So neighbours that
 * can be repeated run together, and get one each only after one of them has failed. */
static sr_error *run_group(sr_db *db, sr_job *group, const apr_array_header_t *subjects,
                           apr_pool_t *pool)
{
    for (sr_job *first = group, *end = NULL; first; first = end) {
        sr_job *failed = NULL;
        for (end = first->next; end && first->write->is_repeatable && end->write->is_repeatable;)
            end = end->next;
        SR_TRY(run_neighbours(&failed, db, first, end, first == group, subjects, pool));
        for (sr_job *job = first; failed && job != end; job = job->next) {
            if (job != failed)
                SR_TRY(run_in_savepoint(&(sr_job *){NULL}, db, job, job->next, pool));
        }
    }
    return NULL;
}

static int by_lock(const void *left, const void *right)
{
    return ((const sr_closing *)left)->lock - ((const sr_closing *)right)->lock;
}

/* These locks are a transaction's last, and every host takes them in one order, so they cannot
 * deadlock. All of it takes one round trip. */
static sr_error *run_closings(sr_db *db, sr_job *group, apr_pool_t *pool)
{
    sr_error *error = NULL;
    if (!db->closings || db->closings->nelts == 0)
        return NULL;
    sr_closing *closings = (sr_closing *)db->closings->elts;
    qsort(closings, (size_t)db->closings->nelts, sizeof *closings, by_lock);
    db->deferring_for = group;
    for (const sr_closing *next = closings; next < closings + db->closings->nelts && !error;
         next++) {
        error = sr_db_run(NULL, db, SQL_PGSQL_LOCK_FOR_COMMIT, SR_ARGS(SR_INT(next->lock)), pool);
        error = error ? error : sr_db_run(NULL, db, next->sql, SR_ARGS(SR_TEXT(next->shop)), pool);
    }
    db->deferring_for = NULL;
    apr_array_clear(db->closings);
    return error ? error : db->database->driver->await_deferred(db, pool);
}

sr_error *sr_commit_group(sr_db *db, sr_job *group, const apr_array_header_t *subjects,
                          apr_pool_t *pool)
{
    if (!group)
        return sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, pool);
    if (group->next) {
        SR_TRY(run_group(db, group, subjects, pool));
    } else if (run_jobs(db, group, NULL, pool)) {
        /* If this fails too, the connection is closed, which rolls back as well. */
        sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, pool);
        return NULL;
    }
    sr_wait_insist(db->database->id);
    sr_error *error = run_closings(db, group, pool);
    error = error ? error : sr_db_commit(db, pool);
    sr_wait_relent();
    return error;
}
