#include "backends/appstle/in_turn.h"

#include "base/id.h"
#include "base/log.h"
#include "service/change.h"

/* Calls may be billed, so the worker looks ever less often. */
static bool is_look_due(const json_t *intent, apr_pool_t *pool)
{
    apr_time_t looked_at = sr_json_integer(intent, "lookedAt", pool);
    return !looked_at || !sr_intent_is_recent(intent) ||
           apr_time_now() - looked_at >= looked_at - sr_json_integer(intent, "sentAt", pool);
}

/* A record that still shows the target proves nothing, until the intent is too old to land. */
static sr_error *settle_removal(sr_turn *turn, json_t *intent, apr_pool_t *pool)
{
    sr_source source = sr_intent_source(intent, pool);
    json_t *record = NULL;
    sr_error *error = sr_appstle_get(&record, turn->session, source.path, pool);
    if (sr_intent_has_landed(intent, record, pool)) {
        sr_log(SR_LOG_INFO, "%s: a removal turned out to have been made, and is recorded now",
               turn->lease.shop);
        return sr_record_removal(&(sr_landing){.record = record}, turn, intent, pool);
    }
    bool is_unanswered = error && !sr_error_is_refusal(error);
    const char *intents = NULL;
    SR_TRY(sr_other_intents(&intents, turn, intent, pool));
    json_object_set_new(intent, "lookedAt", json_integer(apr_time_now()));
    if (is_unanswered || sr_intent_is_recent(intent))
        intents = sr_intents_join(sr_json_dump(intent, pool), intents, pool);
    SR_TRY(sr_turn_renew(turn, intents, pool));
    return is_unanswered ? error : NULL;
}

static bool source_is_unreadable(const sr_error *error)
{
    return error &&
           (error->code == SR_APPSTLE_UNAVAILABLE || error->code == SR_APPSTLE_KEY_REJECTED);
}

/* `call` is NULL in the worker. A removal's own repeat cannot wait for the next look. */
static sr_error *settle(sr_turn *turn, const sr_call *call, apr_pool_t *pool)
{
    const apr_array_header_t *intents = sr_intents_split(turn->intent, pool);
    for (int i = 0; i < intents->nelts; i++) {
        json_t *intent = NULL;
        SR_TRY(sr_intent_parse(&intent, APR_ARRAY_IDX(intents, i, const char *), pool));
        bool is_repeated =
            call && sr_text_equal(call->idempotency_key, sr_json_text(intent, "key"));
        sr_error *error = NULL;
        if (!sr_intent_source(intent, pool).kind)
            error = sr_record_forwarded(turn, intent, NULL, NULL, pool);
        else if (is_repeated || is_look_due(intent, pool))
            error = settle_removal(turn, intent, pool);
        if (error && is_repeated)
            return sr_appstle_outcome_unknown(error->message, "Repeat the request later.", pool);
        /* The intent stays, so the work will know of it. */
        if (!call || !source_is_unreadable(error))
            SR_TRY(error);
    }
    return NULL;
}

static sr_error *settle_for_worker(sr_turn *turn, apr_pool_t *pool)
{
    return settle(turn, NULL, pool);
}

sr_error *sr_appstle_recover(const sr_shop *shop, apr_pool_t *pool)
{
    return sr_intents_recover(shop, settle_for_worker, pool);
}

/* Below the negated id of any group. Repeats of one key get the same. */
static int64_t subject_of_its_own(const sr_call *call, apr_pool_t *pool)
{
    const char *name = call->idempotency_key ? call->idempotency_key : sr_uuid_make(pool);
    return INT64_MIN + sr_subject(call->shop->domain, name, 0) / 2;
}

static sr_error *work_in_turn(sr_answer *answer, const sr_call *call, sr_turn *turn,
                              sr_turn_work *work, void *baton, apr_pool_t *pool)
{
    *answer = (sr_answer){0};
    SR_TRY(settle(turn, call, pool));
    SR_TRY(sr_replay_look_up(answer, call, pool));
    return answer->is_replay ? NULL : work(answer, turn, baton, pool);
}

sr_error *sr_appstle_in_turn(sr_answer *answer, const sr_call *call, int64_t subject,
                             sr_turn_work *work, void *baton, apr_pool_t *pool)
{
    /* While the first request runs, its key has one of these two as a stand-by. */
    *answer = (sr_answer){0};
    SR_TRY(sr_replay_look_up(answer, call, pool));
    if (answer->is_replay && answer->status != 207 && answer->status != 504)
        return NULL;

    /* One wait, so that the head of the queue does not lose its place to those behind it. */
    sr_session *session = sr_session_for(call, pool);
    sr_turn turn;
    session->reads = NULL;
    SR_TRY(sr_session_begin_wait(session, pool));
    sr_error *error =
        sr_turn_take(&turn, session, subject ? subject : subject_of_its_own(call, pool),
                     call->idempotency_key, pool);
    bool has_turn = !error;
    if (has_turn)
        error = work_in_turn(answer, call, &turn, work, baton, pool);
    sr_wait_relent();
    sr_wait_end();
    if (has_turn)
        sr_turn_release(&turn, pool);
    return error;
}
