#include "backends/appstle/attempt.h"

#include "backends/appstle/request_log.h"
#include "domain/contract/owner.h"
#include "service/change.h"
#include "service/ownership.h"
#include "store/tables/activity.h"

enum {
    MAX_UNSURE_SENDS = 3,
    LOOKS = 3,
    LOOKS_WHEN_CERTAIN = 10
};

static const apr_interval_time_t CONFLICT_PAUSE = apr_time_from_msec(700);

typedef struct sending {
    sr_removal_attempt *attempt;
    sr_session *session;
    json_t *intent;
    bool was_seen;
    bool is_awaited;   /* an earlier request's removal of the same target may still land */
    const char *doubt; /* why one of our own sends may have */
    int unsure_sends;
    bool had_conflict;
    bool was_sent;
    int status; /* of the last reply, or 0 */
    json_t *last_read;
    bool has_landed;
} sending;

sr_error *sr_attempt_look_first(sr_removal_attempt *attempt, sr_session *session, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_source_recall(&json, session->shop, &attempt->source, attempt->target,
                            attempt->asked_at, pool));
    sr_error *error = json ? NULL : sr_source_read(&json, session, &attempt->source, pool);
    attempt->before = error ? NULL : attempt->source.kind->view_of(json, attempt->target, pool);
    bool is_withheld =
        error && (json || sr_error_is_refusal(error) || error->code == SR_APPSTLE_REPLY_TOO_LARGE);
    return is_withheld ? NULL : error;
}

sr_error *sr_check_afresh(json_t **contract, const sr_call *call, sr_session *session,
                          int64_t contract_id, apr_pool_t *pool)
{
    sr_source source = sr_contract_source(contract_id, pool);
    if (!call->if_match && !sr_is_shopper(&call->principal) && !call->extent.customer_id)
        return NULL;
    SR_TRY(sr_source_read(contract, session, &source, pool));
    SR_TRY(sr_check_owner(call, sr_customer_in(*contract, pool), pool));
    int64_t tag = sr_contract_tag(*contract);
    return sr_call_check_revision(call, (sr_revision){tag, tag}, pool);
}

static bool lacks_target(const sr_removal_attempt *attempt, const json_t *record, apr_pool_t *pool)
{
    return sr_record_lacks(attempt->source.kind, record, attempt->target, pool);
}

static bool is_lowering(const sr_removal_attempt *attempt)
{
    return sr_json_get(attempt->target, "quantity") != NULL;
}

/* If Appstle has said yes, the target need not have been seen beforehand. Returns false if a read
 * failed. */
static bool look(sending *work, int count, bool was_accepted, apr_pool_t *pool)
{
    sr_removal_attempt *attempt = work->attempt;
    for (int i = 0;
         i < count && !work->has_landed && (i == 0 || sr_session_wait(work->session, SR_LAG_PAUSE));
         i++) {
        json_t *record = NULL;
        if (sr_appstle_get(&record, work->session, attempt->source.path, pool))
            return false;
        work->last_read =
            attempt->source.kind->view_of(record, attempt->target, pool) ? record : work->last_read;
        work->has_landed = was_accepted ? lacks_target(attempt, record, pool)
                                        : sr_intent_has_landed(work->intent, record, pool);
        attempt->landing.record = record;
    }
    return true;
}

static void drop_line(json_t *elements, const char *path, const char *id)
{
    for (size_t i = json_array_size(elements); i > 0; i--) {
        if (sr_text_equal(sr_json_text(json_array_get(elements, i - 1), path), id))
            json_array_remove(elements, i - 1);
    }
}

/* Appstle cannot find a line that it had, so that has gone, whatever the reads show. */
static void presume_gone(sending *work, apr_pool_t *pool)
{
    sr_removal_attempt *attempt = work->attempt;
    const char *id = sr_json_text(attempt->target, "id");
    json_t *record =
        sr_json_own(json_deep_copy(work->last_read ? work->last_read : attempt->before), pool);
    drop_line(sr_json_get(record, "lines"), "id", id);
    drop_line(sr_json_get(record, "lines.nodes"), "id", id);
    drop_line(sr_json_get(record, "lines.edges"), "node.id", id);
    attempt->landing = (sr_landing){.record = record, .is_presumed = true};
    work->has_landed = true;
}

/* Returns whether to send again. A refusal may be only because an earlier send has landed, and
 * "has changed" can come of a removal's own change. */
static bool weigh_refusal(sending *work, apr_pool_t *pool)
{
    const sr_refusal *refusal = &work->attempt->refusal;
    bool is_missing = refusal->error->code == SR_LINE_NOT_FOUND;
    if (refusal->is_conflict) {
        bool has_time = sr_session_wait(work->session, CONFLICT_PAUSE);
        work->had_conflict = true;
        if (!look(work, 1, false, pool))
            work->doubt = "it said that the contract has changed, and cannot be read";
        return has_time && !work->has_landed;
    }
    bool is_suspect = work->doubt || work->is_awaited || work->had_conflict;
    if (!work->was_seen && is_missing) {
        work->doubt = NULL;
        return false;
    }
    /* A contract that is paused already refuses a pause. */
    if (is_suspect || refusal->status < 300 || work->attempt->source.kind == &SR_STATUS_VIEW)
        look(work, is_missing ? LOOKS_WHEN_CERTAIN : LOOKS, false, pool);
    if (is_missing && is_suspect && !work->has_landed && !is_lowering(work->attempt))
        presume_gone(work, pool);
    return false;
}

/* Returns whether to send again. */
static bool weigh_reply(sending *work, const sr_appstle_reply *reply, apr_pool_t *pool)
{
    sr_removal_attempt *attempt = work->attempt;
    attempt->refusal = reply->doubt ? (sr_refusal){0} : sr_refusal_read(reply, pool);
    if (attempt->refusal.error)
        return weigh_refusal(work, pool);
    bool is_accepted = !reply->doubt && reply->status < 300;
    attempt->landing.record = is_accepted ? sr_appstle_json(reply, pool) : NULL;
    /* A removal from all groups is answered with a sentence, and a pause perhaps with nothing. */
    work->has_landed = is_accepted && (attempt->source.kind == &SR_ALL_GROUPS_VIEW ||
                                       attempt->source.kind == &SR_STATUS_VIEW ||
                                       lacks_target(attempt, attempt->landing.record, pool));
    look(work, LOOKS, is_accepted, pool);
    work->doubt = sr_text_or(reply->doubt, "its reply does not show the removal");
    return !work->has_landed && ++work->unsure_sends < MAX_UNSURE_SENDS;
}

/* A quantity would undo someone else's, so a new read must show that it is still wanted. */
static bool is_safe_to_repeat(const sending *work, apr_pool_t *pool)
{
    const sr_removal_attempt *attempt = work->attempt;
    return !is_lowering(attempt) ||
           (work->last_read && attempt->source.kind->shows(work->last_read, attempt->target, pool));
}

static sr_error *send_until_known(sending *work, apr_pool_t *pool)
{
    sr_appstle_request request = {.method = work->attempt->method,
                                  .target = work->attempt->path,
                                  .is_change = true,
                                  .is_checked = true,
                                  .accept = "application/json, */*"};
    for (bool sends = true; sends;) {
        sr_appstle_reply reply;
        SR_TRY(sr_appstle_send(&reply, work->session, &request, pool));
        work->was_sent = true;
        work->status = reply.status;
        if (is_lowering(work->attempt))
            work->last_read = NULL;
        sends = weigh_reply(work, &reply, pool) && is_safe_to_repeat(work, pool);
    }
    return NULL;
}

static sr_error *outcome_unknown(const char *doubt, apr_pool_t *pool)
{
    return sr_appstle_outcome_unknown(doubt,
                                      "If it was, it will be logged, once. Repeat the request with "
                                      "the same Idempotency-Key, or read the contract later.",
                                      pool);
}

static sr_error *still_unknown(const sr_error *obstacle, apr_pool_t *pool)
{
    return sr_fail(pool, SR_APPSTLE_OUTCOME_UNKNOWN,
                   "An earlier request sent this removal to Appstle, and it may still be made. If "
                   "it is, it will be logged, once. This request got no further: %s",
                   obstacle->message);
}

sr_error *sr_attempt_doubt(sr_error *error, const sr_removal_attempt *attempt, const sr_turn *turn,
                           apr_pool_t *pool)
{
    const char *others = NULL;
    if (!error || (sr_code_status(error->code) < 500 && error->code != SR_REVISION_MISMATCH))
        return error;
    SR_TRY(sr_other_intents(&others, turn,
                            sr_json_own(json_pack("{sO}", "target", attempt->target), pool), pool));
    return strlen(others) < strlen(turn->intent) ? still_unknown(error, pool) : error;
}

static void finish_intent(sr_buffer *intent, const sr_removal_attempt *attempt)
{
    sr_put_text_member(intent, "kind", attempt->source.kind->name);
    sr_put_text_member(intent, "source", attempt->source.path);
    sr_put_int_member(intent, "contractId", attempt->source.contract_id);
    sr_put_key(intent, "target");
    sr_put_json(intent, attempt->target);
    sr_put_key(intent, "before");
    sr_put_json(intent, attempt->before);
    sr_put_char(intent, '}');
}

sr_error *sr_attempt_send(sr_removal_attempt *attempt, sr_turn *turn, sr_buffer *intent,
                          apr_pool_t *pool)
{
    const char *earlier = turn->intent;
    const char *others = NULL;
    sending work = {.attempt = attempt,
                    .session = turn->session,
                    .was_seen = attempt->before && attempt->source.kind->shows(
                                                       attempt->before, attempt->target, pool)};
    finish_intent(intent, attempt);
    SR_TRY(sr_intent_parse(&work.intent, intent->data, pool));
    SR_TRY(sr_other_intents(&others, turn, work.intent, pool));
    work.is_awaited = strlen(others) < strlen(earlier);
    /* Of two intents for one target, only one that saw it can tell when it has gone. */
    if (!work.is_awaited || work.was_seen)
        SR_TRY(sr_turn_renew(turn, sr_intents_join(intent->data, others, pool), pool));

    sr_error *error = send_until_known(&work, pool);
    if (work.has_landed) {
        attempt->refusal = (sr_refusal){0};
        error = sr_record_removal(&attempt->landing, turn, work.intent, pool);
        return error ? outcome_unknown(error->message, pool) : NULL;
    }
    sr_wait_note_progress();
    if (work.was_sent)
        sr_log_unmade_removal(attempt->call, attempt->source.contract_id, attempt->method,
                              attempt->path, work.status,
                              work.doubt ? SR_EVENT_UNKNOWN : SR_EVENT_REFUSED, pool);
    if (work.doubt) {
        attempt->refusal = (sr_refusal){0};
        return outcome_unknown(work.doubt, pool);
    }
    SR_TRY(sr_turn_renew(turn, earlier, pool));
    const sr_error *obstacle = attempt->refusal.error ? attempt->refusal.error : error;
    if (!work.is_awaited || !obstacle || obstacle->code == SR_LINE_NOT_FOUND)
        return attempt->refusal.error ? NULL : error;
    attempt->refusal = (sr_refusal){0};
    return still_unknown(obstacle, pool);
}

static sr_error *write_answer(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_decision *decision = baton;
    return sr_replay_keep(db, decision->call, &decision->answer, pool);
}

sr_error *sr_keep_answer(const sr_call *call, const sr_answer *answer, apr_pool_t *pool)
{
    sr_decision decision = {.call = call, .answer = *answer};
    sr_write write = sr_call_write(call, 0, write_answer, &decision);
    return call->idempotency_key ? sr_store_write(call->shop->store, &write, pool) : NULL;
}
