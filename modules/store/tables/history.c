#include "store/tables/history.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "statements.h"
#include "store/tables/changes.h"
#include "store/tables/jobs.h"
#include "store/tables/shops.h"

sr_error *sr_taken_parse(json_t **taken, const char *text, apr_pool_t *pool)
{
    *taken = NULL;
    return *text ? sr_stored_json_error(sr_json_parse(taken, text, strlen(text), pool),
                                        "undo point", pool)
                 : NULL;
}

/* A pause took nothing. */
static sr_error *add_taken(apr_array_header_t *takings, const char *text, apr_pool_t *pool)
{
    json_t *taken = NULL;
    SR_TRY(sr_taken_parse(&taken, text, pool));
    if (sr_json_get(taken, "lines"))
        APR_ARRAY_PUSH(takings, const json_t *) = taken;
    return NULL;
}

static sr_error *add_by_id(apr_array_header_t *takings, sr_db *db, const char *shop, const char *id,
                           apr_pool_t *pool)
{
    sr_undo_point earlier;
    sr_error *error = sr_removal_load(&earlier, db, shop, id, pool);
    if (error)
        return error->code == SR_UNDO_UNAVAILABLE ? NULL : error;
    return add_taken(takings, earlier.taken, pool);
}

/* Walks back until every edit that it has passed is matched with its reversal. */
static sr_error *find_run(sr_history *history, sr_db *db, const char *shop,
                          const sr_undo_point *point, const char *totals, apr_pool_t *pool)
{
    apr_hash_t *open = apr_hash_make(pool);
    sr_rows rows;
    int length = 0;
    apr_hash_set(open, point->id, APR_HASH_KEY_STRING, point);
    SR_TRY(sr_db_select(
        &rows, db, SQL_HISTORY_LATEST_EDITS,
        SR_ARGS(SR_TEXT(shop), SR_INT(point->contract_id), SR_INT(SR_MAX_LATER_CHANGES)), pool));
    for (; length < rows.count && apr_hash_count(open) > 0; length++) {
        const sr_value *row = sr_row(&rows, length);
        bool is_reversal = *row[1].text;
        if (strcmp(row[3].text, totals) != 0 ||
            (!is_reversal && !apr_hash_get(open, row[0].text, APR_HASH_KEY_STRING)))
            return NULL;
        apr_hash_set(open, row[is_reversal].text, APR_HASH_KEY_STRING, is_reversal ? row : NULL);
        totals = row[2].text;
    }
    for (int i = 0; i < length && apr_hash_count(open) == 0; i++) {
        if (!*sr_row(&rows, i)[1].text)
            SR_TRY(add_by_id(history->run, db, shop, sr_row(&rows, i)[0].text, pool));
    }
    return NULL;
}

sr_error *sr_history_load(sr_history *history, sr_db *db, const char *shop,
                          const sr_undo_point *point, const char *totals, apr_pool_t *pool)
{
    apr_hash_t *standing = apr_hash_make(pool);
    sr_rows rows;
    *history = sr_history_make(pool);
    SR_TRY(sr_db_select(&rows, db, SQL_HISTORY_CHANGES,
                        SR_ARGS(SR_TEXT(shop), SR_INT(point->contract_id), SR_INT(point->seq),
                                SR_INT(SR_MAX_LATER_CHANGES + 1)),
                        pool));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        const char *reversed = row[1].text;
        history->is_reversed = strcmp(reversed, point->id) == 0;
        if (history->is_reversed)
            return NULL;
        if (!*reversed)
            apr_hash_set(standing, row[0].text, APR_HASH_KEY_STRING, row);
        else if (apr_hash_get(standing, reversed, APR_HASH_KEY_STRING))
            apr_hash_set(standing, reversed, APR_HASH_KEY_STRING, NULL);
        else
            SR_TRY(add_by_id(history->returned, db, shop, reversed, pool));
    }
    if (rows.count > SR_MAX_LATER_CHANGES)
        return sr_fail(pool, SR_UNDO_UNAVAILABLE,
                       "The contract has been edited more than %d times since that change.",
                       SR_MAX_LATER_CHANGES);
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        if (apr_hash_get(standing, row[0].text, APR_HASH_KEY_STRING) == row)
            SR_TRY(add_taken(history->later, row[2].text, pool));
    }
    return history->later->nelts ? NULL : find_run(history, db, shop, point, totals, pool);
}

sr_error *sr_history_add_pushes(sr_history *history, sr_db *db, const char *shop,
                                const sr_undo_point *point, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_HISTORY_PUSHED_BACK,
                        SR_ARGS(SR_TEXT(shop), SR_INT(point->contract_id),
                                SR_INT(point->removed_at), SR_INT(SR_MAX_LATER_CHANGES)),
                        pool));
    for (int i = 0; i < rows.count; i++) {
        json_t *info = NULL;
        SR_TRY(sr_taken_parse(&info, sr_row(&rows, i)->text, pool));
        APR_ARRAY_PUSH(history->pushed_back, const json_t *) = info;
    }
    return NULL;
}

sr_error *sr_history_add_jobs(sr_history *history, sr_db *db, const char *shop,
                              const sr_undo_point *point, apr_pool_t *pool)
{
    const char *contract = apr_psprintf(pool, "%" APR_INT64_T_FMT, point->contract_id);
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, db, SQL_HISTORY_JOBS,
                        SR_ARGS(SR_TEXT(shop), SR_INT(point->job_id), SR_INT(point->removed_at)),
                        pool));
    for (int i = 0; i < rows.count; i++) {
        sr_bulk_job *job = apr_palloc(pool, sizeof *job);
        bool is_left_out = false;
        SR_TRY(sr_job_from_row(job, sr_row(&rows, i), pool));
        if (!sr_job_withdraws(job, point->removed_at, apr_time_now()))
            continue;
        if (job->request.contract_id_count > 0)
            SR_TRY(sr_db_finds_row(&is_left_out, db, SQL_HISTORY_JOB_LEAVES_OUT,
                                   SR_ARGS(SR_INT(job->id), SR_TEXT(contract)), pool));
        if (!is_left_out)
            APR_ARRAY_PUSH(history->withdrawals, sr_withdrawal) =
                (sr_withdrawal){job->id, &job->request};
    }
    return NULL;
}

sr_error *sr_held_jobs_find(sr_rows *ids, sr_db *db, const char *shop, int64_t job_id,
                            apr_pool_t *pool)
{
    return sr_db_select(ids, db, SQL_HISTORY_HELD_JOBS, SR_ARGS(SR_TEXT(shop), SR_INT(job_id)),
                        pool);
}

sr_error *sr_unreversed_removals(sr_rows *removals, sr_db *db, const char *shop,
                                 const sr_document *document, apr_time_t after, int limit,
                                 apr_pool_t *pool)
{
    return sr_db_select(removals, db, SQL_HISTORY_RESTORABLE,
                        SR_ARGS(SR_TEXT(shop), SR_INT(document->id), SR_INT(after),
                                SR_INT(document->customer_id), SR_INT(limit)),
                        pool);
}

sr_error *sr_has_mailed_since(bool *has_mailed, sr_db *db, const char *shop, int64_t contract_id,
                              const char *removal_id, apr_pool_t *pool)
{
    return sr_db_finds_row(has_mailed, db, SQL_HISTORY_LATER_MAIL,
                           SR_ARGS(SR_TEXT(shop), SR_INT(contract_id), SR_TEXT(removal_id)), pool);
}
