#include "backends/appstle/repeats.h"

#include <apr_strings.h>

#include "backends/appstle/guard.h"
#include "base/crypto.h"
#include "store/tables/answers.h"
#include "store/tables/turns.h"

enum {
    HOLD_MINUTES = 10
};

const char *sr_repeat_digest(const sr_call *call, const sr_raw_request *request, apr_pool_t *pool)
{
    const char *head = apr_pstrcat(
        pool, sr_actor_of(&call->principal, pool), "\n", request->method, " ", request->path, "\n",
        sr_query_canonical(request->query, sr_parameter_is_ours, pool), NULL);
    sr_hasher *hasher = sr_hasher_make(pool);
    sr_hasher_add(hasher, head, strlen(head) + 1);
    sr_hasher_add(hasher, request->body->data, request->body->length);
    sr_digest digest = sr_hasher_finish(hasher);
    return sr_digest_hex(&digest, pool);
}

/* A hold is an empty kept answer, under a key that no client can send. */
static const char *key_of(const char *digest, apr_pool_t *pool)
{
    return apr_pstrcat(pool, "\theld ", digest, NULL);
}

sr_error *sr_repeats_hold(sr_db *db, const sr_shop *shop, const char *digest, apr_pool_t *pool)
{
    sr_kept_answer hold = {.fingerprint = digest,
                           .status = sr_code_status(SR_REPEAT_HELD_BACK),
                           .code = SR_REPEAT_HELD_BACK,
                           .body = "{}",
                           .length = 2};
    return sr_kept_answer_save(NULL, db, shop->domain, key_of(digest, pool), &hold, apr_time_now(),
                               pool);
}

sr_error *sr_repeat_check(sr_db *db, const sr_call *call, const char *digest, apr_pool_t *pool)
{
    sr_kept_answer hold = {0};
    /* Asked as of a later time, when all but the last minutes' answers will have run out. */
    apr_time_t later = apr_time_now() + SR_ANSWER_LIFETIME - HOLD_MINUTES * apr_time_from_sec(60);
    bool was_interrupted = false;
    if (call->idempotency_key)
        return NULL;
    /* After a crash, a repeat can come before the worker has found the intent. */
    SR_TRY(sr_lease_abandoned_with(&was_interrupted, db, call->shop->domain, digest, pool));
    SR_TRY(sr_kept_answer_load(&hold, db, call->shop->domain, key_of(digest, pool), later, pool));
    if (!hold.fingerprint && !was_interrupted)
        return NULL;
    return sr_fail(pool, SR_REPEAT_HELD_BACK,
                   "This key sent the same request in the last %d minutes, and it may or may not "
                   "have been made, so this one was not sent. Look at Appstle first. To send it "
                   "anyway, give it a new Idempotency-Key.",
                   HOLD_MINUTES);
}
