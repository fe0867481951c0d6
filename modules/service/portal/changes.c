#include "service/portal/changes.h"

#include "domain/portal/choices.h"
#include "domain/portal/views.h"
#include "service/access.h"
#include "service/change.h"
#include "service/portal/gateway.h"
#include "service/portal/subscriptions.h"
#include "service/portal/wording.h"
#include "service/removals.h"
#include "service/skips.h"
#include "store/tables/billing.h"

static bool has_limits(sr_code code)
{
    return code == SR_MIN_CYCLES_NOT_MET || code == SR_BOX_BELOW_MINIMUM ||
           code == SR_BOX_ABOVE_MAXIMUM || code == SR_LINE_BELOW_MINIMUM;
}

/* The refusal stands without them if the contract cannot be read again. */
static void put_limits(sr_buffer *json, const sr_call *call, const char *line_id, apr_pool_t *pool)
{
    sr_subscription subscription;
    if (sr_subscription_load(&subscription, call, pool))
        return;
    int line = sr_contract_find_line(&subscription.contract, line_id);
    if (line != SR_UNKNOWN)
        sr_put_line_limits(json, &subscription,
                           sr_line_kinds(subscription.contract.document, subscription.rules, pool),
                           line);
}

/* A contract that is found to be another's in mid-request must answer as at the gate. */
static sr_error *reword_refusal(sr_answer *answer, const sr_call *call, apr_pool_t *pool)
{
    sr_error *refusal = sr_error_in(answer, pool);
    if (refusal->code == SR_CONTRACT_NOT_FOUND)
        return refusal;
    const char *line_id = sr_failed_line(sr_removal_in(answer, pool));
    sr_buffer *facts = sr_buffer_make(pool, 127);
    bool is_replay = answer->is_replay;
    if (line_id)
        sr_put_text_member(facts, "lineId", line_id);
    if (line_id && has_limits(refusal->code))
        put_limits(facts, call, line_id, pool);
    *answer =
        sr_answer_refusal(sr_error_for_shopper(refusal, pool), line_id ? facts->data : NULL, pool);
    answer->is_replay = is_replay;
    return NULL;
}

/* `one_off` is the one that the change removes, or NULL. */
static sr_error *put_preview(sr_buffer *body, sr_answer *answer, const sr_call *call,
                             const sr_one_off *one_off, apr_pool_t *pool)
{
    sr_subscription subscription;
    sr_outcome outcome = {.one_off = one_off};
    SR_TRY(sr_subscription_load(&subscription, call, pool));
    if (!one_off && subscription.tag != answer->revision)
        return sr_fail(pool, SR_REVISION_MISMATCH, "The contract changed during the preview.");
    *(answer->is_for_one_order ? &outcome.next_order : &outcome.contract) = answer->foreseen;
    sr_put_preview(body, &subscription, outcome);
    answer->revision = subscription.tag;
    return NULL;
}

/* `call` names the contract, and `removal` may be NULL. */
static sr_error *reword(sr_answer *answer, const sr_call *call, const json_t *removal,
                        const sr_one_off *one_off, apr_pool_t *pool)
{
    if (answer->status != 200)
        return reword_refusal(answer, call, pool);
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '{');
    sr_put_id_member(body, "id", call->contract_id);
    if (removal)
        sr_put_removal_for_shopper(body, removal);
    if (call->is_dry_run)
        SR_TRY(put_preview(body, answer, call, one_off, pool));
    sr_put_char(body, '}');
    sr_answer plain = sr_answer_ok(body);
    plain.revision = answer->revision;
    plain.is_replay = answer->is_replay;
    *answer = plain;
    return NULL;
}

sr_error *sr_portal_edit(sr_answer *answer, const sr_call *call, const sr_edit_request *request,
                         bool is_once, apr_pool_t *pool)
{
    sr_call about = *call;
    about.contract_id = request->contract_id;
    SR_TRY((is_once ? sr_skip_for_next_order : sr_apply_edit)(answer, call, request, pool));
    return reword(answer, &about, sr_removal_in(answer, pool), NULL, pool);
}

typedef struct one_off_search {
    const sr_call *call;
    apr_array_header_t *one_offs;
} one_off_search;

static sr_error *load_one_offs(sr_db *db, void *baton, apr_pool_t *pool)
{
    one_off_search *search = baton;
    return sr_one_offs_load(&search->one_offs, db, search->call->shop->domain,
                            search->call->contract_id, SR_ALL_ONE_OFFS, pool);
}

static sr_error *find_one_off(sr_one_off *found, const sr_call *call, int64_t id, apr_pool_t *pool)
{
    const sr_gateway *gateway = call->shop->backend->gateway;
    one_off_search search = {call, NULL};
    SR_TRY(gateway ? gateway->portal->read_one_offs(&search.one_offs, call, pool)
                   : sr_access_read(call, load_one_offs, &search, pool));
    for (int i = 0; i < search.one_offs->nelts; i++) {
        *found = APR_ARRAY_IDX(search.one_offs, i, sr_one_off);
        if (found->id == id)
            return NULL;
    }
    return sr_fail(pool, SR_ONE_OFF_NOT_FOUND, "The contract has no such one-off.");
}

sr_error *sr_portal_remove_one_off(sr_answer *answer, const sr_call *call, int64_t contract_id,
                                   int64_t one_off_id, apr_pool_t *pool)
{
    sr_call admitted = *call;
    sr_one_off wanted = {0};
    *answer = (sr_answer){0};
    SR_TRY(sr_access_contract(&admitted, contract_id, SR_IN_THE_STORE, pool));
    sr_error *error = find_one_off(&wanted, &admitted, one_off_id, pool);
    /* This very request may have removed it, and lost the reply. */
    if (error && error->code == SR_ONE_OFF_NOT_FOUND)
        SR_TRY(sr_replay_look_up(answer, &admitted, pool));
    if (!answer->is_replay)
        SR_TRY(error ? error : sr_remove_one_off(answer, call, &wanted, pool));
    /* That tag is the one-offs', which the portal does not show. */
    answer->revision = 0;
    return reword(answer, &admitted, NULL, &wanted, pool);
}

sr_error *sr_portal_restore(sr_answer *answer, const sr_call *call, const char *removal_id,
                            apr_pool_t *pool)
{
    sr_call about = *call;
    sr_error *error = sr_put_back_on(&about.contract_id, answer, call,
                                     &(sr_put_back_request){.removal_id = removal_id}, pool);
    error = error ? error : reword(answer, &about, NULL, NULL, pool);
    return error && error->code == SR_CONTRACT_NOT_FOUND ? sr_removal_not_found(removal_id, pool)
                                                         : error;
}
