#include "store/maintenance.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "base/wait.h"
#include "statements.h"
#include "store/engine/schema.h"
#include "store/tables/answers.h"
#include "store/tables/feed.h"
#include "store/tables/last_seen.h"

/* The limit in the pruning statements. */
enum {
    PRUNE_BATCH = 2000
};
static const apr_interval_time_t DELIVERED_LIFETIME = apr_time_from_sec(24 * 3600);

static const apr_interval_time_t PREVIEW_LIFETIME = apr_time_from_sec(30 * 86400);

static const apr_interval_time_t GATHERING_PAUSE = apr_time_from_msec(100);
static const apr_interval_time_t LONGEST_GATHERING = apr_time_from_sec(2);
static const apr_interval_time_t HINDERED_PAUSE = apr_time_from_msec(500);

/* Anyone may ask for a ping, and a commit costs a sync. */
static const apr_interval_time_t TRIAL_WRITE_INTERVAL = apr_time_from_sec(1);

typedef struct pruning {
    apr_interval_time_t undo_window;
    const apr_array_header_t *retentions;
    bool has_more;
} pruning;

static sr_error *prune_shop(pruning *round, sr_db *db, const sr_retention *retention,
                            apr_pool_t *pool)
{
    sr_arguments old =
        SR_ARGS(SR_TEXT(retention->shop), SR_INT(apr_time_now() - retention->duration));
    /* A removal can be put back for its whole window, however soon the log forgets it. For that
     * long, a job must be there to say that its product is withdrawn. */
    apr_interval_time_t lifetime =
        retention->duration > round->undo_window ? retention->duration : round->undo_window;
    sr_arguments expired = SR_ARGS(SR_TEXT(retention->shop), SR_INT(apr_time_now() - lifetime));
    bool has_more_changes = false;
    int failed = 0;
    int deleted = 0;
    int blanked = 0;
    SR_TRY(sr_db_run(NULL, db, SQL_JOBS_RETIRE, expired, pool));
    SR_TRY(sr_db_run(&failed, db, SQL_OUTBOX_PRUNE_FAILED, old, pool));
    SR_TRY(sr_db_run(&deleted, db, SQL_ACTIVITY_PRUNE, old, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_ACTIVITY_PRUNE, SR_ARGS(SR_TEXT(""), SR_INT(INT64_MAX)), pool));
    SR_TRY(sr_db_run(&blanked, db, SQL_ACTIVITY_PRUNE_NEWEST, old, pool));
    SR_TRY(sr_feed_prune(&has_more_changes, db, retention->shop, apr_time_now() - lifetime,
                         PRUNE_BATCH, pool));
    round->has_more =
        round->has_more || has_more_changes || failed >= PRUNE_BATCH || deleted >= PRUNE_BATCH;
    return deleted + blanked > 0 ? sr_db_run(NULL, db, SQL_ACTIVITY_NOTE_PRUNED, old, pool) : NULL;
}

static sr_error *prune_retired_job(pruning *round, sr_db *db, apr_pool_t *pool)
{
    const sr_value *job = NULL;
    int deleted = 0;
    SR_TRY(sr_db_select_one(&job, db, SQL_JOB_RETIRED, SR_NO_ARGS, pool));
    if (!job)
        return NULL;
    sr_arguments id = SR_ARGS(SR_INT(job[0].number));
    round->has_more = true;
    SR_TRY(sr_db_run(&deleted, db, SQL_FINDINGS_CLEAR, id, pool));
    if (deleted < PRUNE_BATCH)
        SR_TRY(sr_db_run(&deleted, db, SQL_JOB_ROWS_PRUNE, id, pool));
    SR_TRY(sr_db_run(NULL, db, SQL_JOB_CANDIDATES_DELETE, id, pool));
    return deleted < PRUNE_BATCH ? sr_db_run(NULL, db, SQL_JOB_PRUNED, id, pool) : NULL;
}

static sr_error *prune(sr_db *db, void *baton, apr_pool_t *pool)
{
    pruning *round = baton;
    const struct {
        const char *sql;
        apr_interval_time_t lifetime;
    } kinds[] = {{SQL_OUTBOX_PRUNE, DELIVERED_LIFETIME},
                 {SQL_ANSWER_PRUNE, SR_ANSWER_LIFETIME},
                 {SQL_LAST_SEEN_PRUNE, SR_LAST_SEEN_LIFETIME},
                 {SQL_JOBS_RETIRE_PREVIEWS, PREVIEW_LIFETIME}};
    for (int i = 0; i < SR_COUNT(kinds); i++) {
        int deleted = 0;
        SR_TRY(sr_db_run(&deleted, db, kinds[i].sql,
                         SR_ARGS(SR_INT(apr_time_now() - kinds[i].lifetime)), pool));
        round->has_more = round->has_more || deleted >= PRUNE_BATCH;
    }
    for (int i = 0; i < round->retentions->nelts && !round->has_more; i++)
        SR_TRY(prune_shop(round, db, &APR_ARRAY_IDX(round->retentions, i, sr_retention), pool));
    return prune_retired_job(round, db, pool);
}

sr_error *sr_store_prune(bool *has_more, sr_store *store, apr_interval_time_t undo_window,
                         const apr_array_header_t *retentions, apr_pool_t *pool)
{
    pruning round = {undo_window, retentions, false};
    sr_write write = {.work = prune, .baton = &round, .subjects = {sr_subject("", "prune", 0)}};
    sr_error *error = sr_store_write(store, &write, pool);
    *has_more = !error && round.has_more;
    return error;
}

static sr_error *read_request(sr_db *db, void *request, apr_pool_t *pool)
{
    return sr_vacuum_awaited(request, db, pool);
}

/* Until no erasure has written for a moment. */
static sr_error *gather_erasures(sr_store *store, apr_pool_t *pool)
{
    apr_time_t deadline = sr_monotonic_now() + LONGEST_GATHERING;
    for (int64_t request = 0, before = 0;; before = request) {
        SR_TRY(sr_store_read(store, read_request, &request, pool));
        if (request == 0 || request == before || sr_monotonic_now() >= deadline ||
            sr_wait_sleep(GATHERING_PAUSE))
            return NULL;
    }
}

typedef struct vacuuming {
    int64_t max_bytes;
    sr_vacuum_outcome outcome;
} vacuuming;

/* The writer has begun a transaction, and will commit one. */
static sr_error *attempt_vacuum(sr_db *db, void *baton, apr_pool_t *pool)
{
    vacuuming *work = baton;
    SR_TRY(sr_db_run(NULL, db, SQL_ROLLBACK, SR_NO_ARGS, pool));
    SR_TRY(sr_vacuum_attempt(&work->outcome, db, work->max_bytes, pool));
    return db->database->driver->begin_write(db, NULL, pool);
}

sr_error *sr_store_vacuum(bool *is_left, sr_store *store, int64_t max_bytes, apr_pool_t *pool)
{
    vacuuming work = {.max_bytes = max_bytes};
    sr_write attempt = {.work = attempt_vacuum, .baton = &work, .is_exclusive = true};
    *is_left = false;
    if (!sr_store_is_sqlite(store))
        return NULL;
    SR_TRY(gather_erasures(store, pool));
    SR_TRY(sr_store_write(store, &attempt, pool));
    apr_time_t deadline = sr_monotonic_now() + sr_store_patience(store);
    while (work.outcome == SR_VACUUM_HINDERED) {
        if (sr_monotonic_now() >= deadline || sr_wait_sleep(HINDERED_PAUSE))
            return sr_fail(pool, SR_STORE_UNAVAILABLE,
                           "The data is erased, but still in the database's files, as during a "
                           "backup or an export. Erase again to finish.");
        SR_TRY(sr_store_write(store, &attempt, pool));
    }
    *is_left = work.outcome == SR_VACUUM_TOO_LARGE;
    return NULL;
}

static sr_error *request_vacuum(sr_db *db, void *baton, apr_pool_t *pool)
{
    (void)baton;
    return sr_vacuum_request(db, pool);
}

sr_error *sr_store_vacuum_now(sr_store *store, apr_pool_t *pool)
{
    if (!sr_store_is_sqlite(store))
        return sr_fail_store(pool, "vacuum rebuilds a SQLite file; for PostgreSQL use VACUUM FULL");
    SR_TRY(sr_store_write(store, &(sr_write){.work = request_vacuum}, pool));
    return sr_store_vacuum(&(bool){false}, store, INT64_MAX, pool);
}

static sr_error *collect_problems(apr_array_header_t *problems, sr_db *db, const char *sql,
                                  apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, sql, SR_NO_ARGS, pool));
    for (int i = 0; i < rows.count; i++) {
        const char *finding = sr_row(&rows, i)[0].text;
        if (strcmp(finding, "ok") != 0)
            APR_ARRAY_PUSH(problems, const char *) = apr_pstrdup(problems->pool, finding);
    }
    return NULL;
}

sr_error *sr_db_check(apr_array_header_t *problems, sr_db *db, apr_pool_t *pool)
{
    if (sr_db_is_sqlite(db)) {
        SR_TRY(collect_problems(problems, db, SQL_SQLITE_INTEGRITY_CHECK, pool));
        SR_TRY(collect_problems(problems, db, SQL_SQLITE_CHECK_SUBJECT_ROWS, pool));
    }
    return collect_problems(problems, db, SQL_CHECK_REFERENCES, pool);
}

static sr_error *ping(sr_db *db, void *baton, apr_pool_t *pool)
{
    (void)baton;
    SR_TRY(sr_schema_recheck(db, pool));
    sr_error *error = db->database->driver->check_writable(db, pool);
    /* A new connection may find a new primary, or new settings. */
    db->has_failed = db->has_failed || error;
    return error;
}

/* SQLite skips an update that changes nothing, but not a pragma. */
static sr_error *write_again(sr_db *db, void *baton, apr_pool_t *pool)
{
    (void)baton;
    if (sr_db_is_sqlite(db))
        return sr_vacuum_rewrite_mark(db, pool);
    return sr_db_run(NULL, db, SQL_SCHEMA_VERSION_SET, SR_ARGS(SR_INT(SR_SCHEMA_VERSION)), pool);
}

/* Only a commit shows a full disk, or another program's lock. */
sr_error *sr_store_ping(sr_store *store, apr_pool_t *pool)
{
    SR_TRY(sr_store_read(store, ping, NULL, pool));
    if (sr_monotonic_now() < *sr_store_writable_until(store))
        return NULL;
    sr_write trial = {
        .work = write_again, .subjects = {sr_subject("", "ping", 0)}, .is_repeatable = true};
    SR_TRY(sr_store_write(store, &trial, pool));
    *sr_store_writable_until(store) = sr_monotonic_now() + TRIAL_WRITE_INTERVAL;
    return NULL;
}
