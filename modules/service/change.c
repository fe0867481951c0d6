#include "service/change.h"

#include "service/ownership.h"
#include "store/codec/packing.h"
#include "store/tables/answers.h"
#include "store/tables/jobs.h"
#include "store/tables/owners.h"

typedef struct running_change {
    const sr_change *change;
    sr_decision decision;
    sr_value packed; /* the early decision's answer */
    bool was_tried;  /* and then rolled back, with others' writes that it may have seen */
} running_change;

bool sr_error_is_refusal(const sr_error *error)
{
    return sr_code_status(error->code) < 500 && error->code != SR_INVALID_BODY &&
           error->code != SR_INVALID_PARAMETER && error->code != SR_FORBIDDEN;
}

static sr_answer erased_answer(int status, apr_pool_t *pool)
{
    sr_error *refusal = sr_fail(pool, SR_ANSWER_ERASED,
                                "This request was answered with status %d, and is not repeated. "
                                "The answer has been erased with its customer's data.",
                                status);
    sr_answer answer = sr_answer_refusal(refusal, NULL, pool);
    answer.is_replay = true;
    return answer;
}

sr_error *sr_replay_find(sr_answer *answer, sr_db *db, const sr_call *call, apr_pool_t *pool)
{
    sr_kept_answer kept = {0};
    if (call->idempotency_key)
        SR_TRY(sr_kept_answer_load(&kept, db, call->shop->domain, call->idempotency_key,
                                   apr_time_now(), pool));
    if (!kept.fingerprint)
        return NULL;
    SR_TRY(sr_check_stored_owner(db, call, pool));
    if (strcmp(kept.fingerprint, call->fingerprint) != 0)
        return sr_fail(pool, SR_IDEMPOTENCY_KEY_REUSED,
                       "This Idempotency-Key was used in the last 24 hours for a request with "
                       "another method, path, query or body.");
    *answer = (sr_answer){.status = kept.status,
                          .code = kept.code,
                          .body = kept.body,
                          .length = kept.length,
                          .content_type = kept.content_type,
                          .revision = kept.revision,
                          .is_replay = true};
    if (!kept.body)
        *answer = erased_answer(kept.status, pool);
    return NULL;
}

typedef struct replay_search {
    sr_answer *answer;
    const sr_call *call;
} replay_search;

static sr_error *search_for_replay(sr_db *db, void *baton, apr_pool_t *pool)
{
    const replay_search *search = baton;
    return sr_replay_find(search->answer, db, search->call, pool);
}

sr_error *sr_replay_look_up(sr_answer *answer, const sr_call *call, apr_pool_t *pool)
{
    if (!call->idempotency_key)
        return NULL;
    replay_search search = {answer, call};
    return sr_store_read(call->shop->store, search_for_replay, &search, pool);
}

static sr_error *keep(bool *is_new, sr_db *db, const sr_call *call, const sr_answer *answer,
                      sr_value packed, apr_pool_t *pool)
{
    if (!call->idempotency_key)
        return NULL;
    sr_kept_answer kept = {call->fingerprint,
                           answer->status,
                           answer->code,
                           answer->revision,
                           answer->body,
                           answer->length,
                           answer->content_type,
                           call->contract_id,
                           answer->customer_id ? answer->customer_id : call->customer_id,
                           packed};
    if (!kept.customer_id && kept.contract_id)
        SR_TRY(sr_contract_customer(&kept.customer_id, db, call->shop->domain, kept.contract_id,
                                    pool));
    if (sr_has_upstream(call->shop))
        SR_TRY(sr_owner_note(db, call->shop->domain, kept.contract_id, kept.customer_id, pool));
    return sr_kept_answer_save(is_new, db, call->shop->domain, call->idempotency_key, &kept,
                               apr_time_now(), pool);
}

sr_error *sr_replay_keep_any(sr_db *db, const sr_call *call, const sr_answer *answer,
                             apr_pool_t *pool)
{
    return keep(NULL, db, call, answer, (sr_value){0}, pool);
}

sr_error *sr_replay_keep(sr_db *db, const sr_call *call, const sr_answer *answer, apr_pool_t *pool)
{
    return answer->status < 500 ? sr_replay_keep_any(db, call, answer, pool) : NULL;
}

sr_write sr_call_write(const sr_call *call, int64_t subject, sr_db_work *work, void *baton)
{
    const char *key = call->idempotency_key;
    int64_t job = call->job.id ? sr_job_subject(call->shop->domain, call->job.id) : 0;
    return (sr_write){.work = work,
                      .baton = baton,
                      .subjects = {subject, key ? sr_subject(call->shop->domain, key, 0) : job}};
}

static sr_error *decide(sr_db *db, void *baton, apr_pool_t *pool)
{
    running_change *running = baton;
    sr_decision *decision = &running->decision;
    *decision = (sr_decision){.call = decision->call,
                              .request = decision->request,
                              .events = sr_events_make(decision->call, pool)};
    SR_TRY(sr_check_stored_owner(db, decision->call, pool));
    sr_error *error = running->change->decide(decision, db, pool);
    if (!error || !sr_error_is_refusal(error) || running->change->writes_as_it_decides)
        return error;
    decision->answer = sr_answer_refusal(error, NULL, pool);
    decision->needs_applying = false;
    return NULL;
}

/* All writes wait for one thread, so whatever needs no lock is done here. */
static sr_error *decide_early(sr_db *db, void *baton, apr_pool_t *pool)
{
    running_change *running = baton;
    sr_decision *decision = &running->decision;
    SR_TRY(decide(db, running, pool));
    if (!decision->needs_applying || decision->call->is_dry_run)
        return NULL;
    sr_events_prepare(&decision->events);
    const sr_answer *answer = &decision->answer;
    return decision->call->idempotency_key
               ? sr_pack_bytes(&running->packed, db, answer->body, answer->length, pool)
               : NULL;
}

/* The usual case, which reads nothing: the key is new, and the decision still holds. If not, it
 * leaves nothing written. */
static sr_error *carry_out_early_decision(bool *is_done, running_change *running, sr_db *db,
                                          apr_pool_t *pool)
{
    sr_decision *decision = &running->decision;
    const sr_call *call = decision->call;
    bool is_new = true;
    SR_TRY(keep(&is_new, db, call, &decision->answer, running->packed, pool));
    if (!is_new)
        return NULL;
    SR_TRY(running->change->apply(decision, db, pool));
    *is_done = !decision->is_stale;
    if (*is_done)
        return sr_events_write(db, &decision->events, pool);
    return call->idempotency_key
               ? sr_kept_answer_delete(db, call->shop->domain, call->idempotency_key, pool)
               : NULL;
}

static sr_error *commit(sr_db *db, void *baton, apr_pool_t *pool)
{
    running_change *running = baton;
    sr_decision *decision = &running->decision;
    bool is_ready = decision->needs_applying && !running->was_tried;
    bool is_done = false;
    running->was_tried = true;
    if (is_ready)
        SR_TRY(carry_out_early_decision(&is_done, running, db, pool));
    if (is_done)
        return NULL;
    decision->answer.is_replay = false;
    SR_TRY(sr_replay_find(&decision->answer, db, decision->call, pool));
    if (decision->answer.is_replay)
        return NULL;
    SR_TRY(decide(db, running, pool));
    if (decision->needs_applying && running->change->apply)
        SR_TRY(running->change->apply(decision, db, pool));
    if (decision->is_stale)
        return sr_fail_store(
            pool, "a contract was changed by another program, without the database's lock");
    if (decision->needs_applying)
        SR_TRY(sr_events_write(db, &decision->events, pool));
    return sr_replay_keep(db, decision->call, &decision->answer, pool);
}

sr_error *sr_change_run(sr_answer *answer, const sr_call *call, const sr_change *change,
                        void *request, apr_pool_t *pool)
{
    running_change running = {.change = change, .decision = {.call = call, .request = request}};
    bool is_decided = call->is_dry_run || change->decides_early;
    if (is_decided)
        SR_TRY(sr_store_read(call->shop->store, decide_early, &running, pool));
    if (!call->is_dry_run &&
        (!is_decided || running.decision.needs_applying || call->idempotency_key)) {
        sr_write write = sr_call_write(call, change->subject, commit, &running);
        write.is_exclusive = change->is_exclusive;
        write.is_repeatable = change->decides_early;
        SR_TRY(sr_store_write(call->shop->store, &write, pool));
    }
    *answer = running.decision.answer;
    return NULL;
}

static sr_error *decide_against(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    (void)db;
    (void)pool;
    return decision->request;
}

sr_error *sr_change_refuse(sr_answer *answer, const sr_call *call, sr_error *refusal,
                           apr_pool_t *pool)
{
    return sr_change_run(
        answer, call, &(sr_change){.decide = decide_against, .decides_early = true}, refusal, pool);
}
