#include "store/engine/commit.h"

#include "base/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/schema.h"

static sr_error *check_current(sr_db *db, apr_pool_t *pool)
{
    if (db->database->driver->is_current(db))
        return NULL;
    return sr_fail_store(pool, "%s was moved, deleted or replaced", db->database->label);
}

static sr_error *begin(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    SR_TRY(check_current(db, pool));
    SR_TRY(db->database->driver->begin_write(db, subjects, pool));
    return sr_schema_recheck(db, pool);
}

/* A connection that died while idle fails at once, and deserves a successor. One that failed
 * slowly met a lock. */
sr_error *sr_commit_begin(sr_db **db, const apr_array_header_t *subjects, apr_pool_t *pool)
{
    const sr_database *database = (*db)->database;
    apr_time_t start = sr_monotonic_now();
    sr_error *error = begin(*db, subjects, pool);
    if (!error || sr_monotonic_now() - start >= SR_STALL_TIME)
        return error;
    sr_db_close(*db);
    SR_TRY(sr_db_open(db, database, SR_DB_WRITER, pool));
    /* Without the queueing lock, for which nothing could stop the wait. */
    return begin(*db, subjects, pool);
}

static void run_job(sr_db *db, sr_job *job)
{
    job->error = job->write->work(db, job->write->baton, job->pool);
    if (job->error)
        memset(db->known_products, 0, sizeof db->known_products);
}

/* If SQLite has rolled the whole transaction back, as on a full disk, there is no savepoint to
 * return to, and that failure ends the group. */
static sr_error *run_in_savepoint(sr_db *db, sr_job *job, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_SAVEPOINT, SR_NO_ARGS, pool));
    run_job(db, job);
    if (job->error) {
        sr_error *error = sr_db_run(NULL, db, SQL_SAVEPOINT_ROLLBACK, SR_NO_ARGS, pool);
        if (error)
            return job->error->code == SR_STORE_UNAVAILABLE ? sr_error_copy(job->error, pool)
                                                            : error;
    }
    return sr_db_run(NULL, db, SQL_SAVEPOINT_RELEASE, SR_NO_ARGS, pool);
}

sr_error *sr_commit_group(sr_db *db, sr_job *group, apr_pool_t *pool)
{
    if (!group)
        return sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, pool);
    if (group->next) {
        for (sr_job *job = group; job; job = job->next)
            SR_TRY(run_in_savepoint(db, job, pool));
    } else {
        run_job(db, group);
        if (group->error) {
            /* If this fails too, the connection is closed, which rolls back as well. */
            sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, pool);
            return NULL;
        }
    }
    sr_wait_insist(db->database->id);
    sr_error *error = sr_db_run(NULL, db, SQL_COMMIT, SR_NO_ARGS, pool);
    sr_wait_relent();
    return error ? error : check_current(db, pool);
}
