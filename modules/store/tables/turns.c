#include "store/tables/turns.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "base/log.h"
#include "base/timestamp.h"
#include "base/wait.h"
#include "statements.h"

typedef struct turn_write {
    sr_turn *turn;
    const char *intent;
} turn_write;

static sr_error *write_turn(sr_db_work *work, turn_write *baton, apr_pool_t *pool)
{
    const sr_turn *turn = baton->turn;
    sr_write write = {work, baton, {sr_contract_subject(turn->shop, turn->subject)}, false};
    return sr_store_write(turn->store, &write, pool);
}

static sr_error *try_taking(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_turn *turn = ((turn_write *)baton)->turn;
    apr_time_t now = apr_time_now();
    const sr_value *row = NULL;
    turn->expires_at = now + turn->length;
    SR_TRY(sr_db_select_one(&row, db, SQL_TURN_TAKE,
                            SR_ARGS(SR_TEXT(turn->shop), SR_INT(turn->subject),
                                    SR_TEXT(turn->owner), SR_INT(now), SR_INT(turn->expires_at)),
                            pool));
    turn->intent = row ? row[0].text : NULL;
    return NULL;
}

static sr_error *turn_is_busy(const sr_turn *turn, const char *holder, apr_pool_t *pool)
{
    const char *holders_key = holder ? strchr(holder, ' ') : NULL;
    if (holders_key && sr_text_equal(holders_key + 1, turn->idempotency_key))
        return sr_fail(pool, SR_IDEMPOTENCY_KEY_IN_USE,
                       "The first request with this Idempotency-Key is still running.");
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                   "An earlier edit is still waiting for Shopify; try again shortly.");
}

static sr_error *turned_away(const char *refusal, apr_pool_t *pool)
{
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                   "An earlier edit is still waiting for Shopify, and %s; try again shortly.",
                   refusal);
}

/* Until nobody has the turn. *last is who had it at the last look. */
static sr_error *await_vacancy(const char **last, const sr_turn *turn, apr_time_t deadline,
                               apr_pool_t *pool)
{
    for (;;) {
        sr_rows holders;
        SR_TRY(sr_store_select(
            &holders, turn->store, SQL_TURN_OWNER,
            SR_ARGS(SR_TEXT(turn->shop), SR_INT(turn->subject), SR_INT(apr_time_now())), pool));
        if (holders.count == 0)
            return NULL;
        if (!sr_text_equal(*last, holders.cells[0].text))
            sr_wait_note_progress();
        *last = holders.cells[0].text;
        if (sr_monotonic_now() >= deadline)
            return turn_is_busy(turn, *last, pool);
        const char *refusal = sr_wait_sleep(apr_time_from_msec(10 + sr_random_below(40)));
        if (refusal)
            return turned_away(refusal, pool);
    }
}

sr_error *sr_turn_take(sr_turn *turn, apr_interval_time_t patience, apr_pool_t *pool)
{
    apr_time_t deadline = sr_monotonic_now() + patience;
    const char *holder = NULL;
    turn->owner = apr_pstrcat(pool, sr_uuid_make(pool), " ", turn->idempotency_key, NULL);
    turn->intent = NULL;
    do {
        const char *refusal = sr_wait_begin(sr_contract_subject(turn->shop, turn->subject));
        if (refusal)
            return turned_away(refusal, pool);
        sr_error *error = await_vacancy(&holder, turn, deadline, pool);
        sr_wait_end();
        SR_TRY(error ? error : write_turn(try_taking, &(turn_write){turn, NULL}, pool));
    } while (!turn->intent && sr_monotonic_now() < deadline);
    return turn->intent ? NULL : turn_is_busy(turn, NULL, pool);
}

sr_error *sr_turn_renew_in(sr_db *db, sr_turn *turn, const char *intent, apr_pool_t *pool)
{
    int changed = 0;
    turn->expires_at = apr_time_now() + turn->length;
    SR_TRY(sr_db_run(&changed, db, SQL_TURN_UPDATE,
                     SR_ARGS(SR_TEXT(turn->shop), SR_INT(turn->subject), SR_TEXT(turn->owner),
                             SR_INT(turn->expires_at), SR_TEXT(intent)),
                     pool));
    if (changed)
        return NULL;
    return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                   "The edit took so long that its turn passed to another; try again.");
}

static sr_error *renew(sr_db *db, void *baton, apr_pool_t *pool)
{
    const turn_write *write = baton;
    return sr_turn_renew_in(db, write->turn, write->intent, pool);
}

sr_error *sr_turn_renew(sr_turn *turn, const char *intent, apr_pool_t *pool)
{
    SR_TRY(write_turn(renew, &(turn_write){turn, intent}, pool));
    turn->intent = intent;
    return NULL;
}

static sr_error *release(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_turn *turn = ((turn_write *)baton)->turn;
    sr_arguments arguments = SR_ARGS(SR_TEXT(turn->shop), SR_INT(turn->subject),
                                     SR_TEXT(turn->owner), SR_INT(apr_time_now()));
    SR_TRY(sr_db_run(NULL, db, SQL_TURN_DELETE, arguments, pool));
    return sr_db_run(NULL, db, SQL_TURN_EXPIRE, arguments, pool);
}

void sr_turn_release(const sr_turn *turn, apr_pool_t *pool)
{
    sr_error *error = write_turn(release, &(turn_write){(sr_turn *)turn, NULL}, pool);
    if (error)
        sr_log(SR_LOG_WARNING, "%s: a turn at Shopify could not be released: %s", turn->shop,
               sr_error_detail(error));
}

sr_error *sr_turns_abandoned(sr_rows *ids, sr_store *store, const char *shop, apr_pool_t *pool)
{
    return sr_store_select(ids, store, SQL_TURNS_ABANDONED,
                           SR_ARGS(SR_TEXT(shop), SR_INT(apr_time_now())), pool);
}

sr_error *sr_token_load(const char **token, sr_store *store, const char *shop,
                        const char *client_id, apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_store_select(&rows, store, SQL_TOKEN_LOAD, SR_ARGS(SR_TEXT(shop), SR_TEXT(client_id)),
                           pool));
    *token = rows.count && rows.cells[1].number > apr_time_now() ? rows.cells[0].text : NULL;
    return NULL;
}

static sr_error *put_token(sr_db *db, void *arguments, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_TOKEN_PUT, *(const sr_arguments *)arguments, pool);
}

sr_error *sr_token_save(sr_store *store, const char *shop, const char *client_id, const char *token,
                        apr_time_t renew_at, apr_pool_t *pool)
{
    sr_arguments arguments =
        SR_ARGS(SR_TEXT(shop), SR_TEXT(client_id), SR_TEXT(token), SR_INT(renew_at));
    return sr_store_write(store, &(sr_write){.work = put_token, .baton = &arguments}, pool);
}
