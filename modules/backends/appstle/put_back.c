#include "backends/appstle/put_back.h"

#include <apr_escape.h>
#include <apr_strings.h>

#include "backends/appstle/estimate.h"
#include "backends/appstle/guard.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/own_checks.h"
#include "domain/contract/owner.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/restoration.h"
#include "store/tables/changes.h"
#include "store/tables/history.h"

typedef struct raising {
    sr_putting_back back;
    sr_estimated found;
} raising;

/* An edit here is of one line. One from a time when the shop lived elsewhere may be of more. */
static sr_error *load_lowering(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_putting_back *back = baton;
    json_t *taken = NULL;
    SR_TRY(sr_removal_load(&back->point, db, back->call->shop->domain, back->request->removal_id,
                           pool));
    SR_TRY(sr_taken_parse(&taken, back->point.taken, pool));
    if (back->point.is_erased || (json_array_size(sr_json_get(taken, "lowered")) == 1 &&
                                  json_array_size(sr_json_get(taken, "lines")) == 0))
        return NULL;
    return sr_fail(pool, SR_NOT_SUPPORTED_BY_APPSTLE,
                   "At Appstle only a lower quantity can be put back: adding a line again would "
                   "reprice it, or lose its selling plan.");
}

static sr_error *decide(sr_db *db, void *baton, apr_pool_t *pool)
{
    return sr_restore_decide(baton, db, pool);
}

static sr_error *plan(raising *work, sr_session *session, apr_pool_t *pool)
{
    sr_putting_back *back = &work->back;
    sr_estimated *found = &work->found;
    SR_TRY(sr_appstle_read_contract(found, session, back->point.contract_id, SR_CYCLE_NEVER, pool));
    SR_TRY(sr_check_owner(back->call, sr_customer_in(found->record, pool), pool));
    SR_TRY(sr_call_check_revision(back->call, (sr_revision){found->tag, found->tag}, pool));
    /* The lowering knew no cycle. A one-time line shows its billing by having gone. */
    found->contract.cycle = 1;
    back->contract = &found->contract;
    back->rules = found->rules;
    return sr_store_snapshot(back->call->shop->store, decide, back, pool);
}

static sr_error *send_quantity(sr_answer *answer, const raising *work, sr_turn *turn,
                               apr_pool_t *pool)
{
    const sr_putting_back *back = &work->back;
    int index = 0;
    while (back->plan.raised_by[index] == 0)
        index++;
    const sr_line *line = &back->plan.contract.document->lines[index];
    sr_removal_attempt attempt = {
        .call = back->call,
        .source = sr_contract_source(back->point.contract_id, pool),
        .target = sr_json_own(json_pack("{sssssIsI}", "list", "lines", "id", line->id, "quantity",
                                        (json_int_t)line->quantity, "from",
                                        (json_int_t)(line->quantity - back->plan.raised_by[index])),
                              pool),
        .method = "PUT",
        .path = apr_psprintf(
            pool,
            "subscription-contracts-update-line-item-quantity?contractId=%" APR_INT64_T_FMT
            "&lineId=%s&quantity=%" APR_INT64_T_FMT,
            back->point.contract_id, apr_pescape_urlencoded(pool, line->id), line->quantity),
        .before = SR_CONTRACT_VIEW.view_of(work->found.record, NULL, pool)};
    SR_TRY(sr_check_none_awaited(turn, line->id, line->quantity, pool));
    sr_buffer *intent = sr_intent_start(back->call, pool);
    sr_put_text_member(intent, "restores", back->point.id);
    SR_TRY(sr_attempt_send(&attempt, turn, intent, pool));
    if (!attempt.refusal.error) {
        *answer = attempt.landing.answer;
        return NULL;
    }
    if (attempt.refusal.is_passing || !sr_error_is_refusal(attempt.refusal.error))
        return attempt.refusal.error;
    *answer = sr_answer_refusal(attempt.refusal.error, NULL, pool);
    return sr_keep_answer(back->call, answer, pool);
}

static sr_error *raise_in_turn(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool)
{
    raising *work = baton;
    sr_error *error = plan(work, turn->session, pool);
    if (error && sr_error_is_refusal(error))
        return sr_change_refuse(answer, work->back.call, error, pool);
    return error ? error : send_quantity(answer, work, turn, pool);
}

sr_error *sr_appstle_put_back(sr_answer *answer, const sr_call *call,
                              const sr_put_back_request *request, apr_pool_t *pool)
{
    raising work = {.back = {.call = call, .request = request}};
    sr_error *error =
        request->is_undo
            ? sr_fail(
                  pool, SR_UNDO_UNAVAILABLE,
                  "A removal at Appstle cannot be undone: adding the line again "
                  "would reprice it, or lose its selling plan. A lower quantity can be restored.")
            : sr_store_read(call->shop->store, load_lowering, &work.back, pool);
    if (error)
        return sr_error_is_refusal(error) ? sr_change_refuse(answer, call, error, pool) : error;
    if (!call->is_dry_run)
        return sr_appstle_in_turn(answer, call, work.back.point.contract_id, raise_in_turn, &work,
                                  pool);
    SR_TRY(plan(&work, sr_session_for(call, pool), pool));
    *answer = sr_undo_preview(work.back.contract, &work.back.plan.contract, work.back.rules,
                              work.found.tag, pool);
    return NULL;
}
